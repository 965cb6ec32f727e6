//! The terms that an object or a closure holds: how they are collected, weighed and dropped.

use super::flag::CELLS;
use super::{Boxed, Repr, Term};
use crate::{deep, meter};
use smallvec::SmallVec;
use std::mem;
use std::rc::Rc;

pub(crate) type Fields = SmallVec<[Term; 3]>;

/// `collect`, which is slow for a few.
#[inline(always)]
pub(crate) fn collect_fields(terms: impl IntoIterator<Item = Term>) -> Fields {
    let mut terms = terms.into_iter().fuse();
    let first = [terms.next(), terms.next(), terms.next()];
    let len = first.iter().flatten().count();
    let [a, b, c] = first;
    let first = [a.unwrap_or_default(), b.unwrap_or_default(), c.unwrap_or_default()];
    let mut fields = Fields::from_buf_and_len(first, len);
    if let Some(fourth) = terms.next() {
        fields.extend([fourth].into_iter().chain(terms));
    }
    fields
}

/// With their holder.
pub(super) fn bytes(fields: &Fields) -> usize {
    112 + if fields.spilled() { fields.capacity() * size_of::<Term>() } else { 0 }
}

#[inline(always)]
pub(super) fn drop_fields(fields: &mut Fields) {
    meter::refund(bytes(fields));
    if !fields.is_empty() {
        take_apart(fields);
    }
}

/// A chain of objects and closures can be of any length, so this has no recursion.
#[inline(never)]
fn take_apart(fields: &mut Fields) {
    let mut waiting = Vec::new();
    let mut next = give_up(fields, &mut waiting);
    while let Some(mut term) = next.take().or_else(|| waiting.pop()) {
        let boxed = if let Repr::Boxed(boxed) = &mut term.0 { Rc::get_mut(boxed) } else { None };
        let fields = match boxed {
            Some(Boxed::Object(object)) => object.bare_fields(),
            Some(Boxed::Closure(closure)) => closure.bare_parts(),
            _ => {
                deep(|| drop(term));
                continue;
            }
        };
        next = give_up(fields, &mut waiting);
        term.discard();
    }
}

/// Drops the fields, but for those that nothing else holds. It returns one of those, and adds the others.
#[inline(always)]
fn give_up(fields: &mut Fields, waiting: &mut Vec<Term>) -> Option<Term> {
    let mut last = None;
    for field in fields.iter_mut().map(mem::take) {
        if !is_last(&field) {
            field.discard();
        } else if let Some(other) = last.replace(field) {
            waiting.push(other);
        }
    }
    if !fields.spilled() {
        // They hold nothing now.
        mem::forget(mem::take(fields));
    }
    last
}

#[inline]
fn is_last(term: &Term) -> bool {
    match &term.0 {
        Repr::Boxed(boxed) => Rc::strong_count(boxed) == 1,
        Repr::Group(node) => Rc::strong_count(node) == 1 && node.is(CELLS),
        _ => false,
    }
}

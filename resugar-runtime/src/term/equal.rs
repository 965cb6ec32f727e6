//! Structural equality, and equality up to the renaming of bound variables.

use super::{Node, Repr, SHALLOW, Term};
use crate::deep;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Terms are equal if they have the same structure, names and constants. `1` is not `1.0`.
impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        Comparison::default().equal(self, other)
    }
}

impl Eq for Term {}

#[derive(Default)]
struct Comparison {
    /// Pairs of shared nodes that were met before. Without it a term that doubles by sharing
    /// would take exponential time.
    seen: FxHashSet<(*const Node, *const Node)>,
}

impl Comparison {
    fn equal(&mut self, a: &Term, b: &Term) -> bool {
        match (&a.0, &b.0) {
            (Repr::Group(x), Repr::Group(y)) => {
                let shared =
                    x.size > SHALLOW && (Rc::strong_count(x) > 1 || Rc::strong_count(y) > 1);
                if Rc::ptr_eq(x, y) || shared && !self.seen.insert((Rc::as_ptr(x), Rc::as_ptr(y))) {
                    return true;
                }
                x.len == y.len
                    && a.items().len() == b.items().len()
                    && deep(|| a.children().zip(b.children()).all(|(a, b)| self.equal(a, b)))
            }
            _ => same_atom(a, b),
        }
    }
}

pub(crate) fn same_atom(a: &Term, b: &Term) -> bool {
    match (&a.0, &b.0) {
        (Repr::Int(x), Repr::Int(y)) => x == y,
        (Repr::Float(x), Repr::Float(y)) => x == y,
        (Repr::Big(_), Repr::Big(_)) => a.as_number() == b.as_number(),
        (Repr::Nil, Repr::Nil) | (Repr::Void, Repr::Void) => true,
        (Repr::True, Repr::True) | (Repr::False, Repr::False) => true,
        (Repr::Boxed(x), Repr::Boxed(y)) if Rc::ptr_eq(x, y) => true,
        _ if a.name().is_some() => a.name() == b.name(),
        _ => a.as_str().is_some() && a.as_str() == b.as_str(),
    }
}

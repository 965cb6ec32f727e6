//! The primitives that walk along a list.

use super::value::{self, car, elements, halves};
use crate::{Effects, Fault, Items, Term};
use std::iter;

pub(super) fn length(list: &Term) -> usize {
    elements(list).map_or(0, |elements| elements.len())
}

/// A part of a value. The tail of a list is only built if it is the result.
#[derive(Clone, Copy)]
enum Part<'a> {
    Whole(&'a Term),
    Tail(Items<'a>),
}

impl<'a> Part<'a> {
    /// The `car` and the `cdr`, if this is a pair.
    fn split(self) -> Option<(&'a Term, Part<'a>)> {
        let mut items = match self {
            Part::Whole(value) if let Some((car, cdr)) = halves(value) => {
                return Some((car, Part::Whole(cdr)));
            }
            Part::Whole(value) => elements(value)?,
            Part::Tail(items) => items,
        };
        Some((items.next()?, Part::Tail(items)))
    }

    /// This part, its `cdr`, the `cdr` of that, and so on.
    fn tails(self) -> impl Iterator<Item = Part<'a>> {
        iter::successors(Some(self), |part| Some(part.split()?.1))
    }

    fn build(self) -> Term {
        match self {
            Part::Whole(value) => value.clone(),
            Part::Tail(items) => value::list(items.cloned()),
        }
    }
}

fn after(list: &Term, count: i64) -> Option<Part<'_>> {
    Part::Whole(list).tails().nth(usize::try_from(count).ok()?)
}

pub(super) fn tail(list: &Term, index: i64) -> Result<Term, String> {
    let tail = after(list, index).map(Part::build);
    tail.ok_or_else(|| format!("`list-tail` cannot drop {index} elements of {}", list.brief()))
}

pub(super) fn item(list: &Term, index: i64) -> Result<&Term, String> {
    let item = after(list, index).and_then(Part::split).map(|(item, _)| item);
    item.ok_or_else(|| format!("`list-ref` finds no element {index} in {}", list.brief()))
}

/// The letters of a primitive such as `cadr`, between its `c` and its `r`.
pub(super) fn path(primitive: &Term) -> Option<&str> {
    match primitive.as_symbol()? {
        "second" => Some("ad"),
        "third" => Some("add"),
        name => name.strip_prefix('c')?.strip_suffix('r'),
    }
}

/// Applies a primitive such as `cadr`.
pub(super) fn select(primitive: &Term, value: &Term) -> Result<Term, String> {
    let mut letters = path(primitive).unwrap_or_default().chars().rev();
    let part = letters.try_fold(Part::Whole(value), |part, letter| match part.split() {
        Some((car, cdr)) => Ok(if letter == 'a' { Part::Whole(car) } else { cdr }),
        None => Err(format!("`{primitive}` expects a pair, but found {}", part.build().brief())),
    });
    part.map(Part::build)
}

pub(super) fn repeat(effects: &mut Effects, count: i64, value: &Term) -> Result<Term, Fault> {
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    effects.reserve(count.saturating_mul(96))?;
    Ok(value::list(iter::repeat_n(value, count).cloned()))
}

type Same = fn(&Term, &Term) -> bool;

pub(super) fn member(wanted: &Term, list: &Term, same: Same) -> Term {
    let starts_with_it = |part: &Part<'_>| part.split().is_some_and(|(car, _)| same(wanted, car));
    Part::Whole(list).tails().find(starts_with_it).map_or(false.into(), Part::build)
}

pub(super) fn assoc(key: &Term, list: &Term, same: Same) -> Result<Term, String> {
    for entry in elements(list).into_iter().flatten() {
        match car(entry) {
            Some(other) if same(key, other) => return Ok(entry.clone()),
            Some(_) => {}
            None => return Err(format!("an association list holds pairs, not {}", entry.brief())),
        }
    }
    Ok(false.into())
}

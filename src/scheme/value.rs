//! Scheme's values as Rust code sees them, and when two are the same.
//!
//! A list is `(list v ...)`, any other pair is `(cons v v)`, and a symbol is `(quote name)`.

use super::errors;
use crate::{Effects, Fault, Items, Term};
use std::collections::HashSet;
use std::{iter, ptr};

/// The symbol that a variable of `letrec` holds until it is assigned.
const UNASSIGNED: &str = "%unassigned";

/// What follows `head`, if the value is a group that starts with it.
fn parts<'a>(value: &'a Term, head: &str) -> Option<Items<'a>> {
    let mut items = value.items();
    (items.next()?.as_symbol()? == head).then_some(items)
}

/// The elements, if the value is a list.
pub(super) fn elements(value: &Term) -> Option<Items<'_>> {
    parts(value, "list")
}

/// Both halves, if the value is a pair but no list.
pub(super) fn halves(value: &Term) -> Option<(&Term, &Term)> {
    let mut items = parts(value, "cons")?;
    items.next().zip(items.next())
}

/// The name, if the value is a symbol.
pub(super) fn symbol(value: &Term) -> Option<&str> {
    parts(value, "quote")?.next()?.as_symbol()
}

/// The parameters, if the value is a `lambda`.
pub(super) fn formals(value: &Term) -> Option<&Term> {
    parts(value, "lambda").or_else(|| parts(value, "λ"))?.next()
}

pub(super) fn is_list(value: &Term) -> bool {
    elements(value).is_some()
}

pub(super) fn is_pair(value: &Term) -> bool {
    car(value).is_some()
}

pub(super) fn is_procedure(value: &Term) -> bool {
    value.as_symbol().is_some() || value.is_continuation() || formals(value).is_some()
}

pub(super) fn car(value: &Term) -> Option<&Term> {
    elements(value).or_else(|| parts(value, "cons"))?.next()
}

pub(super) fn list(elements: impl Iterator<Item = Term>) -> Term {
    Term::group(iter::once(Term::symbol("list")).chain(elements))
}

pub(super) fn quote(name: &str) -> Term {
    Term::group(["quote", name].map(Term::symbol))
}

/// The value of a variable that is assigned or defined, or of one of Racket's named constants.
pub(super) fn of_variable(effects: &mut Effects, variable: &Term) -> Result<Term, Fault> {
    match effects.get(variable) {
        Ok(value) if symbol(&value) == Some(UNASSIGNED) => {
            Err(format!("`{variable}` is used before its definition").into())
        }
        Ok(value) => Ok(value),
        Err(unbound) => match variable.as_symbol().unwrap_or_default() {
            "true" => Ok(true.into()),
            "false" => Ok(false.into()),
            "null" | "empty" => Ok(list(iter::empty())),
            name => Err(errors::feature_of(name).map_or(unbound, |it| errors::left_out(name, it))),
        },
    }
}

/// Pairs are the same if they share their storage.
pub(super) fn eqv(a: &Term, b: &Term) -> bool {
    match symbol(a) {
        Some(name) => symbol(b) == Some(name),
        None if is_pair(a) => {
            a.is_identical(b) && a.items().zip(b.items()).any(|(a, b)| ptr::eq(a, b))
        }
        None => a.is_identical(b),
    }
}

/// Unlike `==` on terms, this tells apart procedures that only look alike.
pub(super) fn equal(a: &Term, b: &Term) -> bool {
    let mut pending = Vec::new();
    // Without this, a list that doubles by sharing would take exponential time.
    let mut seen = HashSet::new();
    let mut next = Some((a, b));
    while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
        if eqv(a, b) {
            continue;
        }
        let Some((first_a, first_b)) = car(a).zip(car(b)) else { return false };
        if is_list(a) != is_list(b) || a.items().len() != b.items().len() {
            return false;
        }
        if seen.insert((ptr::from_ref(first_a), ptr::from_ref(first_b))) {
            pending.extend(a.items().zip(b.items()).skip(1));
        }
    }
    true
}

//! Structural equality, and equality up to the renaming of bound variables.

use super::{Boxed, Inside, Node, Repr, SHALLOW, Term};
use crate::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Terms are equal if they have the same structure, names and constants. `1` is not `1.0`.
/// For equality up to renaming, see [`Program::is_equivalent`](crate::Program::is_equivalent).
impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        Comparison::default().equal(self, other)
    }
}

impl Eq for Term {}

impl Term {
    /// Whether both are kept in the same place.
    #[inline(always)]
    pub(crate) fn is_same(&self, other: &Term) -> bool {
        match (&self.0, &other.0) {
            (Repr::Group(a), Repr::Group(b)) => Rc::ptr_eq(a, b),
            (Repr::Boxed(a), Repr::Boxed(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// Whether both are the same atom, or groups whose items are the very same objects.
    /// It doesn't look below a group's first few items.
    pub fn is_identical(&self, other: &Term) -> bool {
        let same = |a: &Term, b: &Term| match (a.node(), b.node()) {
            (Some(a), Some(b)) => Rc::ptr_eq(a, b),
            _ => same_atom(a, b),
        };
        let (Some(a), Some(b)) = (self.spelled_out().node(), other.spelled_out().node()) else {
            return same_atom(self, other);
        };
        a.next.as_ref().map(Rc::as_ptr) == b.next.as_ref().map(Rc::as_ptr)
            && a.count == b.count
            && a.own_items().iter().zip(b.own_items()).all(|(a, b)| same(a, b))
    }
}

/// Objects are compared as the terms that they stand for, up to this size.
pub(crate) const MOST_UNFOLDED: usize = 10_000_000;

#[derive(Default)]
pub(crate) struct Comparison {
    /// Pairs of shared nodes that were met before. Without it a term that doubles by sharing
    /// would take exponential time.
    seen: FxHashSet<(*const Node, *const Node)>,
    /// When comparing up to renaming: each variable's partner, in both directions.
    partners: Option<[FxHashMap<u64, u64>; 2]>,
    /// A name that is equal to anything, as a type that is yet to be inferred is.
    pub(crate) wildcard: Option<&'static str>,
}

impl Comparison {
    /// For freshly resolved terms, where no two binders share a variable. Continuations all count as equal.
    pub(crate) fn up_to_renaming() -> Self {
        Comparison { partners: Some(Default::default()), ..Comparison::default() }
    }

    pub(crate) fn equal(&mut self, a: &Term, b: &Term) -> bool {
        let (a, b) = (a.spelled_out(), b.spelled_out());
        match (&a.0, &b.0, &mut self.partners) {
            (Repr::Group(x), Repr::Group(y), _) => {
                let shared = x.size > SHALLOW && Rc::strong_count(x) + Rc::strong_count(y) > 2;
                if Rc::ptr_eq(x, y) || shared && !self.seen.insert((Rc::as_ptr(x), Rc::as_ptr(y))) {
                    return true;
                }
                x.len == y.len
                    && a.items().len() == b.items().len()
                    && deep(|| a.children().zip(b.children()).all(|(a, b)| self.equal(a, b)))
            }
            _ if self
                .wildcard
                .is_some_and(|name| [a, b].iter().any(|it| it.as_symbol() == Some(name))) =>
            {
                true
            }
            _ if a.as_object().is_some() || b.as_object().is_some() => {
                let plain = |term: &Term| term.unfolded(Inside::All, None, MOST_UNFOLDED);
                same_atom(a, b) || {
                    let [(a, whole_a), (b, whole_b)] = [a, b].map(plain);
                    whole_a && whole_b && Comparison::default().equal(&a, &b)
                }
            }
            (Repr::Var(x), Repr::Var(y), Some([forth, back])) => {
                *forth.entry(x.id).or_insert(y.id) == y.id
                    && *back.entry(y.id).or_insert(x.id) == x.id
            }
            (Repr::Var(_), _, Some(_)) | (_, Repr::Var(_), Some(_)) => false,
            (Repr::Word(x), Repr::Word(y), Some(_)) => x.tag == y.tag,
            (_, _, Some(_)) if a.is_continuation() => b.is_continuation(),
            _ => same_atom(a, b),
        }
    }
}

fn same_atom(a: &Term, b: &Term) -> bool {
    match (&a.0, &b.0) {
        (Repr::Int(x), Repr::Int(y)) => x == y,
        (Repr::Float(x), Repr::Float(y)) => x == y,
        (Repr::Big(_), Repr::Big(_)) => a.as_number() == b.as_number(),
        (Repr::Nil, Repr::Nil) | (Repr::Void, Repr::Void) => true,
        (Repr::True, Repr::True) | (Repr::False, Repr::False) => true,
        (Repr::Boxed(x), Repr::Boxed(y)) if Rc::ptr_eq(x, y) => true,
        _ if a.as_symbol().is_some() => a.as_symbol() == b.as_symbol(),
        (Repr::Boxed(x), Repr::Boxed(y)) => match (&**x, &**y) {
            (Boxed::Char(x), Boxed::Char(y)) => x == y,
            (Boxed::Str(x, _), Boxed::Str(y, _)) | (Boxed::Verbatim(x), Boxed::Verbatim(y)) => {
                x == y
            }
            _ => false,
        },
        _ => false,
    }
}

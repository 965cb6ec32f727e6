//! The constructors that templates compile into.

use super::Stepper;
use crate::term::flag::{DOTTED, SPENT};
use crate::term::{Buffer, Items, Name, Node, Repr, Term, Variable, WIDTH, Word, fresh_ids};
use std::rc::Rc;

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn word(word: &'static Word) -> Term {
    Term(Repr::Word(word))
}

/// A name in data.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn symbol(text: &'static &'static str) -> Term {
    Term::named(&Name::Fixed(text))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn constant(value: impl Into<Term>) -> Term {
    value.into()
}

/// A number that is no `i64`. The macro has checked its spelling.
pub fn number(text: &str) -> Term {
    text.parse::<crate::Number>().map_or(Term::from(f64::NAN), Term::from)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn copy(term: &Term) -> Term {
    term.clone()
}

/// A new variable for a template's binder.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn fresh(text: &'static &'static str, assigned: bool, rebound: bool, value: bool) -> Term {
    let variable = Variable { name: Name::Fixed(text), id: fresh_ids(1), assigned, rebound, value };
    Term(Repr::Var(Rc::new(variable)))
}

/// The flags of a sketch of a sugar, from whether each of its ellipses is empty.
pub fn spent(are_empty: &[bool]) -> u16 {
    if are_empty.contains(&false) { 0 } else { SPENT }
}

/// A group that takes no spare node: a long one, or one that is only looked at.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn chained<const N: usize>(items: [Term; N], flags: u16) -> Term {
    Term::of(Node::chain(items.into_iter().collect(), None, flags))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn group<const N: usize>(items: [Term; N], flags: u16, stepper: &mut Stepper) -> Term {
    if N == 0 || N > WIDTH {
        return chained(items, flags);
    }
    let mut items = items.into_iter();
    let mut item = || items.next().unwrap_or_default();
    small_group(item(), item(), item(), item(), N, flags, stepper)
}

#[inline]
fn small_group(
    a: Term,
    b: Term,
    c: Term,
    d: Term,
    count: usize,
    flags: u16,
    stepper: &mut Stepper,
) -> Term {
    stepper.spare.group([a, b, c, d], count, flags)
}

/// `(t1 … tN t ...)`, which shares the later items if they end their own group.
#[inline]
pub fn group_with<const N: usize>(first: [Term; N], items: Items<'_>, flags: u16) -> Term {
    let count = N + items.here.len();
    if N == 0 || N > WIDTH || !is_shareable(items) {
        let mut group = Group::start();
        first.into_iter().for_each(|item| group.push(item));
        return group.end_with(items, flags);
    }
    let (mut first, mut here, mut next) = (first.into_iter(), items.here, items.next.cloned());
    if count > WIDTH {
        let mut moved: [Term; WIDTH] = Default::default();
        // The second node takes the last items, and is full.
        for (index, place) in moved.iter_mut().rev().enumerate() {
            let item = here.len().checked_sub(index + 1).map(|at| here[at].clone());
            // It holds nothing.
            std::mem::forget(std::mem::replace(
                place,
                item.or_else(|| first.next_back()).unwrap_or_default(),
            ));
        }
        (here, next) = (&[], Some(Rc::new(Node::new(moved, WIDTH, next, 0))));
    }
    Term(Repr::Group(Node::of(first.chain(here.iter().cloned()), next, flags)))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn is_shareable(items: Items<'_>) -> bool {
    items.reach_the_end() && items.next.is_none_or(|next| !next.is(DOTTED))
}

/// Collects the items of a group that has an ellipsis or a dot.
pub struct Group(Buffer);

impl Group {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start() -> Group {
        Group(Buffer::new())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, item: Term) {
        self.0.push(item);
    }

    #[inline]
    pub fn extend(&mut self, items: Items<'_>) {
        self.0.extend(items.cloned());
    }

    #[inline]
    pub fn end(self, flags: u16) -> Term {
        Term::of(Node::chain(self.0, None, flags))
    }

    /// Ends with `items`, and shares them if they end their own group.
    pub fn end_with(mut self, items: Items<'_>, flags: u16) -> Term {
        if !is_shareable(items) {
            self.extend(items);
            return self.end(flags);
        }
        for item in items.here {
            self.0.push(item.clone());
        }
        match items.next {
            Some(next) if self.0.is_empty() => self.end_with(Items::of(next), flags),
            next => Term::of(Node::chain(self.0, next.cloned(), flags)),
        }
    }

    pub fn end_dotted(self, tail: Term, flags: u16) -> Term {
        Term::join(self.0, tail, flags)
    }
}

/// `{ iterator } ...` in `term!`.
pub fn splice(items: &mut Vec<Term>, more: impl IntoIterator<Item: Into<Term>>) {
    items.extend(more.into_iter().map(Into::into));
}

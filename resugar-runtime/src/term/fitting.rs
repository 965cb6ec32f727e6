//! Whether all the items under an ellipsis fit its pattern. A recursive sugar asks that at each turn
//! about nearly the same items, which share their nodes. So the answer for a long group is kept.

use super::flag::{FRESH, OBJECTS, RAW};
use super::{Items, Node, Term};
use resugar_analysis::model::tree::Repeat;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Fewer items are quicker to test than to look up.
const LONG: usize = 16;
const MOST_ANSWERS: usize = 16;

/// What tells one test from another.
pub(crate) enum Test {
    Compiled(fn(&Term) -> bool),
    Loaded(Rc<Repeat>),
}

impl PartialEq for Test {
    fn eq(&self, other: &Test) -> bool {
        match (self, other) {
            (Test::Compiled(a), Test::Compiled(b)) => std::ptr::fn_addr_eq(*a, *b),
            (Test::Loaded(a), Test::Loaded(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

struct Answer {
    test: Test,
    /// To hold it keeps it and the later ones from being changed in place.
    first: Rc<Node>,
    /// The `len` of the first node with an item that does not fit.
    misfit: Option<u32>,
}

thread_local! {
    static ANSWERS: RefCell<Vec<Answer>> = const { RefCell::new(Vec::new()) };
    static NAMES_STAND: Cell<bool> = const { Cell::new(false) };
}

/// `p ...`, where `p` has groups so many `levels` deep.
#[inline(always)]
pub fn all_fit(items: Items<'_>, levels: usize, fits: fn(&Term) -> bool) -> bool {
    all_fit_by(items, || (Test::Compiled(fits), levels), fits)
}

#[inline(always)]
pub(crate) fn all_fit_by(
    mut items: Items<'_>,
    test: impl FnOnce() -> (Test, usize),
    fits: impl Fn(&Term) -> bool,
) -> bool {
    if items.left < LONG { items.all(fits) } else { all_of_many(items, test(), &fits) }
}

#[inline(never)]
fn all_of_many(
    mut items: Items<'_>,
    (test, levels): (Test, usize),
    fits: &dyn Fn(&Term) -> bool,
) -> bool {
    // A test of a slot must be noted each time. While a program is read, what a name matches depends on the bindings in force.
    let is_settled = |node: &&Rc<Node>| !node.is(FRESH) && (!node.is(RAW) || NAMES_STAND.get());
    let Some(first) = items.next.filter(is_settled).filter(|_| items.reach_the_end()) else {
        return items.all(fits);
    };
    if !items.here.iter().all(fits) {
        return false;
    }
    let earlier = ANSWERS.with_borrow_mut(|all| {
        all.iter().position(|answer| answer.test == test).map(|index| all.remove(index))
    });
    let mut known = earlier.as_ref().map(|answer| &answer.first);
    let (mut misfit, mut may_change) = (None, false);
    for node in std::iter::successors(Some(first), |node| node.next.as_ref()) {
        while let Some(longer) = known.filter(|known| known.len > node.len) {
            known = longer.next.as_ref();
        }
        let found = earlier.as_ref().and_then(|answer| answer.misfit);
        if known.is_some_and(|known| Rc::ptr_eq(known, node))
            && found.is_none_or(|len| len <= node.len)
        {
            misfit = found;
            break;
        }
        may_change |= node.own_items().iter().any(|item| has_object(item, levels));
        if !node.own_items().iter().all(fits) {
            misfit = Some(node.len);
            break;
        }
    }
    let answer = (!may_change).then(|| Answer { test, first: first.clone(), misfit });
    ANSWERS.with_borrow_mut(|all| {
        all.drain(..all.len().saturating_sub(MOST_ANSWERS - 1));
        all.extend(answer);
    });
    misfit.is_none()
}

/// Whether a pattern that looks so deep may look into an object, which can change.
fn has_object(term: &Term, levels: usize) -> bool {
    levels > 0
        && (term.as_object().is_some()
            || term.is(OBJECTS) && term.children().any(|item| has_object(item, levels - 1)))
}

/// Runs `work`, during which names keep their meanings, or for which they have others.
pub(crate) fn with_names<T>(stand: bool, work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            NAMES_STAND.set(self.0);
            if !self.0 {
                forget();
            }
        }
    }
    let _restore = Restore(NAMES_STAND.replace(stand));
    work()
}

/// Lets go of the terms that the answers hold.
pub(crate) fn forget() {
    _ = ANSWERS.try_with(|all| all.borrow_mut().clear());
}

/// Does that when the rules are done with.
pub(crate) struct Forget;

impl Drop for Forget {
    fn drop(&mut self) {
        forget();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Buffer;

    thread_local! {
        static TESTS: Cell<usize> = const { Cell::new(0) };
    }

    fn is_pair(item: &Term) -> bool {
        TESTS.set(TESTS.get() + 1);
        item.items().len() == 2
    }

    fn group(items: impl IntoIterator<Item = Term>) -> Term {
        Term::join(Buffer::from_iter(items), Term::default(), 0)
    }

    /// The answers for ever shorter ends of the items, and how many tests those took.
    fn turns(items: impl IntoIterator<Item = Term>) -> (Vec<bool>, usize) {
        let (group, before) = (group(items), TESTS.get());
        let mut items = group.items();
        let answer = |_| (all_fit(items, 1, is_pair), items.next()).0;
        ((0..group.items().len()).map(answer).collect(), TESTS.get() - before)
    }

    fn pair() -> Term {
        group([1.into(), 2.into()])
    }

    #[test]
    fn a_recursion_tests_each_item_a_few_times() {
        for misfit in [None, Some(0), Some(501), Some(999)] {
            let item = |index| if Some(index) == misfit { 0.into() } else { pair() };
            let (answers, tests) = turns((0..1000).map(item));
            assert_eq!(answers, Vec::from_iter((0..1000).map(|start| Some(start) > misfit)));
            assert!(tests < 5000, "{tests}");
        }
    }

    #[test]
    fn new_items_before_a_known_end_are_tested() {
        let known = group((0..100).map(|_| pair()));
        assert!(all_fit(known.items(), 1, is_pair));
        let front = (0..20).map(|index| if index == 15 { 0.into() } else { pair() });
        assert!(!all_fit(Term::join(front.collect(), known.clone(), 0).items(), 1, is_pair));
        assert!(all_fit(known.items(), 1, is_pair));
        assert!(!all_fit(known.items(), 1, |item| item.items().len() == 3));
    }

    #[test]
    fn a_group_that_is_being_read_is_remembered_only_while_its_names_stand() {
        let item = || Term::group([1.into(), 2.into()]);
        let tests = || turns((0..200).map(|_| item())).1;
        assert!(tests() > 10_000 && with_names(true, tests) < 1000);
        assert!(ANSWERS.with_borrow(Vec::is_empty));
    }
}

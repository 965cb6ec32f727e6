//! Puts plain terms in the place of objects and closures, to show or compare them.
//!
//! An object that is met again inside itself shows as `(#0= term)`, with `#0#` where it recurs.

use super::flag::{OBJECTS, RAW, UNCHECKED, VALUE};
use super::object::{Look, Object};
use super::view::{as_value, prepend};
use super::{Boxed, Buffer, Fields, Node, Repr, Term};
use crate::deep;
use rustc_hash::FxHashMap;
use std::ptr;
use std::rc::Rc;

/// The fields that objects had at some earlier time, where those have changed since.
pub(crate) type Earlier = FxHashMap<*const Object, Fields>;

/// Which of the functions that print as a label are unfolded inside too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inside {
    None,
    Unnamed,
    All,
}

impl Inside {
    pub(crate) fn revealing(reveal: bool) -> Inside {
        if reveal { Inside::Unnamed } else { Inside::None }
    }
}

struct Unfolding<'a> {
    inside: Inside,
    earlier: Option<&'a Earlier>,
    /// How many more parts may be made. What is beyond them shows as `…`.
    budget: usize,
    /// The objects around the present place, each with its number if it has recurred.
    open: FxHashMap<*const Object, Option<usize>>,
    cycles: usize,
    /// How often an object has recurred.
    recurrences: usize,
    /// Shared objects without a cycle, and how many parts each took. Data that doubles by sharing is unfolded once.
    known: FxHashMap<*const Boxed, (Term, usize)>,
}

impl Term {
    /// The term without objects, and whether all of it fitted into about `budget` parts.
    pub(crate) fn unfolded(
        &self,
        inside: Inside,
        earlier: Option<&Earlier>,
        budget: usize,
    ) -> (Term, bool) {
        let (open, known) = Default::default();
        let mut unfolding =
            Unfolding { inside, earlier, budget, open, cycles: 0, recurrences: 0, known };
        (unfolding.term(self), unfolding.budget > 0)
    }
}

impl Unfolding<'_> {
    fn term(&mut self, term: &Term) -> Term {
        self.budget = self.budget.saturating_sub(1);
        match &term.0 {
            _ if term.summary().0 & OBJECTS == 0 => term.clone(),
            _ if self.budget == 0 => Term::symbol("…"),
            Repr::Group(node) => deep(|| self.group(term, node)),
            Repr::Boxed(boxed) if Rc::strong_count(boxed) > 2 || term.as_closure().is_some() => {
                self.shared(term, Rc::as_ptr(boxed))
            }
            _ => deep(|| self.object(term)),
        }
    }

    fn shared(&mut self, term: &Term, key: *const Boxed) -> Term {
        if let Some((shown, parts)) = self.known.get(&key) {
            self.budget = self.budget.saturating_sub(*parts);
            return shown.clone();
        }
        let (budget, recurrences) = (self.budget, self.recurrences);
        let shown = deep(|| match term.spelled_out() {
            group @ Term(Repr::Group(node)) => self.group(group, node),
            object => self.object(object),
        });
        if self.recurrences == recurrences {
            self.known.insert(key, (shown.clone(), budget - self.budget));
        }
        shown
    }

    fn group(&mut self, term: &Term, node: &Node) -> Term {
        let is_named = node.label.as_ref().is_some_and(|label| label.node().is_none());
        let is_entered = match self.inside {
            Inside::None => node.label.is_none() && !term.is_shut(),
            Inside::Unnamed => !is_named,
            Inside::All => true,
        };
        let mut copy = node.clone();
        if is_entered {
            let items: Buffer = term.children().map(|item| self.term(item)).collect();
            let Some(made) = Node::chain(items, None, node.flags) else { return term.clone() };
            (copy.items, copy.next, copy.count) =
                (made.items.clone(), made.next.clone(), made.count);
            copy.sum_up();
            copy.flags |= node.flags & VALUE;
        }
        copy.label = node.label.as_ref().map(|label| Rc::new(self.term(label)));
        Term(Repr::Group(Rc::new(copy)))
    }

    /// Goes along a chain of pairs without recursion.
    fn object(&mut self, term: &Term) -> Term {
        let (mut chain, mut rest) = (Vec::new(), term.clone());
        let mut shown = loop {
            let Some(object) = rest.as_object().filter(|_| self.budget > 0) else {
                break self.term(&rest);
            };
            let key = ptr::from_ref(object);
            if let Some(number) = self.open.get_mut(&key) {
                self.recurrences += 1;
                let next = self.cycles;
                self.cycles += usize::from(number.is_none());
                break Boxed::Verbatim(format!("#{}#", number.get_or_insert(next)).into()).into();
            }
            self.open.insert(key, None);
            let earlier = self.earlier.and_then(|earlier| earlier.get(&key));
            let fields = earlier.cloned().unwrap_or_else(|| object.fields.borrow().clone());
            let made = match (&object.class.0, &fields[..]) {
                (&Look::Pair { pair, list }, [first, second, ..]) => {
                    chain.push((key, pair, list, self.term(first)));
                    rest = second.clone();
                    continue;
                }
                (Look::Text, [text, ..]) => self.term(text),
                (Look::Made(show), _) => checked(show(&fields, &mut |part| self.term(part))),
                _ => Term::opaque("object"),
            };
            break self.close(key, made);
        };
        let mut names: Option<(&str, Term, Term)> = None;
        for (key, pair, list, first) in chain.into_iter().rev() {
            let (_, pair, list) = match names.take().filter(|names| names.0 == pair) {
                Some(known) => names.insert(known),
                None => names.insert((pair, Term::symbol(pair), Term::symbol(list))),
            };
            shown = self.close(key, prepend(pair, list, [first], &shown, &shown));
        }
        shown
    }

    fn close(&mut self, key: *const Object, shown: Term) -> Term {
        let Some(Some(number)) = self.open.remove(&key) else { return shown };
        checked(Term::group([Boxed::Verbatim(format!("#{number}=").into()).into(), shown]))
    }
}

/// A term that a class made stands for a value, and no language has to check it.
fn checked(term: Term) -> Term {
    if !term.is(RAW) {
        return term;
    }
    let own = term.summary().0 & !UNCHECKED;
    let Ok(term) =
        term.try_map(own, |item| Ok::<_, std::convert::Infallible>(checked(item.clone())));
    as_value(term)
}

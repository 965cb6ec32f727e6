//! What terms must know of their core language: which of them are values, and which are closed.

use super::flag::{MUTED, TESTED, VALUE};
use super::{Node, Repr, Sort, Stack, Term, probe};
use crate::deep;
use std::rc::Rc;

/// What the machine must know of the core language.
pub struct Core {
    pub is_value: fn(&Term) -> bool,
    /// The same, and the test for a named class, under the core that has extended this one.
    pub value: fn(&Term, &Core) -> bool,
    pub class: fn(usize, &Term, &Core) -> bool,
    /// The tags of the words that can head a value.
    pub value_heads: &'static [u32],
    /// Whether an application can be a value, so that any head may come to be one of those.
    pub headless_values: bool,
    /// Whether a term with free bound variables can be substituted, as under `context (λ x C)`.
    pub open: bool,
    /// Whether some term must be asked again after each step inside it.
    pub peeks: bool,
    /// Whether the top-level forms of a file share definitions.
    pub defines: bool,
}

impl Core {
    pub fn is_of_class(&self, class: usize, term: &Term) -> bool {
        deep(|| (self.class)(class, term, self))
    }

    /// Marks a group that has just been built or changed as a value, if it is one.
    #[inline(always)]
    pub fn test(&self, mut term: Term) -> Term {
        if term.is(TESTED)
            && if probe::is_on() {
                probe::is_value(&term, self.is_value) == Some(true)
            } else {
                (self.is_value)(&term)
            }
            && let Repr::Group(node) = &mut term.0
        {
            let node = Node::own(node);
            if node.is(MUTED) {
                node.unmute();
            }
            node.flags |= VALUE;
        }
        term
    }

    /// Like `test`, for a group of which nothing is known yet.
    pub fn classify(&self, mut term: Term) -> Term {
        let possible = match term.head() {
            Some(word) if self.value_heads.contains(&word.tag) => true,
            Some(word) if !word.value && word.sort != Sort::Sugar => false,
            _ => self.headless_values,
        };
        if possible && let Repr::Group(node) = &mut term.0 {
            Rc::make_mut(node).flags |= TESTED;
        }
        self.test(term)
    }

    /// `term` with `new` at `path`.
    pub(crate) fn replace(&self, term: &Term, path: &[usize], new: Term) -> Term {
        let mut stack = Stack::default();
        path.iter().fold(term.clone(), |term, &index| {
            stack.enter(term.spelled_out().clone(), index, true)
        });
        stack.around(new, self)
    }

    /// Marks a term at an evaluation position as closed, which it is unless the core is open.
    #[inline(always)]
    pub fn seal(&self, term: &Term) {
        if let Some(node) = term.node()
            && node.newest.get() != 0
            && !self.open
        {
            seal(node);
        }
    }
}

/// A group of values binds nothing, so its items are closed too, and a pattern may take them out.
fn seal(node: &Node) {
    node.newest.set(0);
    let mut arguments = crate::Items::of(node);
    arguments.next();
    if !super::matching::all_values(arguments) {
        return;
    }
    let mut chunk = Some(node);
    while let Some(node) = chunk {
        node.newest.set(0);
        let groups = node.own_items().iter().filter_map(Term::node);
        groups.filter(|item| item.newest.get() != 0).for_each(|item| deep(|| seal(item)));
        chunk = node.next.as_deref().filter(|next| next.newest.get() != 0);
    }
}

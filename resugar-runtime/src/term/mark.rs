//! What a group carries of its place in the source: the number of a term that the reader met.

use super::flag::VALUE;
use super::{Node, Repr, Term};
use crate::deep;
use std::rc::Rc;

/// Twice the term's number plus two, and one more if the group only stands in that term's stead.
/// The default is none.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mark(u32);

impl Mark {
    pub(crate) fn of(number: usize) -> Mark {
        Mark(u32::try_from(number * 2 + 2).unwrap_or(0))
    }

    pub(crate) fn number(self) -> Option<usize> {
        (self.0 as usize / 2).checked_sub(1)
    }

    /// Whether the group's items stand where those of the written term do.
    pub(crate) fn is_exact(self) -> bool {
        self.0 != 0 && self.0.is_multiple_of(2)
    }
}

impl Term {
    #[inline(always)]
    pub(crate) fn mark(&self) -> Mark {
        self.outline().map_or(Mark(0), |node| node.mark)
    }

    /// The same term with this mark, if it is a group.
    pub(crate) fn marked(mut self, mark: Mark) -> Term {
        if let Repr::Group(node) = &mut self.0
            && node.mark != mark
        {
            Node::own(node).mark = mark;
        }
        self
    }

    /// The same term without any mark, for use in a program with other sources.
    pub(crate) fn unmarked(mut self) -> Term {
        fn clear(node: &mut Rc<Node>) {
            let node = Node::own(node);
            node.mark = Mark(0);
            let groups = node.items.iter_mut().filter_map(|item| match &mut item.0 {
                Repr::Group(node) => Some(node),
                _ => None,
            });
            groups.chain(&mut node.next).for_each(|node| deep(|| clear(node)));
        }
        if let Repr::Group(node) = &mut self.0 {
            clear(node);
        }
        self
    }

    /// Gives a group that a rule has built the place of its redex. A value needs none.
    #[inline(always)]
    pub(crate) fn inherit(&mut self, redex: Mark) {
        if let Repr::Group(node) = &mut self.0
            && node.mark.0 == 0
            && redex.0 != 0
            && !node.is(VALUE)
        {
            Node::own(node).mark = Mark(redex.0 | 1);
        }
    }
}

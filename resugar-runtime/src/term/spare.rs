//! Nodes of past redexes, kept for the next templates. This spares most steps the allocator.

use super::{Mark, Node, Repr, Term, WIDTH};
use std::rc::Rc;

const MOST: usize = 32;

/// Each node is held only here, and holds nothing.
#[derive(Default)]
pub(crate) struct Spare(Vec<Rc<Node>>);

impl Spare {
    /// Drops a term, but for its outermost node.
    #[inline(always)]
    pub(crate) fn keep(&mut self, term: Term) {
        if let Repr::Group(mut shared) = term.0
            && let Some(node) = Rc::get_mut(&mut shared)
            && node.next.is_none()
            && node.label.is_none()
            && node.known.get_mut().is_none()
            && self.0.len() < MOST
        {
            for item in &mut node.items {
                std::mem::take(item).discard();
            }
            self.0.push(shared);
        }
    }

    #[inline(always)]
    pub(crate) fn group(&mut self, items: [Term; WIDTH], count: usize, own: u16) -> Term {
        // They hold nothing to drop.
        self.filled(count, own, Mark::default(), |it| {
            std::mem::forget(std::mem::replace(it, items))
        })
    }

    /// A group whose items `fill` writes in their places, which hold nothing.
    #[inline(always)]
    pub(crate) fn filled(
        &mut self,
        count: usize,
        own: u16,
        mark: Mark,
        fill: impl FnOnce(&mut [Term; WIDTH]),
    ) -> Term {
        let mut shared = self.0.pop().unwrap_or_else(blank);
        let node = Node::own(&mut shared);
        fill(&mut node.items);
        (node.len, node.count, node.flags) = (count as u32, count as u16, own);
        node.mark = mark;
        node.sum_up();
        Term(Repr::Group(shared))
    }
}

#[inline(never)]
fn blank() -> Rc<Node> {
    Rc::new(Node::new(Default::default(), 0, None, 0))
}

impl Term {
    /// `drop`, with the usual cases inline.
    #[inline(always)]
    pub(crate) fn discard(self) {
        if matches!(
            self.0,
            Repr::Nil | Repr::Void | Repr::False | Repr::True | Repr::Int(_) | Repr::Float(_)
        ) {
            return std::mem::forget(self);
        }
        match self.0 {
            Repr::Group(node) => drop(node),
            Repr::Boxed(boxed) => drop(boxed),
            word @ Repr::Word(_) => std::mem::forget(word),
            rarer => drop(rarer),
        }
    }
}

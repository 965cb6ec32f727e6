//! What an `#[opaque]` clause hides: the sugars that its template uses, and all that they expand to.

use super::flag::{HIDES, INTRODUCED, MUTED, OPAQUE, TESTED, VALUE};
use super::{Node, Repr, Term};
use crate::deep;
use std::rc::Rc;

impl Term {
    /// Mutes the groups that an expansion has just made. They are those that nothing else holds,
    /// as long as the sugar term, which holds the arguments, is alive.
    #[cold]
    pub(crate) fn mute_new(&mut self) {
        if let Repr::Group(node) = &mut self.0 {
            mute_new(node);
        }
    }
}

fn mute_new(node: &mut Rc<Node>) {
    let Some(node) = Rc::get_mut(node) else { return };
    deep(|| {
        node.items.iter_mut().for_each(Term::mute_new);
        node.next.iter_mut().for_each(mute_new);
    });
    let value = node.flags & VALUE;
    // A constructor would hide the step that completes its value.
    let is_constructor = node.is(TESTED) && node.items[0].word().is_some();
    if node.is(INTRODUCED) && !node.is(VALUE | OPAQUE) && !is_constructor {
        node.flags |= MUTED | HIDES;
    }
    node.sum_up();
    node.flags |= value;
}

impl Node {
    /// For a group that has become a value, which would otherwise hide every later step that holds it.
    #[cold]
    pub(super) fn unmute(&mut self) {
        self.flags &= !(MUTED | HIDES);
        self.sum_up();
    }
}

//! A group is a chain of nodes of up to four items. Most groups take one allocation, and a long
//! one shares its tail, so `cons` and `rest` take constant time. Each node sums up all that it
//! reaches, which is how the machine knows values and hidden terms without a walk.

use super::{Known, Mark, Repr, Term};
use crate::meter;
use std::cell::Cell;
use std::mem;
use std::rc::Rc;

pub(crate) const WIDTH: usize = 4;

pub(crate) type Buffer = smallvec::SmallVec<[Term; 8]>;

/// Terms no larger than this are too shallow to need a stack check.
pub(crate) const SHALLOW: u32 = 64;

pub mod flag {
    pub const VALUE: u16 = 1;
    /// Holds a node that `HIDES`.
    pub const HIDDEN: u16 = 1 << 1;
    /// Holds a cell, an object or a continuation, so the collector must look inside.
    pub const CELLS: u16 = 1 << 2;
    /// Holds something that no language has checked yet.
    pub const RAW: u16 = 1 << 3;
    /// Every item from this node on is a value.
    pub const ALL_VALUES: u16 = 1 << 4;
    /// The last item stands after a dot.
    pub const DOTTED: u16 = 1 << 5;
    /// An expansion made this group.
    pub const INTRODUCED: u16 = 1 << 6;
    /// This group keeps any term that holds it out of a surface trace.
    pub const HIDES: u16 = 1 << 7;
    /// This group prints as its label, so nothing in it hides a term.
    pub const OPAQUE: u16 = 1 << 8;
    /// Some value pattern of the core could fit this group.
    pub const TESTED: u16 = 1 << 9;
    /// This group was made outside any language.
    pub const UNCHECKED: u16 = 1 << 10;
    /// A template's use of a sugar whose ellipses are all empty, while scopes are worked out.
    pub const SPENT: u16 = 1 << 11;
    /// An `#[opaque]` clause has hidden this group, and so what it expands to.
    pub const MUTED: u16 = 1 << 12;
    /// In a plan: each run makes this group anew, as it must one that holds a slot.
    pub(crate) const FRESH: u16 = 1 << 13;
    /// Holds the name of a form that defines a variable.
    pub(crate) const DEFINITIONS: u16 = 1 << 14;
    /// Holds an object, which must be unfolded to be shown.
    pub const OBJECTS: u16 = 1 << 15;

    pub(crate) const INHERITED: u16 = HIDDEN | CELLS | RAW | FRESH | DEFINITIONS | OBJECTS;
    /// What a copy keeps of how a group came about.
    pub(crate) const ORIGIN: u16 = INTRODUCED | HIDES | OPAQUE | MUTED;
    pub(crate) const OWN: u16 =
        DOTTED | INTRODUCED | HIDES | OPAQUE | TESTED | UNCHECKED | SPENT | MUTED | FRESH;
}
use flag::*;

pub(crate) struct Node {
    pub(crate) items: [Term; WIDTH],
    pub(crate) next: Option<Rc<Node>>,
    /// What an opaque group prints as.
    pub(crate) label: Option<Rc<Term>>,
    /// Set on a function that a plan has called.
    pub(crate) known: Cell<Option<Box<Known>>>,
    /// The greatest id of a variable inside, or 0 once the term is known to be closed.
    pub(crate) newest: Cell<u64>,
    /// Nodes and atoms, counting shared ones each time. Saturates.
    pub(crate) size: u32,
    /// Items from this node on.
    pub(crate) len: u32,
    pub(crate) mark: Mark,
    pub(crate) flags: u16,
    /// Items in this node, at least one. The other slots hold the empty group.
    /// No smaller, since copying a new node's padding stalls.
    pub(crate) count: u16,
}

/// With its two counts.
pub(crate) const NODE_BYTES: usize = 128;
const _: () = assert!(size_of::<Node>() + 16 <= NODE_BYTES);

impl Node {
    #[inline(always)]
    pub(crate) fn new(
        items: [Term; WIDTH],
        count: usize,
        next: Option<Rc<Node>>,
        own: u16,
    ) -> Node {
        meter::charge(NODE_BYTES);
        let (len, dotted) = next.as_ref().map_or((0, 0), |next| (next.len, next.flags & DOTTED));
        let (flags, size, newest) = summary(&items, count, next.as_deref(), own | dotted);
        let (len, newest, mark) = (len + count as u32, Cell::new(newest), Mark::default());
        let (known, count) = (Cell::new(None), count as u16);
        Node { items, next, label: None, known, newest, size, len, mark, flags, count }
    }

    #[inline(always)]
    pub(crate) fn own_items(&self) -> &[Term] {
        &self.items[..usize::from(self.count).min(WIDTH)]
    }

    /// Recomputes the summary from the items. Leaves `VALUE` unset: only a language can tell.
    #[inline(always)]
    pub(crate) fn sum_up(&mut self) {
        let (count, next, newest) =
            (self.count.into(), self.next.as_deref(), self.newest.get_mut());
        (self.flags, self.size, *newest) = summary(&self.items, count, next, self.flags);
    }

    #[inline(always)]
    pub(crate) fn is(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    /// `Rc::make_mut`, with the usual case inline.
    #[inline(always)]
    pub(crate) fn own(node: &mut Rc<Node>) -> &mut Node {
        if Rc::get_mut(node).is_none() {
            Node::unshare(node);
        }
        Rc::get_mut(node).expect("the node has just been copied")
    }

    #[inline(never)]
    fn unshare(node: &mut Rc<Node>) {
        *node = Rc::new(Node::clone(node));
    }

    /// Puts `items` in front of `next`. With no items, `own` is ignored.
    pub(crate) fn chain(
        mut items: Buffer,
        mut next: Option<Rc<Node>>,
        own: u16,
    ) -> Option<Rc<Node>> {
        // Only the first node may have room, so equal tails have equal nodes.
        let mut left = items.len();
        for chunk in items.rchunks_mut(WIDTH) {
            left -= chunk.len();
            let own = if left == 0 { own } else { own & DOTTED };
            next = Some(Node::of(chunk.iter_mut().map(mem::take), next, own));
        }
        // They hold nothing now, and to find that out again takes as long as all the rest.
        match items.spilled() {
            true => items.into_vec().into_iter().for_each(mem::forget),
            false => mem::forget(items),
        }
        next
    }

    /// The node for the first items, of which there must be one.
    #[inline(always)]
    pub(crate) fn of(
        mut items: impl Iterator<Item = Term>,
        next: Option<Rc<Node>>,
        own: u16,
    ) -> Rc<Node> {
        let mut count = 0;
        let mut item = || items.next().inspect(|_| count += 1).unwrap_or_default();
        let items = [item(), item(), item(), item()];
        Rc::new(Node::new(items, count, next, own))
    }

    /// Drops what a large node holds, without recursion.
    #[inline(never)]
    fn drop_children(&mut self) {
        let mut waiting = smallvec::SmallVec::new();
        self.give_up_large_parts(&mut waiting);
        while let Some(mut node) = waiting.pop() {
            if let Some(node) = Rc::get_mut(&mut node) {
                node.give_up_large_parts(&mut waiting);
            }
        }
    }

    #[inline(always)]
    fn give_up_large_parts(&mut self, waiting: &mut smallvec::SmallVec<[Rc<Node>; 8]>) {
        self.size = 0;
        // The items hold all that this does, so it goes first.
        self.known.take();
        let mut give_up = |node: Rc<Node>| {
            if Rc::strong_count(&node) == 1 {
                waiting.push(node);
            }
        };
        self.next.take().map(&mut give_up);
        for item in self.items.iter_mut().chain(self.label.as_mut().and_then(Rc::get_mut)) {
            if item.node().is_some_and(|node| node.size > SHALLOW)
                && let Repr::Group(node) = mem::take(item).0
            {
                give_up(node);
            }
        }
    }
}

/// The flags, the size and the greatest variable id of a node with the flags `own`.
#[inline(always)]
fn summary(items: &[Term; WIDTH], count: usize, next: Option<&Node>, own: u16) -> (u16, u32, u64) {
    let (mut any, mut all, mut size, mut newest) = match next {
        None => (0, VALUE, 1, 0),
        Some(next) => {
            let all = if next.is(ALL_VALUES) { VALUE } else { 0 };
            (next.flags, all, u64::from(next.size) + 1, next.newest.get())
        }
    };
    for item in &items[..count.min(WIDTH)] {
        let (flags, item_size, item_newest) = item.summary();
        any |= flags;
        all &= flags;
        size += u64::from(item_size);
        newest = newest.max(item_newest);
    }
    let mut flags = own & OWN | any & INHERITED;
    flags |= if all == 0 { 0 } else { ALL_VALUES };
    flags |= if flags & HIDES == 0 { 0 } else { HIDDEN };
    flags |= if flags & UNCHECKED == 0 { 0 } else { RAW };
    flags &= if flags & OPAQUE == 0 { !0 } else { !HIDDEN };
    (flags, u32::try_from(size).unwrap_or(u32::MAX), newest)
}

impl Clone for Node {
    #[inline]
    fn clone(&self) -> Node {
        meter::charge(NODE_BYTES);
        Node {
            items: self.items.clone(),
            next: self.next.clone(),
            label: self.label.clone(),
            known: Cell::new(None),
            newest: self.newest.clone(),
            ..*self
        }
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        meter::refund(NODE_BYTES);
        if self.size > SHALLOW {
            self.drop_children();
        }
    }
}

/// The items of a group, in order.
#[derive(Clone, Copy)]
pub struct Items<'a> {
    /// The items left in the current node.
    pub(crate) here: &'a [Term],
    pub(crate) next: Option<&'a Rc<Node>>,
    pub(crate) left: usize,
}

impl<'a> Items<'a> {
    pub(crate) const EMPTY: Self = Items { here: &[], next: None, left: 0 };

    /// Every item from `node` on, the one after a dot included.
    #[inline(always)]
    pub(crate) fn of(node: &'a Node) -> Self {
        Items { here: node.own_items(), next: node.next.as_ref(), left: node.len as usize }
    }

    /// Whether these run to the end of their group.
    #[inline]
    pub(crate) fn reach_the_end(&self) -> bool {
        self.left == self.here.len() + self.next.map_or(0, |next| next.len as usize)
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = &'a Term;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a Term> {
        self.left = self.left.checked_sub(1)?;
        if self.here.is_empty() {
            let node = self.next?;
            (self.here, self.next) = (node.own_items(), node.next.as_ref());
        }
        let (first, others) = self.here.split_first()?;
        self.here = others;
        Some(first)
    }

    #[inline]
    fn nth(&mut self, mut index: usize) -> Option<&'a Term> {
        self.left = self.left.saturating_sub(index);
        while self.left > 0 && index >= self.here.len() {
            let node = self.next?;
            index -= self.here.len();
            (self.here, self.next) = (node.own_items(), node.next.as_ref());
        }
        self.here = self.here.get(index..).unwrap_or_default();
        self.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Items<'_> {}

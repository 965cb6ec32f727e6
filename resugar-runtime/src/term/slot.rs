//! Slots: stand-ins for the values and cells that a plan will find in its registers.
//!
//! A term with slots is a term like any other, so the rules can take its steps. Its `FRESH` nodes
//! are those that a run makes anew each time, and `fill` copies just those.

use super::flag::{FRESH, OWN, VALUE};
use super::{Boxed, Core, Name, Node, Repr, SHALLOW, Term};
use crate::deep;
use smallvec::SmallVec;
use std::rc::Rc;

pub(crate) struct Slot {
    pub(crate) register: usize,
    /// Set if it stands for a cell, which is a variable and no value.
    pub(crate) cell: Option<Name>,
}

/// What a function remembers of the shape that it was found to have.
pub(crate) struct Known {
    /// Tells apart the tables that `shape` may be an index of.
    pub(crate) table: u64,
    pub(crate) shape: u32,
    /// What stands in the slots of that shape.
    pub(crate) parts: Box<[Term]>,
}

impl Term {
    pub(crate) fn of_slot(register: usize, cell: Option<Name>) -> Term {
        Boxed::Slot(Slot { register, cell }).into()
    }

    #[inline(always)]
    pub(crate) fn slot(&self) -> Option<&Slot> {
        if let Boxed::Slot(slot) = self.boxed()? { Some(slot) } else { None }
    }

    /// Whether this is a slot or a `FRESH` group.
    pub(crate) fn is_fresh(&self) -> bool {
        self.summary().0 & FRESH != 0
    }

    /// Marks the groups that a step has just made. As for `mute_new`, its redex must be alive.
    pub(crate) fn mark_new(&mut self) {
        fn mark(node: &mut Rc<Node>) {
            let Some(node) = Rc::get_mut(node) else { return };
            node.flags |= FRESH;
            deep(|| {
                node.items.iter_mut().for_each(Term::mark_new);
                node.next.iter_mut().for_each(mark);
            });
        }
        if let Repr::Group(node) = &mut self.0 {
            mark(node);
        }
    }

    /// How many nodes `fill` makes, unless that is more than `most`.
    pub(crate) fn fresh_nodes(&self, most: usize) -> Option<usize> {
        self.node().map_or(Some(0), |node| node.survey(most, |_| {}))
    }

    /// The term that this one stands for.
    #[inline(always)]
    pub(crate) fn fill(&self, registers: &[Term], core: &Core) -> Term {
        match &self.0 {
            Repr::Group(node) if node.is(FRESH) => filled_group(node, registers, core),
            _ if let Some(slot) = self.slot() => registers[slot.register].clone(),
            _ => self.clone(),
        }
    }
}

fn filled_group(node: &Node, registers: &[Term], core: &Core) -> Term {
    let group = Term(Repr::Group(node.fill(registers, core)));
    // A guard on what stands in a slot may decide whether this is a value.
    if node.is(VALUE) { group } else { core.test(group) }
}

impl Node {
    /// Like `fresh_nodes`, and tells `found` of the slots in those nodes.
    pub(crate) fn survey(&self, most: usize, mut found: impl FnMut(&Slot)) -> Option<usize> {
        let (mut waiting, mut count) = (SmallVec::<[&Node; 32]>::new(), 0);
        let mut next = Some(self).filter(|node| node.is(FRESH));
        while let Some(node) = next.take().or_else(|| waiting.pop()) {
            count = Some(count + 1).filter(|count| *count <= most)?;
            next = node.next.as_deref().filter(|next| next.is(FRESH));
            for item in node.own_items().iter().chain(node.label.as_deref()) {
                match item.node() {
                    Some(node) if node.is(FRESH) => waiting.push(node),
                    _ => item.slot().into_iter().for_each(&mut found),
                }
            }
        }
        Some(count)
    }

    pub(super) fn fill(&self, registers: &[Term], core: &Core) -> Rc<Node> {
        let copy = || self.copy(registers, core);
        if self.size <= SHALLOW { copy() } else { deep(copy) }
    }

    fn copy(&self, registers: &[Term], core: &Core) -> Rc<Node> {
        let next = self.next.as_ref();
        let next = next.map(|it| if it.is(FRESH) { it.fill(registers, core) } else { it.clone() });
        let [a, b, c, d] = &self.items;
        let (a, b) = (a.fill(registers, core), b.fill(registers, core));
        let items = [a, b, c.fill(registers, core), d.fill(registers, core)];
        let mut node = Node::new(items, self.count.into(), next, self.flags & OWN & !FRESH);
        (node.len, node.mark) = (self.len, self.mark);
        node.flags |= self.flags & VALUE;
        node.label = self.label.as_ref().map(|label| Rc::new(label.fill(registers, core)));
        node.newest.set(self.newest.get());
        Rc::new(node)
    }
}

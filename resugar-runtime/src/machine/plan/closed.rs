//! Finds the functions inside a closed term that are closed themselves. Each call of the outer one
//! gives the very same inner one, so a plan must not copy it.

use super::MOST_NODES;
use crate::deep;
use crate::term::flag::VALUE;
use crate::term::{Items, Node, Repr};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

#[derive(Default)]
struct Walk<'a> {
    groups: usize,
    /// The id of each variable that is met, binders too.
    met: Vec<u64>,
    values: Vec<(&'a Node, Range<usize>)>,
}

impl<'a> Walk<'a> {
    fn items(&mut self, node: &'a Node) -> Option<()> {
        self.groups += 1 + node.len as usize / 4;
        (self.groups <= MOST_NODES).then_some(())?;
        for item in Items::of(node) {
            match &item.0 {
                Repr::Var(variable) => self.met.push(variable.id),
                Repr::Group(node) if node.newest.get() != 0 => {
                    let start = self.met.len();
                    deep(|| self.items(node))?;
                    if node.is(VALUE) {
                        self.values.push((node, start..self.met.len()));
                    }
                }
                _ => {}
            }
        }
        Some(())
    }
}

/// Seals each value whose variables occur only in it and in copies of it, and tells whether there was one.
pub(super) fn seal_closed_values(node: &Node) -> bool {
    let mut walk = Walk::default();
    if walk.items(node).is_none() || walk.values.is_empty() {
        return false;
    }
    let mut copies = FxHashMap::<&[u64], FxHashSet<usize>>::default();
    for (_, range) in &walk.values {
        copies.entry(&walk.met[range.clone()]).or_default().insert(range.start);
    }
    let everywhere = counted(&walk.met);
    let is_closed = |ids: &[u64]| {
        counted(ids).iter().all(|(id, count)| everywhere[id] == count * copies[ids].len())
    };
    let closed = walk.values.iter().filter(|(_, range)| is_closed(&walk.met[range.clone()]));
    closed.map(|(node, _)| node.newest.set(0)).count() > 0
}

fn counted(ids: &[u64]) -> FxHashMap<u64, usize> {
    let mut counts = FxHashMap::default();
    ids.iter().for_each(|id| *counts.entry(*id).or_default() += 1);
    counts
}

//! For a sugar that is looked through: from a path in a part of its template to the path in the sugar term.

use super::matching::Found;
use crate::Term;
use crate::rules::way::{argument, in_tail};
use crate::rules::{Back, Path};
use resugar_analysis::model::language::Clause;
use resugar_analysis::model::sorted::SortedMap;
use resugar_analysis::model::tree::{Id, Meta, Tree};
use resugar_analysis::s5_derive::{Held, Lane, depth_of, is_tail, lanes, steppable};
use std::rc::Rc;

pub(crate) type WayBack = Rc<Search>;

pub(super) fn map(clause: &Clause, part: &Tree) -> WayBack {
    let (pattern, template) = (clause.pattern.clone(), clause.template.tree.clone());
    let (depth, lanes) = (depth_of(&template, part), lanes(clause, part));
    Rc::new(Search { pattern, template, part: part.clone(), held: steppable(clause), depth, lanes })
}

pub(crate) struct Search {
    pattern: Tree,
    template: Tree,
    part: Tree,
    held: SortedMap<Id, Held>,
    pub(crate) depth: Option<usize>,
    pub(crate) lanes: Vec<Lane>,
}

impl Search {
    pub(crate) fn follow(&self, term: &Term, path: &[usize]) -> Back {
        Found::again(&self.pattern, term)
            .map_or(Back::Nowhere, |mut found| self.within(&self.part, path, &mut found))
    }

    fn within(&self, tree: &Tree, path: &[usize], found: &mut Found) -> Back {
        match tree {
            Tree::Meta(meta) => self.argument(meta, path, found),
            Tree::Group(group) if self.may_step_in(tree) => {
                let &[mut index, ref below @ ..] = path else { return Back::Template };
                let in_items = self.items(&group.items, &mut index, below, found);
                let in_tail =
                    || Some(self.within(group.tail.as_ref()?, &[&[index], below].concat(), found));
                in_items.or_else(in_tail).unwrap_or(Back::Nowhere)
            }
            _ => Back::Nowhere,
        }
    }

    fn may_step_in(&self, tree: &Tree) -> bool {
        tree.metas().any(|meta| self.held.contains_key(&meta.id))
    }

    /// Whether `within` is sure to answer `Back::Template`, whatever the arguments are.
    fn makes(&self, tree: &Tree, path: &[usize]) -> bool {
        let Some(group) = tree.group().filter(|_| self.may_step_in(tree)) else { return false };
        let Some((&index, below)) = path.split_first() else { return true };
        let mut fixed = group.items.iter().take_while(|item| item.repeat().is_none());
        fixed.nth(index).is_some_and(|item| self.makes(item, below))
    }

    /// Counts `index` down over the items that it lies beyond.
    fn items(
        &self,
        items: &[Tree],
        index: &mut usize,
        below: &[usize],
        found: &mut Found,
    ) -> Option<Back> {
        items.iter().find_map(|item| {
            let Some(repeat) = item.repeat() else {
                let Some(less) = index.checked_sub(1) else {
                    return Some(self.within(item, below, found));
                };
                *index = less;
                return None;
            };
            let is_regular = matches!(&repeat.items[..], [item] if item.repeat().is_none());
            let passed = if is_regular { found.run(&repeat.drivers[0]).len.min(*index) } else { 0 };
            *index -= passed;
            // To bind the element would take a walk over those that are passed.
            if is_regular
                && passed < found.run(&repeat.drivers[0]).len
                && self.makes(&repeat.items[0], below)
            {
                return Some(Back::Template);
            }
            found.find_map(&repeat.drivers, passed, |found| {
                self.items(&repeat.items, index, below, found)
            })
        })
    }

    fn argument(&self, meta: &Meta, path: &[usize], found: &mut Found) -> Back {
        let place = found.path(&meta.id);
        match (self.held.get(&meta.id), place.split_last()) {
            (None, _) => Back::Nowhere,
            (Some(Held::Varies), _) if copies(&self.template, meta, &place, found) != 1 => {
                Back::Nowhere
            }
            (_, Some((&start, group))) if is_tail(&self.pattern, meta) => {
                in_tail(group, start, path)
            }
            _ => argument(&place, path),
        }
    }
}

/// How often the expansion holds the argument at `place`.
fn copies(tree: &Tree, meta: &Meta, place: &Path, found: &mut Found) -> usize {
    let inner =
        |found: &mut Found| tree.children().map(|child| copies(child, meta, place, found)).sum();
    match tree {
        _ if tree.metas().all(|other| other.id != meta.id) => 0,
        Tree::Meta(_) => usize::from(found.path(&meta.id) == *place),
        Tree::Repeat(repeat) => {
            let mut count = 0;
            found.find_map::<()>(&repeat.drivers, 0, |found| {
                count += inner(found);
                None
            });
            count
        }
        _ => inner(found),
    }
}

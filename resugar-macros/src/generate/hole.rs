//! The answer that the next step is in a hole.

use super::Generator;
use super::matching::path_to;
use crate::kind::{Classes, Kind};
use crate::tree::{Greed, Id, Tree};
use proc_macro2::TokenStream;
use quote::quote;

impl Generator<'_> {
    /// `earlier` are the patterns that are tried first, and whether each has a guard.
    pub(super) fn hole<'t>(
        &self,
        pattern: &Tree,
        hole: &Id,
        has_guard: bool,
        mut earlier: impl Iterator<Item = (&'t Tree, bool)>,
    ) -> TokenStream {
        let path = path_to(pattern, hole).unwrap_or_default();
        // The machine may go on to the next item by itself if no earlier rule could then apply.
        let sweeps = sweep_start(pattern).is_some_and(|start| {
            earlier.all(|(other, has_guard)| {
                self.language.fit(other, pattern).is_no()
                    || self.waits_for_values(other, start)
                    || !has_guard && ignores_items(other, start)
            })
        });
        if sweeps && !has_guard {
            quote!(return stepper.sweep(#(#path)*);)
        } else {
            quote!(return stepper.inside([#(#path),*]);)
        }
    }

    fn waits_for_values(&self, pattern: &Tree, start: usize) -> bool {
        let is_value = |item: &Tree| Classes::VALUES.contains(self.language.classes(item));
        beyond(pattern, start)
            .all(|item| is_value(item.repeat().map_or(item, |repeat| &repeat.items[0])))
    }
}

fn ignores_items(pattern: &Tree, start: usize) -> bool {
    beyond(pattern, start).flat_map(Tree::nodes).all(Tree::is_plain)
}

/// The parts of a pattern that could match an item at `start` or later.
fn beyond(pattern: &Tree, start: usize) -> impl Iterator<Item = &Tree> {
    let fixed = pattern.children().take_while(|item| item.repeat().is_none()).count();
    pattern.children().skip(start.min(fixed))
}

/// The index of `v ...` in a pattern that ends with `v ... C t ...`.
fn sweep_start(pattern: &Tree) -> Option<usize> {
    let group = pattern.group().filter(|group| group.tail.is_none())?;
    let [front @ .., Tree::Repeat(done), Tree::Meta(hole), Tree::Repeat(later)] = &group.items[..]
    else {
        return None;
    };
    let kinds = [done.items[0].meta()?.kind, hole.kind, later.items[0].meta()?.kind];
    let is_fixed = front.iter().all(|item| item.repeat().is_none());
    (is_fixed
        && done.greed == Greed::FromLeft
        && kinds == [Kind::VALUE, Kind::PENDING, Kind::empty()])
    .then_some(front.len())
}

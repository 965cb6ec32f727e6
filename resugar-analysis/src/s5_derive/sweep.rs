//! Finds the contexts after whose hole the machine may go on to the next item by itself.

use crate::model::kind::{Classes, Kind};
use crate::model::language::Language;
use crate::model::tree::{Greed, Tree};

/// Whether `pattern` ends with `v ... C t ...`, and no `earlier` pattern could come to apply on the way.
/// Each of those comes with whether it has a guard.
pub fn sweeps<'t>(
    language: &Language,
    pattern: &Tree,
    mut earlier: impl Iterator<Item = (&'t Tree, bool)>,
) -> bool {
    sweep_start(pattern).is_some_and(|start| {
        earlier.all(|(other, has_guard)| {
            language.fit(other, pattern).is_no()
                || waits_for_values(language, other, start)
                || !has_guard && ignores_items(other, start)
        })
    })
}

fn waits_for_values(language: &Language, pattern: &Tree, start: usize) -> bool {
    let is_value = |item: &Tree| Classes::VALUES.contains(language.classes(item));
    beyond(pattern, start)
        .all(|item| is_value(item.repeat().map_or(item, |repeat| &repeat.items[0])))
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

//! Finds the contexts after whose hole the machine may go on to the next item by itself.

use crate::model::kind::{Classes, Kind};
use crate::model::language::Language;
use crate::model::tree::{Greed, Tree};

pub enum Sweep {
    /// The pattern ends with `v ... C t ...`.
    Items,
    /// One of its groups ends with the like of `(x v) ... (x C) (x t) ...`.
    Parts,
}

/// `None` if an `earlier` pattern could come to apply on the way. Each of those comes with whether it has a guard.
pub fn sweep<'t>(
    language: &Language,
    pattern: &Tree,
    mut earlier: impl Iterator<Item = (&'t Tree, bool)>,
) -> Option<Sweep> {
    let Some(start) = sweep_start(pattern) else {
        let is_apart = |(other, _)| language.are_disjoint(other, pattern);
        return (has_swept_parts(pattern) && earlier.all(is_apart)).then_some(Sweep::Parts);
    };
    let waits = |(other, has_guard): (&Tree, bool)| {
        language.fit(other, pattern).is_no()
            || waits_for_values(language, other, start)
            || !has_guard && ignores_items(other, start)
    };
    earlier.all(waits).then_some(Sweep::Items)
}

fn has_swept_parts(pattern: &Tree) -> bool {
    let kinds = |item: &Tree| -> Option<Vec<Kind>> {
        let group = item.group().filter(|it| it.tail.is_none() && it.kind.is_empty())?;
        group.items.iter().map(|part| Some(part.meta()?.kind)).collect()
    };
    let Some(group) = pattern.group().filter(|it| it.tail.is_none() && it.kind.is_empty()) else {
        return false;
    };
    if let [.., Tree::Repeat(done), hole, Tree::Repeat(later)] = &group.items[..]
        && done.greed == Greed::FromLeft
        && let [Some(done), Some(hole), Some(later)] =
            [&done.items[0], hole, &later.items[0]].map(kinds)
        && (done.len(), hole.len()) == (later.len(), later.len())
        && hole.contains(&Kind::PENDING)
    {
        // Each item must fit the hole's pattern in its turn, and the first one's after that.
        return (0..later.len()).all(|at| match hole[at] {
            Kind::PENDING => done[at] == Kind::VALUE && later[at].is_empty(),
            kind => later[at].implies(kind) && kind.implies(done[at]),
        }) && hole.iter().filter(|kind| **kind == Kind::PENDING).count() == 1;
    }
    group.items.iter().any(has_swept_parts)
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

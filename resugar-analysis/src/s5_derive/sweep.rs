//! Finds the contexts after whose hole the machine may go on to the next item by itself.

use crate::model::kind::{Classes, Kind};
use crate::model::language::Language;
use crate::model::tree::{Greed, Meta, Tree};

pub enum Sweep {
    /// The pattern ends with `v ... C t ...`, or has so many more items after its hole.
    Items(u8),
    /// One of its groups ends with the like of `(x v) ... (x C) (x t) ...`.
    Parts,
}

/// `None` if an `earlier` pattern could come to apply on the way. Each of those comes with whether it has a guard.
pub fn sweep<'t>(
    language: &Language,
    pattern: &Tree,
    mut earlier: impl Iterator<Item = (&'t Tree, bool)>,
) -> Option<Sweep> {
    let Some((start, last)) = sweep_start(pattern) else {
        let wider = without_swept_parts(pattern)?;
        return earlier
            .all(|(other, _)| language.are_disjoint(other, &wider))
            .then_some(Sweep::Parts);
    };
    let waits = |(other, has_guard): (&Tree, bool)| {
        language.fit(other, pattern).is_no()
            || waits_for_values(language, other, start)
            || !has_guard && ignores_items(other, start)
    };
    earlier.all(waits).then_some(Sweep::Items(last))
}

/// If the pattern has such a group: one for the same terms and more, which is simpler to compare.
fn without_swept_parts(pattern: &Tree) -> Option<Tree> {
    let mut is_found = false;
    let wider = pattern.replace(|tree| {
        let group = tree.group().filter(|it| it.tail.is_none() && it.kind.is_empty())?;
        let [front @ .., Tree::Repeat(done), hole, rest @ Tree::Repeat(later)] = &group.items[..]
        else {
            return None;
        };
        is_found |= done.greed == Greed::FromLeft
            && parts_take_turns([&done.items[0], hole, &later.items[0]]);
        let any =
            |part: &Tree| Some(Tree::Meta(Meta { kind: Kind::empty(), ..part.meta()?.clone() }));
        is_found
            .then(|| group.with([front, &[hole.replace(any), rest.replace(any)]].concat(), None))
    });
    is_found.then_some(wider)
}

/// Whether each later item fits the hole's pattern in its turn, and the first one's after that.
fn parts_take_turns(items: [&Tree; 3]) -> bool {
    let kinds = |item: &Tree| -> Option<Vec<Kind>> {
        let group = item.group().filter(|it| it.tail.is_none() && it.kind.is_empty())?;
        group.items.iter().map(|part| Some(part.meta()?.kind)).collect()
    };
    let [Some(done), Some(hole), Some(later)] = items.map(kinds) else { return false };
    (done.len(), hole.len()) == (later.len(), later.len())
        && hole.iter().filter(|kind| **kind == Kind::PENDING).count() == 1
        && (0..later.len()).all(|at| match hole[at] {
            Kind::PENDING => done[at] == Kind::VALUE && later[at].is_empty(),
            kind => later[at].implies(kind) && kind.implies(done[at]),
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

/// In a pattern that ends with `v ... C t1 … tN t ...`: the index of `v ...`, and N.
fn sweep_start(pattern: &Tree) -> Option<(usize, u8)> {
    let group = pattern.group().filter(|group| group.tail.is_none())?;
    let start = group.items.iter().position(|item| item.repeat().is_some())?;
    let [Tree::Repeat(done), Tree::Meta(hole), last @ .., Tree::Repeat(later)] =
        &group.items[start..]
    else {
        return None;
    };
    let is_any = |item: &Tree| item.meta().is_some_and(|meta| meta.kind.is_empty());
    let is_sweep = done.greed == Greed::FromLeft
        && [done.items[0].meta()?.kind, hole.kind] == [Kind::VALUE, Kind::PENDING]
        && last.iter().chain(&later.items).all(is_any);
    is_sweep.then_some((start, u8::try_from(last.len()).ok()?))
}

//! Tidies the arms that `get_rules` finds, without changing where any term steps.

use super::{Arm, Contexts, Held, Outcome};
use crate::model::kind::Kind;
use crate::model::language::Language;
use crate::model::sorted::SortedMap;
use crate::model::tree::{Id, Meta};
use crate::symbolic::Edit;

/// Drops the arms that change nothing, and spares a look through arguments that are all values.
pub(super) fn simplify(
    language: &Language,
    arms: Vec<Arm>,
    strict: Vec<Arm>,
    held: &SortedMap<Id, Held>,
) -> Contexts {
    let is_stop = |arm: &Arm| matches!(arm.outcome, Outcome::Stop);
    let (mut kept, mut dropped): (Vec<Arm>, Vec<Arm>) = Default::default();
    for arm in arms.into_iter().rev() {
        let shields =
            |later: &Arm| !is_stop(later) && !language.are_disjoint(&later.pattern, &arm.pattern);
        let next =
            kept.iter().rev().find(|later| !language.are_disjoint(&later.pattern, &arm.pattern));
        if is_stop(&arm) && !kept.iter().any(shields) {
            dropped.push(arm);
        } else if !next.is_some_and(|next| {
            same_outcome(next, &arm) && language.fit(&next.pattern, &arm.pattern).is_yes()
        }) {
            kept.push(arm);
        }
    }
    let mut derived = Vec::new();
    for arm in kept.into_iter().rev() {
        if let Outcome::Through(part) = &arm.outcome {
            let is_inside = |meta: &&Meta| {
                held.contains_key(&meta.origin) && part.metas().any(|used| used.id == meta.origin)
            };
            let tests = arm
                .pattern
                .metas()
                .filter(is_inside)
                .map(|meta| Edit::Test(meta.id.clone(), Kind::VALUE));
            let values = Edit::All(tests.collect());
            let pattern = values
                .apply(&arm.pattern)
                .filter(|pattern| pattern.metas().all(|meta| !meta.kind.classes().is_empty()));
            let edits = arm.edits.iter().cloned().chain([values]).collect();
            derived.extend(pattern.map(|pattern| Arm {
                pattern,
                outcome: Outcome::Stop,
                edits,
                is_shortcut: true,
                is_implied: false,
            }));
        }
        derived.push(arm);
    }
    // The last case is the widest, unless the cases part ways on the length of an ellipsis.
    let widest = dropped.first().filter(|last| {
        dropped.iter().all(|arm| language.fit(&last.pattern, &arm.pattern).is_yes())
    });
    let is_whole = derived.iter().all(|arm| !matches!(arm.outcome, Outcome::Through(_)));
    Contexts {
        strict,
        otherwise: widest.filter(|_| is_whole).map(|arm| arm.edits.clone()).unwrap_or_default(),
        derived,
    }
}

fn same_outcome(a: &Arm, b: &Arm) -> bool {
    match (&a.outcome, &b.outcome) {
        (Outcome::Hole(a), Outcome::Hole(b)) => a == b,
        (Outcome::Through(a), Outcome::Through(b)) => a.site() == b.site(),
        _ => false,
    }
}

//! Solves the commonest recursion at compile time: a sugar that evaluates its first argument and
//! then goes on with the others, as `(Sum t1 t2 ...) => (+ t1 (Sum t2 ...))` does.
//! Looking through it would take a call for each argument that is done.

use super::{Arm, Outcome};
use crate::model::kind::Kind;
use crate::model::language::Language;
use crate::model::tree::{Greed, Meta, Repeat, Tree};
use crate::symbolic::moved;
use std::rc::Rc;

/// Replaces `(S C t ...)` and a look through `(S t ...)` by `(S v ... C t ...)`, where enough
/// arguments follow the hole for this clause to be the one chosen.
pub fn fold(language: &Language, index: usize, arms: &mut Vec<Arm>) -> Option<()> {
    let clause = &language.clauses[index];
    let group = clause.pattern.group().filter(|group| group.tail.is_none())?;
    let [head, Tree::Meta(first), fixed @ .., Tree::Repeat(others)] = &group.items[..] else {
        return None;
    };
    let [Arm { outcome: Outcome::Hole(hole), edits, .. }, .., through] = &arms[..] else {
        return None;
    };
    let Outcome::Through(part) = &through.outcome else { return None };
    let recursion = group.with([std::slice::from_ref(head), &group.items[2..]].concat(), None);

    let is_once =
        |meta: &Meta| clause.template.tree.metas().filter(|used| used.id == meta.id).count() == 1;
    let is_fold = *hole == first.id
        && edits.len() == 1
        && arms[1..arms.len() - 1].iter().all(|arm| arm.is_shortcut)
        && through.pattern.metas().skip(1).all(|meta| meta.kind.is_empty())
        && through.pattern.metas().next().is_some_and(|meta| meta.kind == Kind::VALUE)
        && part.same(&recursion)
        && clause.guard.is_none()
        && clause.pattern.nodes().skip(2).all(Tree::is_plain)
        && clause.pattern.metas().all(is_once);
    is_fold.then_some(())?;

    let mut after = fixed.len();
    for other in language.clauses_for(&clause.pattern).into_iter().filter(|&other| other != index) {
        let shape = language.clauses[other].shape.group().filter(|shape| shape.tail.is_none())?;
        shape.items.iter().all(|item| item.repeat().is_none()).then_some(())?;
        after = after.max(shape.items.len() - 1);
    }
    let ellipsis = &others.drivers[0];
    let element = |kind| {
        let id = ellipsis.sibling(language.fresh());
        let meta = moved(&others.items[0], ellipsis, &id).meta()?.clone();
        Some((id, Tree::Meta(Meta { kind, ..meta })))
    };
    let (id, value) = element(Kind::VALUE)?;
    let done =
        Repeat { items: vec![value], drivers: vec![id], greed: Greed::FromLeft, site: others.site };
    let hole = Tree::Meta(Meta { kind: Kind::PENDING, ..first.clone() });
    let mut items = vec![head.clone(), Tree::Repeat(Rc::new(done)), hole];
    items.extend((0..after).filter_map(|_| Some(element(Kind::empty())?.1)));
    items.push(Tree::Repeat(others.clone()));
    let sweep = Arm { pattern: group.with(items, None), ..arms[0].clone() };
    if after == 0 {
        arms.pop();
        arms.remove(0);
        arms.push(sweep);
    } else {
        // Each turn of the look for the last holes would try it on all the values.
        arms.insert(arms.len() - 1, Arm { is_implied: true, ..sweep });
    }
    Some(())
}

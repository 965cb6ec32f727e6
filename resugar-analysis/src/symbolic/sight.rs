//! Finds where a core's rule looks at a term that may not have been evaluated. A sugar there must expand
//! first, and a step there may change which rule applies.

use crate::model::definitions::{Condition, Guard, anything};
use crate::model::kind::{Classes, Kind};
use crate::model::language::{Action, Language, Rule};
use crate::model::tree::{Greed, Id, Mark, Meta, Tree};
use crate::symbolic::{Case, Choice};
use std::cell::LazyCell;

/// How much of a term is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    Head,
    Value,
    Whole,
}

/// In a term that matches `pattern`, a sugar at the metavariable `place` is in sight.
pub struct Probe {
    pub pattern: Tree,
    pub place: Id,
    pub sight: Sight,
}

/// The rules of one form that are tried before and after a pattern.
#[derive(Clone, Copy, Default)]
pub struct Neighbours<'a> {
    pub earlier: &'a [Rule],
    pub later: &'a [Rule],
    /// Whether the pattern is for an expression, so that its form tells which parts are.
    pub is_expression: bool,
}

impl<'a> Neighbours<'a> {
    pub fn of(rules: &'a [Rule], index: usize) -> Neighbours<'a> {
        Neighbours { earlier: &rules[..index], later: &rules[index + 1..], is_expression: true }
    }

    /// A `value` rule comes before all others.
    pub fn of_value(rules: &'a [Rule]) -> Neighbours<'a> {
        Neighbours { earlier: &[], later: rules, is_expression: true }
    }
}

/// The tests of a pattern that a sugar could fail where its expansion passes, outermost and leftmost first.
pub fn probes(language: &Language, guard: &Guard, around: Neighbours) -> Vec<Probe> {
    let (pattern, mut tests) = (&guard.pattern, Vec::new());
    find_tests(pattern, &mut tests);
    if !around.is_expression && !pattern.is_plain() {
        tests.insert(0, (root(pattern), pattern));
    }
    let sight = |test: &Tree| match language.is_of_kind(test, Kind::VALUE).is_yes() {
        true if test.meta().is_some() || test.group().is_some() => Sight::Value,
        _ => Sight::Head,
    };
    tests.retain(|(id, test)| {
        let is_value =
            Classes::VALUES.contains(language.classes(test)) || sight(test) == Sight::Value;
        let relaxed = Guard::plain(&relax(pattern, &[(id.clone(), test)]));
        !around.is_expression || may_be_sugar(language, &relaxed, id, is_value, around)
    });
    let probe = |(index, (place, test)): (usize, &(Id, &Tree))| Probe {
        pattern: relax(pattern, &tests[index..]),
        place: place.clone(),
        sight: sight(test),
    };
    tests.iter().enumerate().map(probe).collect()
}

/// Those of `metas` that may hold a sugar when the pattern of `guard` matches.
pub fn unevaluated<'m>(
    language: &Language,
    guard: &Guard,
    metas: impl IntoIterator<Item = &'m Meta>,
    around: Neighbours,
) -> Vec<&'m Meta> {
    let is_open = |meta: &&Meta| {
        let is_own = around.is_expression && guard.pattern.metas().any(|it| it.id == meta.id);
        !meta.kind.intersects(Kind::VAR | Kind::DATA)
            && !meta.kind.implies(Kind::VALUE)
            && (!is_own || may_be_sugar(language, guard, &meta.id, false, around))
    };
    metas.into_iter().filter(is_open).collect()
}

/// The metavariables that Rust code in a template sees.
pub fn seen_by_rust(tree: &Tree) -> impl Iterator<Item = &Meta> {
    tree.nodes().flat_map(|node| if let Tree::Rust(_, metas, _) = node { &**metas } else { &[] })
}

/// Whether the rule, or the `value` rule, with this guard looks at a term that is not evaluated.
pub fn peeks(language: &Language, guard: &Guard, around: Neighbours) -> bool {
    let looks = |condition: &Condition| {
        let metas: Vec<_> = match condition {
            Condition::Rust(code) => seen_by_rust(code).collect(),
            Condition::Class(meta, _) => vec![meta],
            Condition::Same(a, b) => vec![a, b],
            Condition::Plug { reached, .. } => return !reached,
            Condition::Where { subject, .. } => {
                subject.tree.metas().chain(seen_by_rust(&subject.tree)).collect()
            }
            Condition::Operator(_) | Condition::Unless(_) => return false,
        };
        let own = metas.into_iter().filter(|meta| guard.pattern.metas().any(|it| it.id == meta.id));
        !unevaluated(language, guard, own, around).is_empty()
    };
    guard.all().into_iter().any(looks) || !probes(language, guard, around).is_empty()
}

/// Whether the term of a context must be asked again after each step in its hole.
pub fn is_watched(language: &Language, context: &Rule, around: Neighbours) -> bool {
    let overlaps = |other: &Tree| {
        language.is_for(other, &context.pattern) && !language.are_disjoint(other, &context.pattern)
    };
    let is_rival =
        |rule: &Rule, around| rule.facts.is_choice || peeks(language, &rule.left(), around);
    let rules =
        LazyCell::new(|| [around.earlier, std::slice::from_ref(context), around.later].concat());
    let mut earlier = around.earlier.iter().enumerate().filter(|(_, rule)| overlaps(&rule.pattern));
    let mut values =
        language.values.iter().filter(|it| it.pattern.group().is_some() && overlaps(&it.pattern));
    is_rival(context, around)
        || earlier.any(|(index, rule)| is_rival(rule, Neighbours::of(&rules, index)))
        || values.any(|value| {
            let guard = value.guard.clone().unwrap_or_else(|| Guard::plain(&value.pattern));
            peeks(language, &guard, Neighbours::of_value(&language.rules))
        })
}

pub fn root(pattern: &Tree) -> Id {
    let id = pattern.meta().map(|meta| &meta.id).or(pattern.group().map(|group| &group.id));
    id.cloned().unwrap_or_default()
}

/// The parts of a group that ask something of a term, each with its place.
fn find_tests<'t>(pattern: &'t Tree, tests: &mut Vec<(Id, &'t Tree)>) {
    let Some(group) = pattern.group() else { return };
    for (index, item) in group.items.iter().enumerate() {
        let (id, item) = match item {
            Tree::Word(_) if index == 0 => continue,
            // A sugar among the values before a hole is in the hole.
            Tree::Repeat(repeat) if repeat.greed != Greed::Leftovers => continue,
            Tree::Repeat(repeat) => (repeat.drivers[0].child(0), &repeat.items[0]),
            Tree::Meta(_) | Tree::Group(_) => (root(item), item),
            _ => (group.id.child(index), item),
        };
        let asks = |meta: &Meta| {
            !(meta.kind - Kind::PENDING - Kind::EXPR).is_empty() && !meta.kind.contains(Kind::DATA)
        };
        tests.extend(item.meta().is_none_or(asks).then_some((id, item)));
        find_tests(item, tests);
    }
}

/// `pattern` with `_` in place of each of the tests.
fn relax(pattern: &Tree, tests: &[(Id, &Tree)]) -> Tree {
    pattern.replace(|tree| {
        let (id, _) = tests.iter().find(|(_, test)| std::ptr::eq(*test, tree))?;
        Some(anything(id.clone(), tree.site()))
    })
}

/// Whether a term of `guard` with a sugar at `place` gets as far as its rule. A test for a value is
/// harmless if the next rule to apply evaluates the sugar.
fn may_be_sugar(
    language: &Language,
    guard: &Guard,
    place: &Id,
    asks_value: bool,
    around: Neighbours,
) -> bool {
    let pattern = guard.widened();
    let is_here = |meta: &Meta| meta.origin == *place;
    let is_for = |rule: &&Rule| language.is_for(&rule.pattern, &pattern);
    let is_context =
        |rule: &&Rule| rule.guard.is_none() && matches!(rule.action, Action::Context(_));
    let earlier: Vec<_> = around.earlier.iter().filter(is_context).filter(is_for).collect();
    let is_safe = |later: &[&Rule]| {
        let patterns: Vec<_> = earlier.iter().chain(later).map(|rule| &rule.pattern).collect();
        language.cases(&patterns, Case::new(&pattern, &pattern)).iter().all(|(case, choice)| {
            let mut here = case.pattern.metas().filter(|meta| is_here(meta));
            let is_entered = match choice {
                Choice::Pattern(index, _) if *index < earlier.len() => true,
                Choice::Pattern(index, bindings) => {
                    let rule = later[index - earlier.len()];
                    matches!(&rule.action, Action::Context(hole)
                        if (rule.guard.is_none() || rule.facts.is_choice)
                            && bindings.get(hole).is_some_and(|it| it.metas().any(is_here)))
                }
                _ => false,
            };
            let is_part = |meta: &Meta| meta.id != *place && meta.id.is_within(place);
            is_entered
                || here.all(|it| {
                    it.kind.implies(Kind::VALUE) || it.kind.contains(Kind::VAR) || is_part(it)
                })
        })
    };
    let later = || around.later.iter().filter(is_for).collect::<Vec<_>>();
    if pattern.metas().any(is_here) && (is_safe(&[]) || asks_value && is_safe(&later())) {
        return false;
    }
    let sample = guard.sample();
    let uses = language.follow(&sample, sample.site()).uses;
    uses.iter().any(|found| is_here(&found.meta) && found.role == Mark::Expr)
}

//! Finds whether the holes of `#[choice]` contexts are threads that meet only through effects.

use crate::model::kind::Kind;
use crate::model::language::{Action, Language, Rule};
use crate::model::tree::Tree;

/// Whether no rule can tell how far a thread has come, but for whether it is a value, and none can drop or copy it.
/// A step without an effect then commutes with the steps of all other threads.
pub fn are_independent(language: &Language) -> bool {
    let is_alone = |(index, thread): (usize, &Rule)| {
        let is_harmless = |pattern: &Tree| {
            !language.is_for(pattern, &thread.pattern)
                || language.are_disjoint(pattern, &thread.pattern)
                || parts(pattern).all(|part| language.is_of_kind(part, Kind::VALUE).is_yes())
        };
        // An ordinary rule after a choice counts only once no thread is left.
        let mut rivals =
            language.rules.iter().enumerate().filter(|it| it.0 < index || it.1.facts.is_choice);
        let mut values = language.values.iter().filter(|it| it.pattern.group().is_some());
        is_thread(thread)
            && rivals.all(|(_, rule)| is_thread(rule) || is_harmless(&rule.left().sample()))
            && values.all(|value| is_harmless(&value.pattern))
    };
    !language.open
        && language.defined.outer.is_empty()
        && language.defined.root.is_empty()
        && language.rules.iter().enumerate().filter(|it| it.1.facts.is_watched).all(is_alone)
}

/// A choice of a hole that asks no more of the other parts than that they be values.
fn is_thread(rule: &Rule) -> bool {
    let left = rule.left();
    let is_plain =
        |part: &Tree| part.meta().is_some_and(|it| (Kind::VALUE | Kind::PENDING).contains(it.kind));
    rule.facts.is_choice
        && matches!(rule.action, Action::Context(_))
        && left.conditions.is_empty()
        && parts(&left.pattern).all(is_plain)
}

/// The arguments of a pattern, with one element for each ellipsis.
fn parts(pattern: &Tree) -> impl Iterator<Item = &Tree> {
    let arguments = pattern.children().skip(usize::from(pattern.head().is_some()));
    arguments.map(|part| part.repeat().map_or(part, |repeat| &repeat.items[0]))
}

//! What a `language!` changes for the code that it inherits, which was compiled without it.

use crate::model::language::{Action, Language, Rule};
use crate::model::sorted::SortedSet;
use crate::model::tree::Tree;
use crate::symbolic::sight::{Neighbours, peeks};

/// Whether a pattern is for an inherited form, for applications or for atoms.
pub fn is_inherited(language: &Language, pattern: &Tree) -> bool {
    language.defined.layer > 1
        && language.form_tag(pattern).is_none_or(|tag| tag < language.first_word)
}

/// The new `value` rules that inherited code knows nothing of.
pub fn new_values(language: &Language) -> impl Iterator<Item = &Tree> {
    let own = language.values[language.defined.first_value..].iter().map(|value| &value.pattern);
    own.filter(|pattern| is_inherited(language, pattern))
}

/// The patterns of the new rules that change where an inherited form takes its steps.
pub fn disturbed(language: &Language) -> Vec<&Tree> {
    let (defined, rules) = (&language.defined, &language.rules);
    let is_context = |rule: &&Rule| matches!(rule.action, Action::Context(_));
    let disturbs = |(index, rule): &(usize, &Rule)| {
        let mut contexts = rules.iter().filter(|it| !defined.owns(it)).filter(is_context);
        defined.owns(rule)
            && is_inherited(language, &rule.pattern)
            && (is_context(rule)
                || contexts.any(|it| {
                    language.is_for(&it.pattern, &rule.pattern)
                        && (!language.are_disjoint(&it.pattern, &rule.pattern)
                            || peeks(language, &rule.left(), Neighbours::of(rules, *index)))
                }))
    };
    let rules = rules.iter().enumerate().filter(disturbs).map(|(_, rule)| &rule.pattern);
    rules.chain(new_values(language).filter(|pattern| pattern.group().is_some())).collect()
}

/// The clauses whose derived contexts no longer hold, since they lead through such a form.
pub fn stale_clauses(language: &Language) -> SortedSet<usize> {
    let (disturbed, mut stale) = (disturbed(language), SortedSet::new());
    while !disturbed.is_empty() {
        let is_stale = |part: &Tree| {
            part.group().is_some()
                && (disturbed.iter().any(|pattern| language.is_for(pattern, part))
                    || language.clauses_for(part).iter().any(|index| stale.contains(index)))
        };
        let clauses = 0..language.clauses.len();
        let found: SortedSet<_> = clauses
            .filter(|&index| language.clauses[index].template.tree.nodes().any(is_stale))
            .collect();
        if found == std::mem::replace(&mut stale, found.clone()) {
            break;
        }
    }
    stale
}

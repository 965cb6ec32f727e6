//! The names in a core's templates, and what the machine must know of its rules.

use super::{Findings, Use};
use crate::model::errors::Errors;
use crate::model::kind::Kind;
use crate::model::language::{Action, Language, Rule};
use crate::model::tree::{Id, Mark, Tree, bindings};
use crate::symbolic::Edit;
use std::cell::LazyCell;

/// Resolves the names in the templates, and finds whether the core is open.
pub fn resolve_core(language: &mut Language, errors: &mut Errors) {
    for index in 0..language.rules.len() {
        let Rule { pattern, action, .. } = &language.rules[index];
        match action {
            Action::Context(hole) => {
                let before = language.follow(pattern, pattern.site());
                language.open |= before
                    .uses
                    .iter()
                    .any(|found| found.meta.origin == *hole && !found.binders.is_empty());
            }
            Action::Reduce(template) => {
                let (template, after) = language.resolve(template, pattern, errors);
                check_assigned(language, pattern, &after, errors);
                language.open |= opens(language, pattern, &template.tree, &after);
                language.rules[index].action = Action::Reduce(template);
            }
            Action::Stuck(_) => {}
        }
    }
    language.peeks = peeks(language);
    if let Some(mut black_box) = language.black_box.take() {
        black_box.probe = language.resolve(&black_box.probe, &Tree::list(Vec::new()), errors).0;
        language.black_box = Some(black_box);
        language.open = has_open_values(language);
    }
}

/// Which variables get a cell is settled when a program is read, by its forms alone.
fn check_assigned(language: &Language, pattern: &Tree, after: &Findings, errors: &mut Errors) {
    let before = LazyCell::new(|| language.follow(pattern, pattern.site()).uses);
    for Use { meta, .. } in after.uses.iter().filter(|found| found.role == Mark::Assign) {
        let was = |role| before.iter().any(|it| it.meta.origin == meta.origin && it.role == role);
        if was(Mark::Bind) && !was(Mark::Assign) {
            let name = &meta.name;
            let fault =
                format!("`{name}` is assigned here, but the form that binds it does not say so");
            errors.add(meta.site, fault, format!("add `assigns {name}` to that form"));
        }
    }
}

/// Whether a reduction substitutes a term that may be open, or copies a binder into its own scope.
fn opens(language: &Language, pattern: &Tree, template: &Tree, after: &Findings) -> bool {
    let rebinds = |found: &Use| {
        found.role == Mark::Bind && found.binders.iter().any(|outer| outer.id == found.meta.id)
    };
    let values: Vec<_> = bindings(template)
        .map(|binding| &binding.items[1])
        .filter(|value| !value.same(pattern))
        .collect();
    let is_bound = |id: &Id, before: &Findings| {
        before.uses.iter().any(|found| {
            found.meta.origin == *id && (found.role == Mark::Bind || !found.binders.is_empty())
        })
    };
    let has_open_value = || {
        let before = language.follow(pattern, pattern.site());
        let mut parts = values.iter().flat_map(|value| value.nodes());
        parts.any(|part| {
            matches!(part, Tree::Local(_))
                || part.meta().is_some_and(|meta| is_bound(&meta.id, &before))
        })
    };
    after.uses.iter().any(rebinds) || !values.is_empty() && has_open_value()
}

fn peeks(language: &Language) -> bool {
    language.rules.iter().enumerate().any(|(index, context)| {
        let Action::Context(hole) = &context.action else { return false };
        let mut earlier = language.rules[..index]
            .iter()
            .filter(|rule| language.is_for(&rule.pattern, &context.pattern));
        let looks = |edit: &Edit| edit.subjects().contains(&hole);
        earlier.any(|rule| {
            language
                .instances(&rule.pattern, &context.pattern)
                .0
                .iter()
                .any(|(case, _)| case.edits.iter().any(looks))
        })
    })
}

/// Whether a value must have a value under a binder, which only a step there can bring about.
fn has_open_values(language: &Language) -> bool {
    let patterns = language.values.iter().map(|value| &value.pattern);
    let mut uses = patterns.flat_map(|pattern| language.follow(pattern, pattern.site()).uses);
    uses.any(|found| found.meta.kind.implies(Kind::VALUE) && !found.binders.is_empty())
}

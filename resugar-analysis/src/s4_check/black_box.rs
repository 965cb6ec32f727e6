//! A core with a `stepper`: that its probe can be used, and that it declares nothing which needs rules.

use crate::model::errors::Errors;
use crate::model::language::{BlackBox, Language, Sort, Template};
use crate::model::tree::{Mark, Tree};

pub(super) fn check_black_box(
    language: &Language,
    BlackBox { probe, .. }: &BlackBox,
    errors: &mut Errors,
) {
    check_probe(language, probe, errors);
    for form in &language.forms {
        let mut roles = form.roles.iter().flat_map(Tree::nodes);
        let is_function =
            form.shape.head().is_some_and(|word| language.words[word.tag].sort == Sort::Function);
        if is_function
            || roles.any(|role| matches!(role, Tree::Mark(Mark::Assign | Mark::Define, _)))
        {
            errors.add(
                form.shape.site(),
                "a core with a `stepper` has no store, which `assigns`, `defines` and `#[function]` need",
                "remove that from the form, or write the core with `context` and `reduce` rules",
            );
        }
    }
}

fn check_probe(language: &Language, Template { tree, site, .. }: &Template, errors: &mut Errors) {
    let help = "write a small term that the stepper reduces, such as `(+ 0 0)` or `(if #t #t #f)`";
    if language.is_value(tree).is_yes() {
        return errors.add(*site, "this probe is a value, so it has no step", help);
    }
    let is_operand = |role: &&Tree| matches!(role, Tree::Mark(Mark::Expr, _));
    let form = language.forms.iter().find(|form| {
        language.is_for(&form.shape, tree) && language.fit(&form.shape, tree).is_yes()
    });
    // With an ellipsis, the runtime does the counting.
    if let Some(form) = form
        && form.shape.nodes().all(|part| part.repeat().is_none())
        && form.roles.iter().flat_map(Tree::nodes).filter(is_operand).count() < 2
    {
        errors.add(*site, "a probe needs two operands, to tell its copies apart", help);
    }
}

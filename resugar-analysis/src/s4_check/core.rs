//! The rules of a `language!`: that each can apply, and what the machine must know of them.

use super::black_box::check_black_box;
use super::definitions::check_definitions;
use crate::model::errors::Errors;
use crate::model::kind::Kind;
use crate::model::language::{Action, Language, Rule};
use crate::model::notation::written;
use crate::model::tree::{Id, Mark, Meta, Tree, bindings};

pub fn check_core(language: &Language, errors: &mut Errors) {
    for (index, form) in language.forms.iter().enumerate().skip(language.defined.first_form) {
        let earlier = language.forms[..index]
            .iter()
            .filter(|form| form.guard.is_none())
            .map(|form| &form.shape)
            .filter(|shape| language.is_for(shape, &form.shape));
        if let Some(shape) =
            earlier.into_iter().find(|shape| language.fit(shape, &form.shape).is_yes())
        {
            errors.add(
                form.shape.site(),
                "this form is declared already",
                "remove it, or put the more specific shape first",
            );
            errors.note(shape.site(), "this shape fits all its terms");
        }
    }
    for value in language.values[language.defined.first_value..]
        .iter()
        .filter(|value| value.pattern.group().is_some())
    {
        has_shape(language, &value.pattern, errors);
    }
    if let Some(black_box) = &language.black_box {
        check_black_box(language, black_box, errors);
    }
    check_definitions(language, errors);
    let tables = [&language.rules, &language.defined.outer].into_iter();
    let rules = tables
        .flat_map(|rules| rules.iter().enumerate().map(|(index, rule)| (rule, &rules[..index])));
    for (rule, earlier) in rules.filter(|(rule, _)| language.defined.owns(rule)) {
        if language.black_box.is_some() {
            errors.add(
                rule.pattern.site(),
                "a core with a `stepper` has no rules of its own",
                "remove this rule, or the stepper",
            );
        } else if rule.pattern.meta().is_some() || has_shape(language, &rule.pattern, errors) {
            check_applies(language, rule, earlier, errors);
            check_parts(language, rule, errors);
        }
    }
}

fn has_shape(language: &Language, pattern: &Tree, errors: &mut Errors) -> bool {
    let shapes: Vec<_> = language
        .forms
        .iter()
        .map(|form| &form.shape)
        .filter(|shape| language.is_for(shape, pattern))
        .collect();
    let is_broken = pattern.head().is_some_and(|word| language.words[word.tag].broken);
    if is_broken || shapes.iter().any(|shape| !language.are_disjoint(shape, pattern)) {
        return true;
    }
    let named = language.forms.iter().filter(|form| {
        form.shape.head().map(|word| word.tag) == pattern.head().map(|word| word.tag)
    });
    let shapes: Vec<_> = named.map(|form| format!("`{}`", written(&form.shape))).collect();
    let help = match &shapes[..] {
        [] => "declare application with `form (t1 t2 ...);`".into(),
        _ => format!("the form is {}", shapes.join(" or ")),
    };
    errors.add(
        pattern.site(),
        format!("`{}` fits no declared form, so this rule can never apply", written(pattern)),
        help,
    );
    false
}

/// A hole must be an expression of its form, and what a reduction substitutes must be a variable.
fn check_parts(language: &Language, rule: &Rule, errors: &mut Errors) {
    match &rule.action {
        Action::Context(hole) => {
            let is_hole = |meta: &Meta| meta.id == *hole;
            let shapes = language.forms.iter().map(|form| &form.shape);
            let mut shapes = shapes.filter(|shape| language.is_for(shape, &rule.pattern));
            let is_expression = shapes.any(|shape| {
                let (instances, unsure) = language.instances(shape, &rule.pattern);
                let parts = instances.iter().flat_map(|(_, bindings)| bindings.all());
                let mut around = parts.filter(|(_, part)| part.metas().any(is_hole));
                let is_term = |id: &Id| {
                    shape
                        .metas()
                        .any(|it| it.id == *id && !it.kind.intersects(Kind::VAR | Kind::DATA))
                };
                unsure || around.any(|(id, _)| is_term(id))
            });
            let is_broken = rule.pattern.head().is_some_and(|word| language.words[word.tag].broken);
            if let Some(hole) = rule.pattern.metas().find(|meta| is_hole(meta))
                && !(is_expression || is_broken)
            {
                let fault = "this hole is not in an expression of its form";
                errors.add(hole.site, fault, "variables, data and syntax are never evaluated");
            }
        }
        Action::Reduce(template) => {
            let targets: Vec<_> =
                bindings(&template.tree).filter_map(|it| it.items[0].meta()).collect();
            if targets.is_empty() {
                return;
            }
            let uses = language.follow(&rule.pattern, rule.pattern.site()).uses;
            for target in targets.into_iter().filter(|meta| !meta.kind.contains(Kind::VAR)) {
                if uses.iter().any(|it| it.meta.origin == target.id && it.role == Mark::Expr) {
                    let name = &target.name;
                    let fault = format!("`{name}` is not a variable, so it cannot be substituted");
                    errors.add(target.site, fault, format!("add `binds {name} in …` to the form"));
                }
            }
        }
        Action::Stuck(_) | Action::Outer => {}
    }
}

fn check_applies(language: &Language, rule: &Rule, earlier: &[Rule], errors: &mut Errors) {
    let site = rule.pattern.site();
    if rule.pattern.meta().is_none() && language.is_of_kind(&rule.pattern, Kind::VALUE).is_yes() {
        return errors.add(
            site,
            "this rule can never apply: all its terms are values",
            "remove it, or narrow the `value` rule",
        );
    }
    let sure = earlier.iter().filter(|other| other.guard.is_none()).map(|other| &other.pattern);
    let heads_agree = |other: &&Tree| other.head().is_none_or(|a| rule.pattern.has_head(a.tag));
    let patterns: Vec<_> =
        sure.filter(heads_agree).filter(|other| language.is_for(other, &rule.pattern)).collect();
    if let Some(last) = language.last_to_cover(&patterns, &rule.pattern) {
        errors.add(
            site,
            "this rule can never apply: earlier rules take all its terms",
            "rules are tried in order; put the more specific one first",
        );
        errors.note(last.site(), "this rule is tried first");
    } else if let Action::Context(hole) = &rule.action
        && !rule.facts.is_choice
        && let Some(first) =
            earlier.iter().find(|other| overtakes(language, other, &rule.pattern, hole))
    {
        let fault = format!(
            "this context never applies while `{}` does, which is tried first",
            written(&first.pattern)
        );
        errors.warn(site, fault, "write `v` for what is evaluated before, or mark both `#[choice]` to allow either order");
    }
}

/// Whether an earlier context has its hole where `pattern` has any term at all.
fn overtakes(language: &Language, earlier: &Rule, pattern: &Tree, own: &Id) -> bool {
    let (Action::Context(hole), None) = (&earlier.action, &earlier.guard) else { return false };
    let is_plain =
        |id: &Id| id != own && pattern.metas().any(|it| it.id == *id && it.kind.is_empty());
    language.is_for(&earlier.pattern, pattern)
        && language.instances(&earlier.pattern, pattern).0.iter().any(|(_, bindings)| {
            bindings.get(hole).and_then(Tree::meta).is_some_and(|it| is_plain(&it.origin))
        })
}

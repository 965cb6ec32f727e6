//! The names in a core's templates, and what its rules do with binders.

use super::{Findings, Use};
use crate::model::definitions::{Condition, Guard};
use crate::model::errors::Errors;
use crate::model::kind::Kind;
use crate::model::language::{Action, Language, Rule, Template};
use crate::model::tree::{Mark, Meta, Tree, bindings};
use crate::symbolic::sight::{Neighbours, is_watched, seen_by_rust};
use std::cell::LazyCell;

/// Resolves the names in the new templates, and finds whether the core is open.
pub fn resolve_core(language: &mut Language, errors: &mut Errors) {
    let was_open = language.open;
    let resolved = |language: &Language, rules: &[Rule], is_function, errors: &mut Errors| {
        let one = |rule: &Rule| match language.defined.owns(rule) {
            true => resolve_rule(language, rule.clone(), is_function, errors),
            false => rule.clone(),
        };
        rules.iter().map(one).collect::<Vec<_>>()
    };
    language.rules = resolved(language, &language.rules, false, errors);
    language.defined.outer = resolved(language, &language.defined.outer, false, errors);
    language.defined.root = resolved(language, &language.defined.root, false, errors);
    for index in 0..language.defined.functions.len() {
        let clauses = resolved(language, &language.defined.functions[index].clauses, true, errors);
        language.defined.functions[index].clauses = clauses;
    }
    let mut contexts = std::mem::take(&mut language.defined.contexts);
    let frames = contexts.iter_mut().flat_map(|context| &mut context.frames);
    for frame in frames.filter(|frame| frame.layer == language.defined.layer) {
        let scope = frame.guard.scope();
        resolve_guard(language, &mut frame.guard, &scope, errors);
    }
    language.defined.contexts = contexts;
    // An inherited context has been judged already, and a later sugar of the same name binds nothing in it.
    let is_open = language
        .all_rules()
        .any(|rule| language.defined.owns(rule) && has_hole_under_a_binder(language, rule));
    language.open |= is_open;
    for index in 0..language.rules.len() {
        let (rule, around) = (&language.rules[index], Neighbours::of(&language.rules, index));
        let is_watched =
            matches!(rule.action, Action::Context(_)) && is_watched(language, rule, around);
        language.rules[index].facts.is_watched = is_watched;
    }
    if let Some(mut black_box) = language.black_box.take() {
        black_box.probe = language.resolve(&black_box.probe, &Tree::list(Vec::new()), errors).0;
        language.black_box = Some(black_box);
        language.open = has_open_values(language);
    }
    language.defined.opens = language.open && !was_open;
}

fn has_hole_under_a_binder(language: &Language, rule: &Rule) -> bool {
    let (Action::Context(hole), left) = (&rule.action, rule.left()) else { return false };
    let pattern = left.sample();
    let uses = language.follow(&pattern, pattern.site()).uses;
    // Nothing is known of what a context around the hole binds.
    pattern.metas().all(|meta| meta.id != *hole)
        || uses.iter().any(|found| found.meta.origin == *hole && !found.binders.is_empty())
}

fn resolve_guard(language: &Language, guard: &mut Guard, scope: &Tree, errors: &mut Errors) {
    for condition in &mut guard.conditions {
        if let Condition::Where { subject, .. } = condition {
            *subject = resolve_template(language, subject, scope, true, errors).0;
        }
    }
}

/// Like `Language::resolve`. Where any S-expression may stand, so may constants and the language's names.
fn resolve_template(
    language: &Language,
    template: &Template,
    scope: &Tree,
    is_loose: bool,
    errors: &mut Errors,
) -> (Template, Findings) {
    fn hide(tree: &Tree, is_loose: bool, leaves: &mut Vec<Tree>) -> Tree {
        let is_blank = matches!(tree, Tree::Mark(Mark::Tuple, items) if items.is_empty());
        if is_blank || is_loose && matches!(tree, Tree::Word(_) | Tree::Const(_)) {
            leaves.push(tree.clone());
            return Tree::Mark(Mark::Tuple, [].into());
        }
        let is_loose = match tree {
            Tree::Mark(Mark::Function(..) | Mark::Tuple, _) => true,
            Tree::Repeat(_) | Tree::Mark(Mark::Plug, _) => is_loose,
            _ => false,
        };
        let hidden = tree.splice_children(&mut |child| Some(vec![hide(child, is_loose, leaves)]));
        hidden.unwrap_or_else(|| tree.clone())
    }
    let mut leaves = Vec::new();
    let hidden = Template { tree: hide(&template.tree, is_loose, &mut leaves), ..template.clone() };
    let ((template, findings), mut leaves) =
        (language.resolve(&hidden, scope, errors), leaves.into_iter());
    let tree = template.tree.replace(|tree| match tree {
        Tree::Mark(Mark::Tuple, items) if items.is_empty() => leaves.next(),
        _ => None,
    });
    (Template { tree, ..template }, findings)
}

fn resolve_rule(
    language: &Language,
    mut rule: Rule,
    is_function: bool,
    errors: &mut Errors,
) -> Rule {
    let (left, scope) = (rule.left(), rule.left().scope());
    rule.guard.iter_mut().for_each(|guard| resolve_guard(language, guard, &scope, errors));
    let Action::Reduce(written) = &rule.action else { return rule };
    let (template, after) = resolve_template(language, written, &scope, is_function, errors);
    let before = LazyCell::new(|| {
        let pattern = left.sample();
        let arguments =
            || pattern.children().filter(|it| it.nodes().any(|part| part.meta().is_some()));
        let whole = is_function.then(|| Tree::Mark(Mark::Tuple, arguments().cloned().collect()));
        language.follow(whole.as_ref().unwrap_or(&pattern), pattern.site()).uses
    });
    // What a context or a side condition gives may have been under any binder.
    let is_known = |meta: &Meta| {
        let is_context = language.defined.context(&meta.name).is_some();
        !is_context && left.pattern.metas().any(|it| it.id == meta.origin)
    };
    let of = |meta: &Meta| Vec::from_iter(before.iter().filter(|it| it.meta.origin == meta.origin));
    for Use { meta, .. } in after.uses.iter().filter(|found| found.role == Mark::Assign) {
        let was = |role| of(meta).iter().any(|it| it.role == role);
        // Which variables get a cell is settled when a program is read, by its forms alone.
        if was(Mark::Bind) && !was(Mark::Assign) {
            let name = &meta.name;
            let fault =
                format!("`{name}` is assigned here, but the form that binds it does not say so");
            errors.add(meta.site, fault, format!("add `assigns {name}` to that form"));
        }
    }
    let is_over =
        |binder: &Meta, found: &Use| found.binders.iter().any(|it| it.origin == binder.origin);
    let is_moved = |found: &Use| {
        let is_new = |binder: &Meta| {
            binder.origin != found.meta.origin
                && !(is_known(&found.meta) && of(&found.meta).iter().all(|it| is_over(binder, it)))
        };
        found.role != Mark::Bind
            && !found.meta.kind.contains(Kind::DATA)
            && found.binders.iter().any(is_new)
    };
    let rebinds = |found: &Use| {
        found.role == Mark::Bind && found.binders.iter().any(|outer| outer.id == found.meta.id)
    };
    let is_free = |found: &Use| {
        let escapes = |was: &&Use| match was.role {
            Mark::Bind => found.role != Mark::Bind && !is_over(&was.meta, found),
            _ => was
                .binders
                .iter()
                .any(|binder| !is_over(binder, found) && binder.origin != found.meta.origin),
        };
        !is_known(&found.meta) || of(&found.meta).iter().any(escapes)
    };
    let is_open = |value: &Tree| {
        let is_bound = |meta: &Meta| {
            !is_known(meta)
                || of(meta).iter().any(|it| it.role == Mark::Bind || !it.binders.is_empty())
        };
        let inside = language.follow(value, written.site);
        let is_local = |tree: &Tree| matches!(tree, Tree::Name(name, site) if inside.is_free(*site) && !language.names.contains_key(name));
        value.nodes().any(|tree| matches!(tree, Tree::Mark(..)) || is_local(tree))
            || seen_by_rust(value).any(is_bound)
            || inside.uses.iter().any(is_free)
    };
    rule.facts.is_open =
        is_function || bindings(&written.tree).any(|binding| is_open(&binding.items[1]));
    rule.facts.freshens = after.uses.iter().any(is_moved);
    rule.facts.rebinds = after.uses.iter().any(rebinds);
    Rule { action: Action::Reduce(template), ..rule }
}

/// Whether a value must have a value under a binder, which only a step there can bring about.
fn has_open_values(language: &Language) -> bool {
    let patterns = language.values.iter().map(|value| &value.pattern);
    let mut uses = patterns.flat_map(|pattern| language.follow(pattern, pattern.site()).uses);
    uses.any(|found| found.meta.kind.implies(Kind::VALUE) && !found.binders.is_empty())
}

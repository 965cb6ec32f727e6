//! The rules of a `language!`: that each can apply, and what the machine must know of them.

use crate::errors::Errors;
use crate::kind::Kind;
use crate::language::{Action, Language, Rule};
use crate::notation::written;
use crate::scope::{Findings, Use};
use crate::symbolic::Edit;
use crate::tree::{Group, Id, Mark, Meta, Tree};
use std::cell::LazyCell;

impl Language {
    /// Resolves the names in the templates, and finds whether the core is open.
    pub fn resolve_core(&mut self, errors: &mut Errors) {
        for index in 0..self.rules.len() {
            let Rule { pattern, action, .. } = &self.rules[index];
            match action {
                Action::Context(hole) => {
                    let before = self.follow(pattern, pattern.site());
                    self.open |= before
                        .uses
                        .iter()
                        .any(|found| found.meta.origin == *hole && !found.binders.is_empty());
                }
                Action::Reduce(template) => {
                    let (template, after) = self.resolve(template, pattern, errors);
                    self.check_assigned(pattern, &after, errors);
                    self.open |= self.opens(pattern, &template.tree, &after);
                    self.rules[index].action = Action::Reduce(template);
                }
                Action::Stuck(_) => {}
            }
        }
        self.peeks = self.peeks();
        if let Some(mut black_box) = self.black_box.take() {
            black_box.probe = self.resolve(&black_box.probe, &Tree::list(Vec::new()), errors).0;
            self.black_box = Some(black_box);
            self.open = self.has_open_values();
        }
    }

    /// Which variables get a cell is settled when a program is read, by its forms alone.
    fn check_assigned(&self, pattern: &Tree, after: &Findings, errors: &mut Errors) {
        let before = LazyCell::new(|| self.follow(pattern, pattern.site()).uses);
        for Use { meta, .. } in after.uses.iter().filter(|found| found.role == Mark::Assign) {
            let was =
                |role| before.iter().any(|it| it.meta.origin == meta.origin && it.role == role);
            if was(Mark::Bind) && !was(Mark::Assign) {
                let name = &meta.name;
                let fault = format!(
                    "`{name}` is assigned here, but the form that binds it does not say so"
                );
                errors.add(meta.site, fault, format!("add `assigns {name}` to that form"));
            }
        }
    }

    /// Whether a reduction substitutes a term that may be open, or copies a binder into its own scope.
    fn opens(&self, pattern: &Tree, template: &Tree, after: &Findings) -> bool {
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
            let before = self.follow(pattern, pattern.site());
            let mut parts = values.iter().flat_map(|value| value.nodes());
            parts.any(|part| {
                matches!(part, Tree::Local(_))
                    || part.meta().is_some_and(|meta| is_bound(&meta.id, &before))
            })
        };
        after.uses.iter().any(rebinds) || !values.is_empty() && has_open_value()
    }

    fn peeks(&self) -> bool {
        self.rules.iter().enumerate().any(|(index, context)| {
            let Action::Context(hole) = &context.action else { return false };
            let mut earlier = self.rules[..index]
                .iter()
                .filter(|rule| self.is_for(&rule.pattern, &context.pattern));
            let looks = |edit: &Edit| edit.subjects().contains(&hole);
            earlier.any(|rule| {
                self.instances(&rule.pattern, &context.pattern)
                    .0
                    .iter()
                    .any(|(case, _)| case.edits.iter().any(looks))
            })
        })
    }

    pub fn check_core(&self, errors: &mut Errors) {
        for (index, form) in self.forms.iter().enumerate() {
            let earlier = self.forms[..index]
                .iter()
                .map(|form| &form.shape)
                .filter(|shape| self.is_for(shape, &form.shape));
            if let Some(shape) =
                earlier.into_iter().find(|shape| self.fit(shape, &form.shape).is_yes())
            {
                errors.add(
                    form.shape.site(),
                    "this form is declared already",
                    "remove it, or put the more specific shape first",
                );
                errors.note(shape.site(), "this shape fits all its terms");
            }
        }
        for value in self.values.iter().filter(|value| value.pattern.group().is_some()) {
            self.has_shape(&value.pattern, errors);
        }
        if let Some(black_box) = &self.black_box {
            self.check_black_box(black_box, errors);
        }
        for (index, rule) in self.rules.iter().enumerate() {
            if self.black_box.is_some() {
                errors.add(
                    rule.pattern.site(),
                    "a core with a `stepper` has no rules of its own",
                    "remove this rule, or the stepper",
                );
            } else if rule.pattern.meta().is_some() || self.has_shape(&rule.pattern, errors) {
                self.check_applies(rule, &self.rules[..index], errors);
                self.check_parts(rule, errors);
            }
        }
    }

    fn has_shape(&self, pattern: &Tree, errors: &mut Errors) -> bool {
        let shapes: Vec<_> = self
            .forms
            .iter()
            .map(|form| &form.shape)
            .filter(|shape| self.is_for(shape, pattern))
            .collect();
        let is_broken = pattern.head().is_some_and(|word| self.words[word.tag].broken);
        if is_broken || shapes.iter().any(|shape| !self.are_disjoint(shape, pattern)) {
            return true;
        }
        let named = self.forms.iter().filter(|form| {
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
    fn check_parts(&self, rule: &Rule, errors: &mut Errors) {
        match &rule.action {
            Action::Context(hole) => {
                let is_hole = |meta: &Meta| meta.id == *hole;
                let shapes = self.forms.iter().map(|form| &form.shape);
                let mut shapes = shapes.filter(|shape| self.is_for(shape, &rule.pattern));
                let is_expression = shapes.any(|shape| {
                    let (instances, unsure) = self.instances(shape, &rule.pattern);
                    let parts = instances.iter().flat_map(|(_, bindings)| bindings.all());
                    let mut around = parts.filter(|(_, part)| part.metas().any(is_hole));
                    let is_term = |id: &Id| {
                        shape
                            .metas()
                            .any(|it| it.id == *id && !it.kind.intersects(Kind::VAR | Kind::DATA))
                    };
                    unsure || around.any(|(id, _)| is_term(id))
                });
                let is_broken = rule.pattern.head().is_some_and(|word| self.words[word.tag].broken);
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
                let uses = self.follow(&rule.pattern, rule.pattern.site()).uses;
                for target in targets.into_iter().filter(|meta| !meta.kind.contains(Kind::VAR)) {
                    if uses.iter().any(|it| it.meta.origin == target.id && it.role == Mark::Expr) {
                        let name = &target.name;
                        let fault =
                            format!("`{name}` is not a variable, so it cannot be substituted");
                        errors.add(
                            target.site,
                            fault,
                            format!("add `binds {name} in …` to the form"),
                        );
                    }
                }
            }
            Action::Stuck(_) => {}
        }
    }

    fn check_applies(&self, rule: &Rule, earlier: &[Rule], errors: &mut Errors) {
        let site = rule.pattern.site();
        if rule.pattern.meta().is_none() && self.is_of_kind(&rule.pattern, Kind::VALUE).is_yes() {
            return errors.add(
                site,
                "this rule can never apply: all its terms are values",
                "remove it, or narrow the `value` rule",
            );
        }
        let sure = earlier.iter().filter(|other| other.guard.is_none()).map(|other| &other.pattern);
        let heads_agree = |other: &&Tree| other.head().is_none_or(|a| rule.pattern.has_head(a.tag));
        let patterns: Vec<_> =
            sure.filter(heads_agree).filter(|other| self.is_for(other, &rule.pattern)).collect();
        if let Some(last) = self.last_to_cover(&patterns, &rule.pattern) {
            errors.add(
                site,
                "this rule can never apply: earlier rules take all its terms",
                "rules are tried in order; put the more specific one first",
            );
            errors.note(last.site(), "this rule is tried first");
        }
    }
}

/// Each `x := v` of a template, as a group of two.
fn bindings(template: &Tree) -> impl Iterator<Item = &Group> {
    let substitutions =
        template.nodes().filter(|tree| matches!(tree, Tree::Mark(Mark::Substitute, _)));
    let bindings = substitutions.flat_map(|tree| tree.children().skip(1));
    bindings.filter_map(|binding| binding.nodes().find_map(Tree::group))
}

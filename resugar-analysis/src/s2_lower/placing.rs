//! Where a core's rule is tried: at its own form, around the term that evaluation has reached, at the root, or anywhere.

use super::Lower;
use crate::model::definitions::{Condition, Facts, Guard, any_items};
use crate::model::errors::Site;
use crate::model::kind::Kind;
use crate::model::language::{Action, Language, Rule, Value};
use crate::model::tree::{Id, Mark, Meta, Tree};
use crate::symbolic::{Edit, moved};

impl Language {
    pub(super) fn new_rule(&self, guard: Guard, action: Action, is_choice: bool) -> Rule {
        let facts = Facts { layer: self.defined.layer, is_choice, ..Facts::default() };
        let pattern = guard.widened();
        let guard = if is_choice { Some(guard) } else { guard.beyond_pattern() };
        Rule { pattern, guard, action, name: "".into(), quiet: false, facts }
    }

    /// Sorts the new rules, which follow the `inherited` ones, into their tables, and puts them first.
    pub(super) fn place_rules(&mut self, inherited: usize) {
        let new = self.rules.split_off(inherited);
        let is_context = |rule: &&Rule| matches!(rule.action, Action::Context(_));
        let contexts: Vec<_> =
            new.iter().chain(&self.rules).filter(is_context).map(|it| it.pattern.clone()).collect();
        let (mut triggers, mut own, mut outer, mut root) = (vec![], vec![], vec![], vec![]);
        for mut rule in new {
            let trigger = self.trigger(&mut rule, &contexts);
            let is_plugged =
                |it: &Guard| it.pattern.meta().is_some_and(|meta| meta.kind.is_empty());
            match (rule.guard.as_ref().is_some_and(is_plugged), trigger.is_some()) {
                (true, _) => root.push(rule),
                (_, true) => outer.push(rule),
                _ => own.push(rule),
            }
            triggers.extend(trigger);
        }
        self.rules.splice(..0, triggers.into_iter().chain(own));
        self.defined.outer.splice(..0, outer);
        self.defined.root.splice(..0, root);
    }

    /// If evaluation can lead to the hole of one of the rule's contexts, marks that, and gives the rule that
    /// sends the machine outwards from there.
    fn trigger(&self, rule: &mut Rule, contexts: &[Tree]) -> Option<Rule> {
        let pattern = &rule.pattern;
        let is_entered = pattern.meta().is_some()
            || contexts
                .iter()
                .any(|it| self.is_for(it, pattern) && !self.are_disjoint(it, pattern));
        let filler = rule.guard.as_mut()?.conditions.iter_mut().find_map(|condition| {
            let Condition::Plug { index, filler, reached, .. } = condition else { return None };
            let mut inner = filler.widened();
            // The `x` of `(let (x t) E[x])` is a variable because the first is.
            if let [Condition::Same(again, first)] = &filler.conditions[..]
                && self.is_binder(pattern, first)
            {
                inner = Edit::Test(again.id.clone(), Kind::VAR).apply(&inner)?;
            }
            let (root, is_redex) = match &inner {
                Tree::Meta(meta) => {
                    (meta.id.clone(), meta.kind == Kind::VAR && self.is_value(&inner).is_no())
                }
                Tree::Group(group) => (group.id.clone(), !self.is_value(&inner).is_yes()),
                _ => (Id::default(), self.is_of_kind(&inner, Kind::PENDING).is_yes()),
            };
            *reached = is_entered && is_redex && self.defined.contexts[*index].evaluates;
            reached.then(|| moved(&inner, &root, &Id::default()))
        })?;
        let filler = filler.replace(|tree| {
            tree.meta().map(|meta| Tree::Meta(Meta { origin: meta.id.clone(), ..meta.clone() }))
        });
        let guard = Some(Guard::plain(&filler));
        Some(Rule { guard, ..self.new_rule(Guard::plain(&filler), Action::Outer, false) })
    }

    fn is_binder(&self, pattern: &Tree, meta: &Meta) -> bool {
        let uses = self.follow(pattern, pattern.site()).uses;
        meta.kind == Kind::VAR
            || uses.iter().any(|it| it.meta.origin == meta.id && it.role == Mark::Bind)
    }

    /// `tree` with the metavariable `hole` pending, among any number of others if it is repeated.
    fn with_hole(&self, tree: &Tree, hole: &Id) -> Tree {
        let mut change = |tree: &Tree| match tree {
            Tree::Repeat(repeat) if hole.is_within(&repeat.drivers[0]) => {
                let others = || any_items(repeat.drivers[0].sibling(self.fresh()), repeat.site);
                Some(vec![others(), self.with_hole(&repeat.items[0], hole), others()])
            }
            Tree::Meta(meta) if meta.id == *hole => {
                Some(vec![Tree::Meta(Meta { kind: Kind::PENDING, ..meta.clone() })])
            }
            _ => None,
        };
        tree.splice(&mut change).swap_remove(0)
    }
}

impl Lower<'_> {
    /// `context anywhere;` makes each new reduction a choice, each expression of a new form a hole, and
    /// the normal forms values.
    pub(super) fn anywhere(&mut self, site: Site, inherited: usize) {
        let language = &mut *self.language;
        for rule in &mut language.rules[inherited..] {
            if matches!(rule.action, Action::Context(_)) {
                let fault = "`context anywhere` stands for every other context";
                self.errors.add(rule.pattern.site(), fault, "remove this one");
            } else if !rule.left().is_pure() {
                let fault =
                    "with `context anywhere`, patterns and guards must tell the normal forms";
                let help =
                    "test in a Rust guard, or write `#[choice]` contexts and the values yourself";
                self.errors.add(rule.pattern.site(), fault, help);
            }
            (rule.guard, rule.facts.is_choice) = (Some(rule.left()), true);
        }
        if language.forms.len() == language.defined.first_form || inherited > 0 {
            let fault = "`context anywhere` is for a core that has forms and inherits no rules";
            return self.errors.add(site, fault, "write a `#[choice] context` for each hole");
        }
        let redexes: Vec<_> = language.rules.iter().map(Rule::left).collect();
        for index in language.defined.first_form..language.forms.len() {
            let form = &language.forms[index];
            let marks = form.roles.iter().flat_map(Tree::nodes);
            let holes = marks.filter_map(|mark| match mark {
                Tree::Mark(Mark::Expr, parts) => Some(parts[0].meta()?.id.clone()),
                _ => None,
            });
            let (shape, holes) = (form.shape.clone(), holes.collect::<Vec<_>>());
            for hole in &holes {
                let guard = Guard::plain(&language.with_hole(&shape, hole));
                let rule = language.new_rule(guard, Action::Context(hole.clone()), true);
                language.rules.push(rule);
            }
            let values = holes.into_iter().map(|hole| Edit::Test(hole, Kind::VALUE));
            let pattern = Edit::All(values.collect()).apply(&shape).unwrap_or(shape);
            let is_rival = |it: &&Guard| language.is_for(&it.pattern, &pattern);
            let rivals: Vec<_> = redexes.iter().filter(is_rival).cloned().collect();
            let conditions =
                Vec::from_iter((!rivals.is_empty()).then_some(Condition::Unless(rivals)));
            if let Tree::Word(word) = &pattern {
                language.words[word.tag].value |=
                    redexes.iter().all(|it| !it.pattern.same(&pattern));
            }
            let guard = Guard { pattern: pattern.clone(), conditions }.beyond_pattern();
            language.values.push(Value { pattern, guard });
        }
    }
}

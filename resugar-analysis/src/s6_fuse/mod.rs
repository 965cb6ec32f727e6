//! Takes at compile time the hidden steps that follow an expansion, so that the terms between are
//! never built.
//!
//! Only steps without effects are taken. So wherever a test fails, generated code can forget them
//! and expand as usual.

use crate::model::definitions::Condition;
use crate::model::flags::Visibility;
use crate::model::kind::Kind;
use crate::model::language::{Action, Clause, Language, Rule, Template};
use crate::model::tree::{Id, Mark, Meta, Tree, ellipses_over};
use crate::s5_derive::Contexts;
use crate::symbolic::sight::{Neighbours, peeks};
use crate::symbolic::{Bindings, Edit, Fit, moved};

/// The runtime leaves room for this many below the step limit.
pub const MAX_STEPS: usize = 8;

/// Bounds the code for one clause.
const MAX_BRANCHES: usize = 16;

/// If the tests hold, then `rest`; if not, the next branch.
pub struct Branch {
    pub tests: Vec<Edit>,
    /// A rule's Rust code to call, its arguments, and the metavariable for its result.
    pub call: Option<(usize, Vec<Tree>, Id)>,
    /// The values that were substituted.
    pub substituted: Vec<Id>,
    pub rest: Rest,
}

pub enum Rest {
    Branches(Vec<Branch>),
    /// The term after `steps` reductions, the last of them by `rule`.
    Finish {
        term: Tree,
        steps: usize,
        rule: usize,
    },
    GiveUp,
}

/// The metavariables that a rule's Rust code needs, if its template is such code and that can be
/// called from outside.
pub fn parameters(rule: &Rule) -> Option<Vec<&Meta>> {
    let Action::Reduce(Template { tree: code @ Tree::Rust(rust, ..), .. }) = &rule.action else {
        return None;
    };
    let guard = rust_guard(rule)?;
    let mentions = |tree: &Tree, id: &Id| matches!(tree, Tree::Rust(_, metas, _) if metas.iter().any(|meta| meta.id == *id));
    let metas = rule
        .pattern
        .metas()
        .filter(|meta| guard.into_iter().chain([code]).any(|tree| mentions(tree, &meta.id)));
    let is_flat = rule.pattern.nodes().all(|tree| tree.repeat().is_none());
    (is_flat && !rust.has_effects).then(|| metas.collect())
}

/// A rule's guard in Rust, if it has one. `None` if the rule asks more than that.
pub fn rust_guard(rule: &Rule) -> Option<Option<&Tree>> {
    match rule
        .guard
        .as_ref()
        .map(|guard| (&guard.conditions[..], guard.pattern.same(&rule.pattern)))
    {
        None => Some(None),
        Some(([Condition::Rust(code)], true)) if !rule.facts.is_choice => Some(Some(code)),
        _ => None,
    }
}

pub fn fuse(language: &Language, clause: &Clause, contexts: &Contexts) -> Option<Branch> {
    let can_fail = |tree: &Tree| {
        matches!(tree, Tree::Rust(..))
            || crate::model::judgments::is_inferred(tree)
            || tree.repeat().is_some_and(|repeat| repeat.drivers.len() > 1)
    };
    let is_function = |tree: &Tree| {
        tree.group().is_some() && language.visibility(tree, false) == Visibility::Opaque
    };
    if language.open || clause.template.tree.nodes().any(|tree| can_fail(tree) || is_function(tree))
    {
        return None;
    }
    let known = contexts.otherwise.iter();
    let is_single = |id: &Id| {
        clause.pattern.metas().any(|meta| meta.id == *id)
            && ellipses_over(&clause.pattern, id).is_empty()
    };
    let tests: Vec<_> =
        known.filter(|edit| matches!(edit, Edit::Test(id, _) if is_single(id))).cloned().collect();
    let term = Edit::All(tests.clone()).apply(&clause.template.tree)?;
    let mut fusion = Fusion { language, template: &clause.template, fuel: MAX_BRANCHES };
    let rest = Rest::Branches(fusion.branches(&term, 0)?);
    Some(Branch { tests, call: None, substituted: Vec::new(), rest })
}

struct Fusion<'a> {
    language: &'a Language,
    template: &'a Template,
    fuel: usize,
}

impl Fusion<'_> {
    fn is_hidden(&self, term: &Tree) -> bool {
        let hides = || {
            self.template.expressions.contains(&term.site())
                && self.language.visibility(term, false) == Visibility::Hidden
        };
        term.group().is_some() && (hides() || term.children().any(|child| self.is_hidden(child)))
    }

    /// The ways in which a hidden term takes its next step.
    fn branches(&mut self, term: &Tree, steps: usize) -> Option<Vec<Branch>> {
        let mut branches = Vec::new();
        if steps < MAX_STEPS
            && self.is_hidden(term)
            && self.language.is_of_kind(term, Kind::PENDING).is_yes()
        {
            self.step(term, term, steps, &mut branches);
        }
        while branches.pop_if(|branch| matches!(branch.rest, Rest::GiveUp)).is_some() {}
        Some(branches).filter(|branches| !branches.is_empty())
    }

    /// Adds a branch for each rule that could apply to `focus`, up to one of which that cannot be said.
    fn step(
        &mut self,
        whole: &Tree,
        focus: &Tree,
        steps: usize,
        branches: &mut Vec<Branch>,
    ) -> Option<()> {
        let language = self.language;
        let is_sugar = language
            .clauses_for(focus)
            .iter()
            .any(|&index| !language.fit(&language.clauses[index].shape, focus).is_no());
        focus.group().filter(|_| !is_sugar)?;
        for (index, rule) in language
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| language.is_for(&rule.pattern, focus))
        {
            // The rule may have a sugar expand before it can tell whether it applies.
            let around = Neighbours::of(&language.rules, index);
            let is_rival = || rule.pattern.head().is_none_or(|word| focus.has_head(word.tag));
            if rule.facts.is_watched || is_rival() && peeks(language, &rule.left(), around) {
                return None;
            }
            if language.fit(&rule.pattern, focus).is_no() {
                continue;
            }
            let (tests, bindings) = self.tests(&rule.pattern, focus)?;
            if let Action::Context(hole) = &rule.action {
                let inner =
                    bindings.get(hole).filter(|_| tests.is_empty() && rule.guard.is_none())?;
                return self.step(whole, inner, steps, branches);
            }
            self.fuel = self.fuel.checked_sub(1)?;
            let is_last = tests.is_empty();
            let mut branch =
                Branch { tests, call: None, substituted: Vec::new(), rest: Rest::GiveUp };
            if let Some(result) = self.reduce(index, &bindings, &mut branch) {
                let term = whole.replace(|tree| {
                    (tree.group().is_some() && tree.site() == focus.site()).then(|| result.clone())
                });
                // A step that is shown must tell where it happened, which the machine takes to be at the sugar.
                let can_finish = whole.site() == focus.site() || self.is_hidden(&term);
                branch.rest = match self.branches(&term, steps + 1) {
                    Some(branches) => Rest::Branches(branches),
                    None if can_finish => Rest::Finish { term, steps: steps + 1, rule: index },
                    None => Rest::GiveUp,
                };
            }
            branches.push(branch);
            if is_last {
                break;
            }
        }
        Some(())
    }

    /// What makes a term match, if that is tests of single metavariables.
    fn tests(&self, pattern: &Tree, term: &Tree) -> Option<(Vec<Edit>, Bindings)> {
        let (mut term, mut tests) = (term.clone(), Vec::new());
        loop {
            let mut bindings = Bindings::default();
            let test = match self.language.bind(pattern, &term, &mut bindings) {
                Fit::Yes => return Some((tests, bindings)),
                Fit::Ask(question) if question.necessary => question.yes,
                _ => return None,
            };
            let test = match test {
                Edit::Refine(id, structure) if structure.group().is_some() => {
                    // Another copy would be built anew from the parts.
                    (term.metas().filter(|meta| meta.id == id).count() == 1).then_some(())?;
                    Edit::Refine(
                        id.clone(),
                        moved(&structure, &id, &Id::default().child(self.language.fresh())),
                    )
                }
                Edit::Refine(_, Tree::Const(_) | Tree::Word(_)) | Edit::Test(..) => test,
                _ => return None,
            };
            term = test.apply(&term)?;
            tests.push(test);
        }
    }

    /// The result of a rule that makes no group of its own.
    fn reduce(&self, index: usize, bindings: &Bindings, branch: &mut Branch) -> Option<Tree> {
        let rule = self.language.rules.get(index).filter(|rule| !rule.quiet)?;
        let is_atom = |tree: &&Tree| matches!(tree, Tree::Meta(_) | Tree::Const(_));
        if let Some(parameters) = parameters(rule) {
            let arguments =
                parameters.iter().map(|meta| bindings.get(&meta.id).filter(is_atom).cloned());
            let id = Id::default().child(self.language.fresh());
            branch.call = Some((index, arguments.collect::<Option<_>>()?, id.clone()));
            let (origin, name) = (id.clone(), "result".into());
            return Some(Tree::Meta(Meta {
                id,
                origin,
                name,
                kind: Kind::VALUE,
                site: self.template.site,
            }));
        }
        let (Action::Reduce(Template { tree, .. }), None) = (&rule.action, &rule.guard) else {
            return None;
        };
        match (tree, bindings.fill(std::slice::from_ref(tree))?.pop()?) {
            (Tree::Meta(_) | Tree::Const(_), result) => Some(result),
            (Tree::Mark(Mark::Substitute, written), Tree::Mark(_, parts))
                if written[0].meta().is_some() =>
            {
                let mut values = Vec::new();
                for binding in &parts[1..] {
                    let [Tree::Local(local), value] = &binding.group()?.items[..] else {
                        return None;
                    };
                    Some(value).filter(is_atom).filter(|_| !local.assigned && !local.rebound)?;
                    branch.substituted.extend(value.meta().map(|meta| meta.id.clone()));
                    values.push((local, value));
                }
                let value_of = |tree: &Tree| {
                    values
                        .iter()
                        .find(|(local, _)| matches!(tree, Tree::Local(other) if other == *local))
                };
                Some(parts[0].replace(|tree| Some(value_of(tree)?.1.clone())))
            }
            _ => None,
        }
    }
}

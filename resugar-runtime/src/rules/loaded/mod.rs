//! Sugars that are added at run time. They pass the same analysis as those of `sugar!`,
//! and this module interprets the result where `resugar-macros` would generate code for it.

mod back;
mod matching;
mod statics;
mod template;

pub(crate) use back::WayBack;
pub(crate) use statics::{expansion_of, interned};

use super::{Named, Next, Rule, RuleKind, Rules, Stepper, Way};
use crate::scope::Roles;
use crate::term::matching::key;
use crate::term::{Term, Word, probe};
use matching::Found;
use resugar_analysis::model::errors::Errors;
use resugar_analysis::model::flags::Visibility;
use resugar_analysis::model::language::{Clause, Language};
use resugar_analysis::model::tree::{Id, Tree};
use resugar_analysis::s1_syntax::Item;
use resugar_analysis::s5_derive::{Arm, Derived, Outcome, Sweep, sweep};
use resugar_analysis::s7_table::{Row, RowKind, suggested_shapes, table};
use rustc_hash::FxHashMap;
use std::borrow::BorrowMut;
use std::rc::Rc;
use template::Template;

/// One text of rules, over those that were loaded before it.
pub(crate) struct Loaded {
    pub(crate) parent: Option<Rc<dyn BorrowMut<Loaded>>>,
    pub(crate) language: Language,
    /// Whether these are the macros of a program.
    pub(super) are_macros: bool,
    sites: Errors,
    pub(crate) derived: Derived,
    pub(crate) words: Vec<&'static Word>,
    pub(super) shapes: Vec<(usize, String)>,
    by_key: FxHashMap<u32, Vec<Prepared>>,
}

struct Prepared {
    index: usize,
    named: &'static Named,
    strict: Vec<(Tree, Action)>,
    derived: Vec<(Tree, Action)>,
    template: Template,
    /// Whether the expansion is a function, which prints as the use that made it.
    is_labelled: bool,
    /// Only the first clause of a shape has them.
    roles: Option<Template>,
}

/// What an arm answers.
enum Action {
    Stop,
    Inside(Id),
    Sweep(Id, u8),
    SweepParts(Id),
    Through(Template, WayBack),
}

impl Rules {
    /// The analysis of all its rules, and a list for the errors of more, whose sites are new to it.
    pub(crate) fn analysis(&self) -> (Language, Errors) {
        match self.loaded_layers().next() {
            Some(loaded) => (loaded.language.clone(), loaded.sites.clone()),
            None => statics::inherited(self.compiled),
        }
    }

    /// These rules with the sugars of `items` on top, unless `errors` has any in the end.
    pub(crate) fn with_sugars(
        &self,
        parent: Language,
        items: &[(Item, bool)],
        errors: &mut Errors,
    ) -> Option<Rules> {
        let (language, derived) = resugar_analysis::sugars(parent, items, errors);
        (errors.count() == 0).then_some(())?;
        let mut sites = errors.clone();
        sites.warnings.clear();
        let mut by_key: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for index in language.own_clauses() {
            let key = language.clauses[index].pattern.key()?;
            by_key.entry(key).or_default().push(Prepared::new(&language, &derived, index));
        }
        let words = (language.first_word..language.words.len())
            .map(|index| statics::word(&language, index, false))
            .collect();
        let (parent, shapes) = (self.loaded.clone(), suggested_shapes(&language));
        let loaded =
            Loaded { parent, language, are_macros: false, sites, derived, words, shapes, by_key };
        let mut notation = (*self.notation).clone();
        notation
            .barred
            .extend(loaded.words.iter().map(|word| word.text).filter(|text| text.contains('|')));
        Some(Rules { loaded: Some(Rc::new(loaded)), notation: notation.into(), ..self.clone() })
    }

    /// The latest first.
    pub(crate) fn loaded_layers(&self) -> impl Iterator<Item = &Loaded> {
        layers(&self.loaded)
    }
}

fn layers(latest: &Option<Rc<dyn BorrowMut<Loaded>>>) -> impl Iterator<Item = &Loaded> {
    let layers = std::iter::successors(latest.as_deref(), |it| (*it).borrow().parent.as_deref());
    layers.map(|it| it.borrow())
}

/// The `step` function of a language that has loaded sugars.
pub(super) fn step(term: &Term, stepper: &mut Stepper) -> Option<Next> {
    let (first, key) = (stepper.layer.loaded.clone(), key(term));
    for loaded in layers(&first) {
        let Some(clauses) = key.and_then(|key| loaded.by_key.get(&key)) else { continue };
        if let Some(answer) =
            clauses.iter().find_map(|clause| loaded.try_clause(clause, term, stepper))
        {
            return answer;
        } else if !loaded.shares(&clauses[0]) {
            return Some(Next::NoRule);
        }
    }
    (stepper.layer.compiled.step)(term, stepper)
}

impl Loaded {
    fn clauses_for(&self, term: &Term) -> impl Iterator<Item = (&Prepared, &Clause)> {
        let prepared = key(term).and_then(|key| self.by_key.get(&key)).into_iter().flatten();
        prepared.map(|it| (it, &self.language.clauses[it.index]))
    }

    /// Whether a term that fits none of a sugar's clauses may be one of the extended language.
    fn shares(&self, first: &Prepared) -> bool {
        let clause = &self.language.clauses[first.index];
        clause.tag < self.language.first_word || self.language.may_apply(&clause.pattern)
    }

    fn has_no_rival(&self, clause: &Clause, term: &Term) -> bool {
        clause
            .rivals
            .iter()
            .all(|&rival| Found::of(&self.language.clauses[rival].shape, term).is_none())
    }

    /// `None` if the clause is not for this term.
    fn try_clause(
        &self,
        prepared: &Prepared,
        term: &Term,
        stepper: &mut Stepper,
    ) -> Option<Option<Next>> {
        let clause = &self.language.clauses[prepared.index];
        if !prepared.strict.is_empty()
            && self.has_no_rival(clause, term)
            && let Some(answer) = try_arms(&prepared.strict, clause, term, stepper)
        {
            return Some(answer);
        }
        let mut found = Found::of(&clause.pattern, term)?;
        if stepper.is_lazy()
            && let Some(answer) = try_arms(&prepared.derived, clause, term, stepper)
        {
            return Some(answer);
        } else if stepper.is_looking() {
            return Some(Some(Next::Here));
        }
        Some(prepared.template.build(&mut found, stepper).and_then(|result| {
            let result = if prepared.is_labelled { stepper.label(result, term) } else { result };
            if let Some(journal) = stepper.effects.journal.as_mut().filter(|_| self.are_macros) {
                (!probe::gives_up()).then(|| journal.expand(term, &result));
            }
            stepper.reduce(prepared.named, result)
        }))
    }

    pub(super) fn is_own_sugar(&self, term: &Term) -> bool {
        self.clauses_for(term)
            .any(|(_, clause)| clause.roles.is_some() && Found::of(&clause.shape, term).is_some())
    }

    /// Whether the term fits a shape. `None` leaves that to the extended language.
    pub(super) fn roles(&self, term: &Term, roles: &mut Roles) -> Option<bool> {
        for (prepared, clause) in self.clauses_for(term) {
            let fits =
                |index: usize| Found::of(&self.language.clauses[index].pattern, term).is_some();
            if let Some(template) = &prepared.roles
                && let Some(mut found) = Found::of(&clause.shape, term)
                && (self.has_no_rival(clause, term)
                    || self.language.class(prepared.index).into_iter().any(fits))
            {
                match &clause.eager {
                    Some(eager) => roles.eager(eager.is_chosen),
                    None => roles.lazy(),
                }
                template.tell(&mut found, roles);
                return Some(true);
            }
        }
        self.clauses_for(term).next().filter(|(first, _)| !self.shares(first)).map(|_| false)
    }

    pub(crate) fn rules(&self) -> Vec<Rule> {
        let rule = |Row { sugar, is_hidden, kind, text }| {
            let kind = match kind {
                RowKind::Context => RuleKind::Context,
                RowKind::Reduction => RuleKind::Reduction,
                RowKind::Scope => RuleKind::Scope,
                RowKind::Typing => RuleKind::Typing,
            };
            Rule::new(interned(&sugar), is_hidden, kind, interned(&text))
        };
        table(&self.language, &self.derived).into_iter().map(rule).collect()
    }
}

/// The answer of the first arm that matches, unless that is to stop.
fn try_arms(
    arms: &[(Tree, Action)],
    clause: &Clause,
    term: &Term,
    stepper: &mut Stepper,
) -> Option<Option<Next>> {
    let (found, action) =
        arms.iter().find_map(|(pattern, action)| Some((Found::of(pattern, term)?, action)))?;
    Some(match action {
        Action::Stop => return None,
        Action::Sweep(hole, last) => stepper.sweep(found.path(hole)[0], *last),
        Action::SweepParts(hole) => stepper.sweep_parts(&found.path(hole)),
        Action::Inside(hole) => stepper.at_path(found.path(hole)),
        Action::Through(part, map) => {
            let inner = part.build(&mut Found::again(&clause.pattern, term)?, stepper);
            inner.and_then(|inner| stepper.through_by(inner, Way::Loaded(map.clone())))
        }
    })
}

impl Prepared {
    fn new(language: &Language, derived: &Derived, index: usize) -> Prepared {
        let clause = &language.clauses[index];
        let arms = |arms: &[Arm]| {
            let arms = Vec::from_iter(arms.iter().filter(|arm| !arm.is_implied));
            let action = |(index, arm): (usize, &Arm)| {
                let earlier = arms[..index]
                    .iter()
                    .filter(|arm| !arm.is_shortcut)
                    .map(|arm| (&arm.pattern, false));
                let action = match &arm.outcome {
                    Outcome::Stop => Action::Stop,
                    Outcome::Hole(hole) => match sweep(language, &arm.pattern, earlier)
                        .filter(|_| clause.rivals.is_empty())
                    {
                        Some(Sweep::Items(last)) => Action::Sweep(hole.clone(), last),
                        Some(Sweep::Parts) => Action::SweepParts(hole.clone()),
                        None => Action::Inside(hole.clone()),
                    },
                    Outcome::Through(part) => Action::Through(
                        Template::of_part(language, clause, part),
                        back::map(clause, part),
                    ),
                };
                (arm.pattern.clone(), action)
            };
            arms.iter().copied().enumerate().map(action).collect()
        };
        let (word, tree, contexts) =
            (&language.words[clause.tag], &clause.template.tree, &derived[&index]);
        let roles = clause.roles.as_ref().filter(|_| !clause.is_special);
        Prepared {
            index,
            named: expansion_of(&word.text),
            strict: arms(&contexts.strict),
            derived: arms(&contexts.derived),
            template: Template::of_clause(language, clause),
            is_labelled: !word.hidden
                && tree.group().is_some()
                && language.visibility(tree, false) == Visibility::Opaque,
            roles: roles.map(|roles| Template::of_roles(language, clause, roles)),
        }
    }
}

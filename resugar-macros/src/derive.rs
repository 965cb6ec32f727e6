//! The paper's `getRules`: finds where a template's next step is by running the core's contexts over it.

use crate::kind::{Classes, Kind};
use crate::language::{Action, Arm, Clause, Contexts, Language, Outcome, Rule};
use crate::order::MAX_NESTING;
use crate::symbolic::{Case, Choice, Edit};
use crate::tree::{Id, Meta, Tree, ellipses_over};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A clause with more cases than this is looked through at run time.
const MAX_CASES: usize = 150;

/// The same for a clause that has to be looked through in some of its cases anyway.
const MAX_CASES_IF_UNSURE: usize = 8;

/// How often an expansion holds an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Held {
    Once,
    /// It depends on the length of another argument.
    Varies,
}

/// The arguments that a step can be taken in: the expressions that the template may hold exactly once.
pub fn steppable(clause: &Clause) -> BTreeMap<Id, Held> {
    fn count<'a>(
        tree: &'a Tree,
        depth: usize,
        counts: &mut BTreeMap<&'a Id, (usize, usize)>,
        pattern: &Tree,
    ) {
        if let Tree::Meta(meta) = tree {
            let (sure, maybe) = counts.entry(&meta.id).or_default();
            let is_own = depth == ellipses_over(pattern, &meta.id).len();
            *if is_own { sure } else { maybe } += 1;
        }
        let depth = depth + usize::from(tree.repeat().is_some());
        tree.children().for_each(|child| count(child, depth, counts, pattern));
    }
    let mut counts = BTreeMap::new();
    count(&clause.template.tree, 0, &mut counts, &clause.pattern);
    let is_expression =
        |meta: &&Meta| !meta.kind.intersects(Kind::VAR | Kind::DATA) && !clause.is_closed(&meta.id);
    let held = clause.pattern.metas().filter(is_expression).filter_map(|meta| {
        match counts.get(&meta.id)? {
            (1, 0) => Some((meta.id.clone(), Held::Once)),
            (0 | 1, _) => Some((meta.id.clone(), Held::Varies)),
            _ => None,
        }
    });
    held.collect()
}

/// An arm of a form or sugar that a template uses.
#[derive(Clone)]
pub struct Callee {
    pub pattern: Tree,
    /// `None` if it takes more than the pattern to tell.
    pub outcome: Option<Outcome>,
}

/// The pattern of any term that is still to be evaluated.
pub fn pending() -> Tree {
    let id = Id::default();
    Tree::Meta(Meta {
        origin: id.clone(),
        id,
        name: "C".into(),
        kind: Kind::PENDING,
        site: Default::default(),
    })
}

impl Language {
    pub fn derive_contexts(&mut self) {
        for index in self.components().into_iter().flat_map(|(clauses, _)| clauses) {
            self.contexts_of(index, &mut Vec::new());
        }
    }

    /// `None` for a clause that is being derived, which a recursive sugar comes back to.
    fn contexts_of(&mut self, index: usize, active: &mut Vec<usize>) -> Option<Rc<Contexts>> {
        if self.clauses[index].contexts.is_none()
            && !active.contains(&index)
            && active.len() < MAX_NESTING
        {
            active.push(index);
            let clause = &self.clauses[index];
            let (start, held) =
                (Case::new(&clause.pattern, &clause.template.tree), steppable(clause));
            let mut derivation = Derivation { language: self, active, held, arms: Vec::new() };
            derivation.template(start);
            let (arms, held) = (derivation.arms, derivation.held);
            active.pop();
            let strict = self.new_strict_arms(index);
            let mut contexts = self.simplify(arms, strict, &held);
            self.fold(index, &mut contexts.derived);
            self.clauses[index].contexts = Some(Rc::new(contexts));
        }
        self.clauses[index].contexts.clone()
    }

    /// The clause's strict arms, unless an earlier clause of its shape has had those positions evaluated.
    fn new_strict_arms(&self, index: usize) -> Vec<Arm> {
        let clause = &self.clauses[index];
        let covers =
            |other: usize| clause.strict.iter().all(|id| self.clauses[other].strict.contains(id));
        let mut earlier = self.class(clause.leader).into_iter().filter(|&other| other < index);
        if earlier.any(covers) { Vec::new() } else { self.strict_arms(clause) }
    }

    /// One arm for each strict position, from left to right.
    pub fn strict_arms(&self, clause: &Clause) -> Vec<Arm> {
        let values =
            Edit::All(clause.strict.iter().map(|id| Edit::Test(id.clone(), Kind::VALUE)).collect());
        let Some(evaluated) = values.apply(&clause.shape) else { return Vec::new() };
        let cases = self.cases(&[&evaluated], Case::new(&clause.shape, &clause.shape));
        let arms = cases.into_iter().filter_map(|(Case { pattern, edits, .. }, _)| {
            let hole = pattern.metas().find(|meta| meta.kind.contains(Kind::PENDING))?.id.clone();
            Some(Arm { pattern, outcome: Outcome::Hole(hole), edits, is_shortcut: false })
        });
        arms.collect()
    }

    /// The core's rules for a term, up to its last context.
    pub fn core_arms(&self, term: &Tree) -> Vec<Callee> {
        let rules: Vec<_> =
            self.rules.iter().filter(|rule| self.is_for(&rule.pattern, term)).collect();
        let count = rules
            .iter()
            .rposition(|rule| matches!(rule.action, Action::Context(_)))
            .map_or(0, |last| last + 1);
        // A reduction matters only if it takes terms from a later context.
        let shields = |(index, rule): &(usize, &&Rule)| {
            let mut contexts = rules[*index..count]
                .iter()
                .filter(|later| matches!(later.action, Action::Context(_)));
            matches!(rule.action, Action::Context(_))
                || contexts.any(|later| !self.are_disjoint(&later.pattern, &rule.pattern))
        };
        let arms = rules[..count].iter().enumerate().filter(shields).map(|(_, rule)| {
            let outcome = if let Action::Context(hole) = &rule.action {
                Outcome::Hole(hole.clone())
            } else {
                Outcome::Stop
            };
            Callee {
                pattern: rule.pattern.clone(),
                outcome: rule.guard.is_none().then_some(outcome),
            }
        });
        arms.collect()
    }

    /// Drops the arms that change nothing, and spares a look through arguments that are all values.
    fn simplify(&self, arms: Vec<Arm>, strict: Vec<Arm>, held: &BTreeMap<Id, Held>) -> Contexts {
        let is_stop = |arm: &Arm| matches!(arm.outcome, Outcome::Stop);
        let (mut kept, mut dropped): (Vec<Arm>, Vec<Arm>) = Default::default();
        for arm in arms.into_iter().rev() {
            let shields =
                |later: &Arm| !is_stop(later) && !self.are_disjoint(&later.pattern, &arm.pattern);
            let next =
                kept.iter().rev().find(|later| !self.are_disjoint(&later.pattern, &arm.pattern));
            if is_stop(&arm) && !kept.iter().any(shields) {
                dropped.push(arm);
            } else if !next.is_some_and(|next| {
                same_outcome(next, &arm) && self.fit(&next.pattern, &arm.pattern).is_yes()
            }) {
                kept.push(arm);
            }
        }
        let mut derived = Vec::new();
        for arm in kept.into_iter().rev() {
            if let Outcome::Through(part) = &arm.outcome {
                let is_inside = |meta: &&Meta| {
                    held.contains_key(&meta.origin)
                        && part.metas().any(|used| used.id == meta.origin)
                };
                let tests = arm
                    .pattern
                    .metas()
                    .filter(is_inside)
                    .map(|meta| Edit::Test(meta.id.clone(), Kind::VALUE));
                let values = Edit::All(tests.collect());
                let pattern = values
                    .apply(&arm.pattern)
                    .filter(|pattern| pattern.metas().all(|meta| !meta.kind.classes().is_empty()));
                let edits = arm.edits.iter().cloned().chain([values]).collect();
                derived.extend(pattern.map(|pattern| Arm {
                    pattern,
                    outcome: Outcome::Stop,
                    edits,
                    is_shortcut: true,
                }));
            }
            derived.push(arm);
        }
        // The last case is the widest, unless the cases part ways on the length of an ellipsis.
        let widest = dropped.first().filter(|last| {
            dropped.iter().all(|arm| self.fit(&last.pattern, &arm.pattern).is_yes())
        });
        let is_whole = derived.iter().all(|arm| !matches!(arm.outcome, Outcome::Through(_)));
        Contexts {
            strict,
            otherwise: widest.filter(|_| is_whole).map(|arm| arm.edits.clone()).unwrap_or_default(),
            derived,
        }
    }
}

fn same_outcome(a: &Arm, b: &Arm) -> bool {
    match (&a.outcome, &b.outcome) {
        (Outcome::Hole(a), Outcome::Hole(b)) => a == b,
        (Outcome::Through(a), Outcome::Through(b)) => a.site() == b.site(),
        _ => false,
    }
}

struct Derivation<'a> {
    language: &'a mut Language,
    active: &'a mut Vec<usize>,
    held: BTreeMap<Id, Held>,
    arms: Vec<Arm>,
}

impl Derivation<'_> {
    fn template(&mut self, start: Case) {
        let template = start.focus.clone();
        if template.meta().is_some() || !self.can_step_in(&template) {
            return;
        }
        let whole = Callee { pattern: pending(), outcome: Some(Outcome::Hole(Id::default())) };
        self.choose(&[whole], start.clone(), &template);
        let is_unsure = self.arms.iter().any(|arm| matches!(arm.outcome, Outcome::Through(_)));
        if self.arms.len() > if is_unsure { MAX_CASES_IF_UNSURE } else { MAX_CASES } {
            let holes = self.arms.iter().take_while(|arm| matches!(arm.outcome, Outcome::Hole(_)));
            self.arms.truncate(holes.count().min(MAX_CASES_IF_UNSURE));
            self.emit(start, Outcome::Through(template));
        }
    }

    fn can_step_in(&self, term: &Tree) -> bool {
        term.metas().any(|meta| {
            self.held.contains_key(&meta.origin) && !Classes::VALUES.contains(meta.kind.classes())
        })
    }

    fn emit(&mut self, case: Case, outcome: Outcome) {
        self.arms.push(Arm {
            pattern: case.pattern,
            outcome,
            edits: case.edits,
            is_shortcut: false,
        });
    }

    /// The next step is somewhere in the focus. `part` is the smallest part of the template, as
    /// written, that is known to hold the focus.
    fn step_in(&mut self, case: Case, part: &Tree) {
        let part = unrepeated(part, &case.focus).unwrap_or(part);
        match &case.focus {
            focus if !self.can_step_in(focus) => self.emit(case, Outcome::Stop),
            Tree::Meta(meta)
                if self.held[&meta.origin] == Held::Once && !is_tail(&case.pattern, meta) =>
            {
                let hole = Outcome::Hole(meta.id.clone());
                self.emit(case, hole);
            }
            focus @ Tree::Group(_) if self.language.black_box.is_none() => {
                let callees = self.callees(focus);
                self.choose(&callees, case, part);
            }
            _ => self.emit(case, Outcome::Through(part.clone())),
        }
    }

    fn choose(&mut self, callees: &[Callee], case: Case, part: &Tree) {
        let patterns: Vec<_> = callees.iter().map(|callee| &callee.pattern).collect();
        for (case, choice) in self.language.cases(&patterns, case) {
            match choice {
                _ if self.arms.len() > MAX_CASES => return,
                Choice::Pattern(index, bindings) => match &callees[index].outcome {
                    Some(Outcome::Hole(hole)) if let Some(focus) = bindings.get(hole) => {
                        self.step_in(Case { focus: focus.clone(), ..case }, part);
                    }
                    Some(Outcome::Stop) => self.emit(case, Outcome::Stop),
                    _ => self.unsure(case, part),
                },
                Choice::None => self.emit(case, Outcome::Stop),
                Choice::Unknown => self.unsure(case, part),
            }
        }
    }

    fn unsure(&mut self, case: Case, part: &Tree) {
        let outcome = if self.can_step_in(&case.focus) {
            Outcome::Through(part.clone())
        } else {
            Outcome::Stop
        };
        self.emit(case, outcome);
    }

    /// The arms that decide a term's next step, in the order that generated code tries them.
    fn callees(&mut self, term: &Tree) -> Vec<Callee> {
        let mut callees = Vec::new();
        for index in self.language.clauses_for(term) {
            if self.language.fit(&self.language.clauses[index].shape, term).is_no() {
                continue;
            }
            let contexts = self.language.contexts_of(index, self.active);
            let clause = &self.language.clauses[index];
            let arms = |arms: &[Arm], sure: bool| -> Vec<_> {
                arms.iter()
                    .map(|arm| Callee {
                        pattern: arm.pattern.clone(),
                        outcome: sure.then(|| arm.outcome.clone()),
                    })
                    .collect()
            };
            callees.extend(arms(&self.language.strict_arms(clause), clause.rivals.is_empty()));
            callees.extend(
                contexts
                    .iter()
                    .flat_map(|contexts| arms(&contexts.derived, clause.guard.is_none())),
            );
            // Expanding is a step, and not one inside an argument.
            let expands = contexts.is_some()
                || steppable(clause).is_empty()
                || clause.template.tree.meta().is_some();
            callees.push(Callee {
                pattern: clause.pattern.clone(),
                outcome: (expands && clause.guard.is_none()).then_some(Outcome::Stop),
            });
        }
        callees.extend(self.language.core_arms(term));
        while callees.pop_if(|callee| matches!(callee.outcome, Some(Outcome::Stop))).is_some() {}
        callees
    }
}

/// The group of the template that `focus` came from, unless that is under an ellipsis.
fn unrepeated<'a>(part: &'a Tree, focus: &Tree) -> Option<&'a Tree> {
    part.group()?;
    if focus.group().is_some() && part.site() == focus.site() {
        return Some(part);
    }
    part.children().find_map(|child| unrepeated(child, focus))
}

pub fn is_tail(pattern: &Tree, meta: &Meta) -> bool {
    pattern.tails().any(|tail| tail.id == meta.id)
}

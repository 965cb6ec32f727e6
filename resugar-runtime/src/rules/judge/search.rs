//! The search for a derivation: depth first, with the rules in the order written.
//!
//! It finds one answer at a time and keeps no continuation. A later answer is found by searching
//! again and passing over the earlier ones, which only happens where rules overlap.

use super::blame::{Cause, Failure};
use super::derivation::Proof;
use super::environment::Environments;
use super::fill::Record;
use super::spots::{Spot, Spots};
use super::sugars::Obligation;
use super::unknowns::{Unknowns, has_unknown, is_same};
use super::{Goal, Inference, Judgment, TYPING, Terms, identity};
use crate::rules::{Rules, Stepper};
use crate::term::{Sort, Term, matching::key};
use crate::{Limit, Limits, deep};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// About the stack that one goal takes.
const GOAL_BYTES: usize = if cfg!(debug_assertions) { 8192 } else { 1536 };

/// The most answers that are remembered at once, and the size of the largest that is resolved for that.
const REMEMBERED: usize = 1 << 18;
const RESOLVED: u32 = 256;

/// The most derivations that are remembered with one answer.
const PROOFS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Only the outputs.
    Answer,
    /// The derivation, or what is to blame.
    Explain,
    /// The types that stand for the holes.
    Fill,
}

pub(crate) struct Search {
    pub(super) layer: Rules,
    pub(super) purpose: Purpose,
    pub(super) judgments: Vec<&'static Judgment>,
    pub(super) typing: Option<usize>,
    /// Each judgment's rules, and whether a later one may fit the same inputs.
    rules: Rc<[Vec<(&'static Inference, bool)>]>,
    pub(crate) unknowns: Unknowns,
    pub(super) environments: Environments,
    pub(super) spots: Spots,
    /// The innermost subject that the program's author wrote.
    pub(super) within: Option<Spot>,
    /// The derivations that wait for their conclusion.
    pub(super) proofs: Vec<Rc<Proof>>,
    pub(super) records: Vec<Record>,
    pub(super) expansions: Vec<Rc<Term>>,
    /// While a sugar's rule is worked out: its arguments, which are not looked into.
    pub(super) deferred: Option<Vec<Obligation>>,
    /// Whether a choice was made that knowing those arguments' types might have changed.
    pub(super) has_guessed: bool,
    /// Whether the subject is a redex, which may hold one closed value under any number of binders.
    pub(super) is_running: bool,
    pub(super) memory: FxHashMap<(usize, usize, usize), Remembered>,
    /// Counts the times that something learnt was taken back.
    epoch: u64,
    pub(super) limits: Limits,
    depth: usize,
    goals: u64,
    stopwatch: crate::Stopwatch,
}

/// A judgment with its inputs, and how many of its answers to pass over.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub(super) judgment: usize,
    pub(super) inputs: &'a [&'a Term],
    pub(super) spot: Option<Spot>,
    pub(super) skip: usize,
}

#[derive(Clone)]
pub(super) struct Answer {
    pub(super) outputs: Terms,
    /// Whether there may be another.
    pub(super) more: bool,
}

/// A failure has a cause only if the search explains itself.
pub(super) type Outcome = Result<Answer, Option<Rc<Failure>>>;

pub(super) struct Remembered {
    inputs: Terms,
    outcome: Outcome,
    proofs: Vec<Rc<Proof>>,
    /// Set if it rests on something that may be taken back.
    epoch: Option<u64>,
}

/// A state to go back to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark {
    pub(super) unknowns: usize,
    pub(super) proofs: usize,
    records: usize,
    deferred: usize,
}

impl Search {
    pub(crate) fn new(layer: &Rules, limits: Limits, purpose: Purpose) -> Search {
        let judgments: Vec<_> = layer.judgings().flat_map(|judging| judging.judgments).collect();
        let mut rules = vec![Vec::<(&Inference, bool)>::new(); judgments.len()];
        // An extension's own rules come first, as its reductions do.
        for judging in layer.judgings() {
            let inherited = std::mem::replace(&mut rules, vec![Vec::new(); judgments.len()]);
            for rule in judging.rules {
                let overlaps =
                    inherited[rule.judgment].iter().any(|(later, _)| later.key == rule.key);
                rules[rule.judgment].push((rule, rule.overlaps || overlaps));
            }
            rules.iter_mut().zip(inherited).for_each(|(own, inherited)| own.extend(inherited));
        }
        Search {
            layer: layer.clone(),
            purpose,
            typing: judgments.iter().position(|judgment| judgment.name == TYPING),
            judgments,
            rules: rules.into(),
            unknowns: Unknowns::new(layer),
            environments: Environments::default(),
            spots: Spots::default(),
            within: None,
            proofs: Vec::new(),
            records: Vec::new(),
            expansions: Vec::new(),
            deferred: None,
            has_guessed: false,
            is_running: false,
            memory: FxHashMap::default(),
            epoch: 0,
            limits,
            depth: 0,
            goals: 0,
            stopwatch: crate::Stopwatch::default(),
        }
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark {
            unknowns: self.unknowns.mark(),
            proofs: self.proofs.len(),
            records: self.records.len(),
            deferred: self.deferred.as_ref().map_or(0, Vec::len),
        }
    }

    pub(crate) fn undo(&mut self, mark: Mark) {
        let forgets = mark.unknowns < self.unknowns.mark() || mark.records < self.records.len();
        self.epoch += u64::from(forgets);
        self.unknowns.undo(mark.unknowns);
        self.proofs.truncate(mark.proofs);
        self.records.truncate(mark.records);
        self.deferred.iter_mut().for_each(|deferred| deferred.truncate(mark.deferred));
    }

    pub(super) fn question<'a>(&self, judgment: usize, inputs: &'a [&'a Term]) -> Question<'a> {
        let spot = self.judgments[judgment].subject.and_then(|at| self.spots.of(inputs[at]));
        Question { judgment, inputs, spot, skip: 0 }
    }

    pub(super) fn subject<'a>(&self, question: Question<'a>) -> Option<&'a Term> {
        Some(question.inputs[self.judgments[question.judgment].subject?])
    }

    /// `None` if a limit was passed, which is then the stepper's fault.
    pub(super) fn solve(&mut self, question: Question, stepper: &mut Stepper) -> Option<Outcome> {
        if let Some(answer) = self.defer(question).map(Ok).or_else(|| self.recall(question)) {
            return Some(answer);
        }
        self.spend(stepper)?;
        let (within, mark) = (self.within, self.mark());
        (self.within, self.depth) = (question.spot.or(within), self.depth + 1);
        let outcome = deep(|| self.solve_anew(question, stepper));
        (self.within, self.depth) = (within, self.depth - 1);
        let mut outcome = outcome?;
        self.remember(question, &mut outcome, mark);
        Some(outcome)
    }

    fn spend(&mut self, stepper: &mut Stepper) -> Option<()> {
        self.goals += 1;
        let Limits { steps, depth, time, .. } = self.limits;
        match stepper.effects.reserve(self.depth * GOAL_BYTES) {
            Err(fault) => stepper.fail(fault),
            _ if self.goals > steps => stepper.fail(Limit::Steps(steps)),
            _ if self.depth > depth => stepper.fail(Limit::Depth(depth)),
            _ if self.goals.is_multiple_of(1024)
                && let Err(limit) = self.stopwatch.check(time) =>
            {
                stepper.fail(limit)
            }
            _ => Some(()),
        }
    }

    pub(super) fn solve_anew(
        &mut self,
        question: Question,
        stepper: &mut Stepper,
    ) -> Option<Outcome> {
        let (subject, rules) = (self.subject(question), self.rules.clone());
        let (key, is_sugar) =
            (subject.and_then(key), subject.is_some_and(|it| self.layer.is_sugar(it)));
        let fits = |(rule, _): &&(&Inference, bool)| {
            rule.is_derived == is_sugar && (rule.key.is_none() || rule.key == key)
        };
        // Rules for different shapes all fit an unknown.
        let is_open = subject.is_none() && question.inputs.iter().any(|it| has_unknown(it));
        self.has_guessed |= is_open;
        let mut goal = Goal::new(self, question);
        for &(rule, overlaps) in rules[question.judgment].iter().filter(fits) {
            if let Some(answer) = goal.try_rule(rule, overlaps || is_open, stepper)? {
                return Some(Ok(answer));
            } else if stepper.has_seen_sugar() {
                let term = stepper.expose(subject?, &mut 0)?;
                return self.solve_instead(question, term, &[], None, stepper);
            }
        }
        Some(match goal.end() {
            None if is_sugar => return self.expand(question, stepper),
            None => {
                let sugar = subject.and_then(Term::head).filter(|word| word.sort == Sort::Sugar);
                Err(self.failure(question.spot, |_| {
                    sugar.map_or(Cause::NoRule, |it| Cause::Misshapen(it.text))
                }))
            }
            Some(failure) if question.spot.is_some_and(|spot| self.spots.has_expanded(spot)) => {
                Err(self.reconsider(question, failure, stepper)?)
            }
            Some(failure) => Err(failure),
        })
    }

    pub(super) fn memory_key(&self, question: Question) -> Option<(usize, usize, usize)> {
        let subject =
            self.subject(question).filter(|it| it.node().is_some() && self.deferred.is_none())?;
        Some((question.judgment, identity(subject), question.skip))
    }

    /// Rules that start with the same premise, and templates that hold an argument twice, ask twice.
    fn recall(&mut self, question: Question) -> Option<Outcome> {
        let known = self.memory.get(&self.memory_key(question)?)?;
        let is_closed = self.is_running && self.subject(question)?.summary().2 == 0;
        let is_alike =
            is_closed || known.inputs.iter().zip(question.inputs).all(|(a, b)| is_same(a, b));
        (is_alike && known.epoch.is_none_or(|epoch| epoch == self.epoch)).then_some(())?;
        self.proofs.extend(known.proofs.iter().cloned());
        Some(known.outcome.clone())
    }

    fn remember(&mut self, question: Question, outcome: &mut Outcome, mark: Mark) {
        let is_open = question.inputs.iter().any(|it| has_unknown(it));
        let is_settled = match outcome {
            Ok(Answer { outputs, .. }) => outputs.iter_mut().all(|output| {
                if has_unknown(output) && output.summary().1 <= RESOLVED {
                    *output = self.unknowns.resolve(output);
                }
                !has_unknown(output)
            }),
            Err(_) => !is_open,
        };
        if is_settled {
            self.keep(question, outcome, mark, is_open || self.purpose == Purpose::Fill);
        }
    }

    pub(super) fn keep(
        &mut self,
        question: Question,
        outcome: &Outcome,
        mark: Mark,
        may_lapse: bool,
    ) {
        // A recursive sugar passes on the derivations of all its arguments, which each level would copy.
        let key = self.memory_key(question).filter(|_| self.proofs.len() - mark.proofs <= PROOFS);
        let Some(key) = key else { return };
        if self.memory.len() >= REMEMBERED {
            self.memory.clear();
        }
        let inputs = question.inputs.iter().map(|&input| input.clone()).collect();
        let (proofs, epoch) =
            (self.proofs[mark.proofs..].to_vec(), may_lapse.then_some(self.epoch));
        self.memory.insert(key, Remembered { inputs, outcome: outcome.clone(), proofs, epoch });
    }
}

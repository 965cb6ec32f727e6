//! What the generated function of an inference rule is given. Its public methods are for that code.

use super::blame::{Cause, Failure};
use super::fill::Record;
use super::search::{Answer, Mark, Question};
use super::spots::Spot;
use super::unknowns::{has_unknown, is_hole, mapped, unknown};
use super::{Inference, Purpose, Search, Terms, address};
use crate::halt::theirs;
use crate::rules::{RuleResult, Stepper};
use crate::term::Term;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

pub struct Goal<'a> {
    pub(super) search: &'a mut Search,
    pub(super) question: Question<'a>,
    start: Mark,
    answer: Option<Answer>,
    /// The premises of the rule at hand that have been passed, and the last written term among them.
    pub(super) passed: usize,
    pub(super) latest: Option<Spot>,
    /// Whether the inputs have fitted any rule's conclusion.
    has_begun: bool,
    /// The failure of the rule that passed the most premises.
    failure: Option<(usize, Rc<Failure>)>,
    /// The subject's data with unknowns for its holes, by address.
    opened: Vec<(usize, Term)>,
}

impl<'a> Goal<'a> {
    pub(super) fn new(search: &'a mut Search, question: Question<'a>) -> Goal<'a> {
        let (start, opened) = (search.mark(), Vec::new());
        let (answer, latest, failure) = (None, None, None);
        Goal {
            search,
            question,
            start,
            answer,
            passed: 0,
            latest,
            has_begun: false,
            failure,
            opened,
        }
    }

    /// `more` tells whether a later rule may give another answer.
    pub(super) fn try_rule(
        &mut self,
        rule: &'static Inference,
        more: bool,
        stepper: &mut Stepper,
    ) -> Option<Option<Answer>> {
        (self.passed, self.latest) = (0, None);
        self.opened.clear();
        if (rule.run)(self, stepper).is_none() {
            // An error from Rust code, or a metafunction without a clause, only fails the rule.
            let fault = stepper.fault.take_if(|fault| fault.is_stuck())?;
            self.fail(self.question.spot, |_| Cause::Message(fault.reason()));
        }
        let Some(mut answer) = self.answer.take() else {
            self.search.undo(self.start);
            return Some(None);
        };
        let tells_nothing =
            answer.outputs.is_empty() && !self.question.inputs.iter().any(|it| has_unknown(it));
        answer.more = (answer.more || more) && !tells_nothing;
        self.search.has_guessed |= answer.more;
        self.search.prove(rule.name, self.question, &answer.outputs, self.start);
        Some(Some(answer))
    }

    /// Why the rules failed, unless none fitted.
    pub(super) fn end(self) -> Option<Option<Rc<Failure>>> {
        self.has_begun.then(|| self.failure.map(|(_, failure)| failure))
    }

    pub(super) fn fail(&mut self, at: Option<Spot>, cause: impl FnOnce(&Search) -> Cause) {
        let failure = self.search.failure(at, cause);
        self.offer(failure);
    }

    pub(super) fn offer(&mut self, failure: Option<Rc<Failure>>) {
        if let Some(failure) = failure
            && self.failure.as_ref().is_none_or(|(passed, _)| *passed < self.passed)
        {
            self.failure = Some((self.passed, failure));
        }
    }

    #[inline]
    pub fn input(&self, index: usize) -> &'a Term {
        self.question.inputs[index]
    }

    /// An input for a pattern to match. Unknowns in it first take on the pattern's `shape`.
    pub fn narrow(&mut self, index: usize, shape: Term) -> Term {
        let input = self.input(index);
        if has_unknown(input) {
            self.search.unknowns.unify(input, &shape);
        }
        self.resolve(input)
    }

    /// The inputs fit the rule's conclusion.
    pub fn begin(&mut self) {
        self.has_begun = true;
    }

    /// Whether this is the answer that is wanted. `more` tells whether a premise may have another.
    pub fn conclude<const N: usize>(&mut self, outputs: [Term; N], more: bool) -> bool {
        match self.question.skip.checked_sub(1) {
            Some(fewer) => self.question.skip = fewer,
            None => self.answer = Some(Answer { outputs: Terms::from_iter(outputs), more }),
        }
        self.answer.is_some()
    }

    pub fn fresh() -> Term {
        unknown()
    }

    pub fn resolve(&self, term: &Term) -> Term {
        self.search.unknowns.resolve(term)
    }

    pub(super) fn unify(&mut self, a: &Term, b: &Term) -> bool {
        self.search.unknowns.unify(a, b)
    }

    /// `A != B`: whether no values for their unknowns could make them equal.
    pub(super) fn differ(&mut self, a: &Term, b: &Term) -> bool {
        let mark = self.search.unknowns.mark();
        let are_equal = self.unify(a, b);
        self.search.unknowns.undo(mark);
        !are_equal
    }

    pub fn extend(&mut self, environment: &Term, entries: &Term) -> Term {
        let environments = &mut self.search.environments;
        entries.items().fold(environment.clone(), |older, entry| environments.extend(&older, entry))
    }

    /// Data of the subject, with an unknown for each `_` in it.
    pub fn open(&mut self, data: &Term) -> Term {
        if let Some((_, opened)) = self.opened.iter().find(|(other, _)| *other == address(data)) {
            return opened.clone();
        }
        if !has_hole(data) {
            return data.clone();
        }
        let opened = self.without_holes(data);
        self.opened.push((address(data), opened.clone()));
        if let (Purpose::Fill, Some(subject)) =
            (self.search.purpose, self.search.subject(self.question))
        {
            let (key, _owner) = (super::identity(data), subject.clone());
            self.search.records.push(Record {
                key,
                _owner,
                result: Rc::new(opened.clone()),
                is_expansion: false,
            });
        }
        opened
    }

    fn without_holes(&self, data: &Term) -> Term {
        match data.node() {
            None if is_hole(data) => unknown(),
            Some(_) => mapped(data, &self.search.layer, |item| self.without_holes(item)),
            None => data.clone(),
        }
    }
}

fn has_hole(data: &Term) -> bool {
    is_hole(data) || data.node().is_some() && crate::deep(|| data.children().any(has_hole))
}

/// The stepper of an inference rule, whose Rust code may give a term that is no expression.
pub struct Loose<'a>(pub &'a mut Stepper);

impl Loose<'_> {
    pub fn rust<R: RuleResult>(&mut self, code: impl FnOnce() -> R) -> Option<Term> {
        match theirs(code).into_term() {
            Ok(term) if has_unknown(&term) => Some(term),
            Ok(term) => Some(self.0.admit(term.clone()).unwrap_or(term)),
            Err(fault) => self.0.fail(fault),
        }
    }
}

impl Deref for Loose<'_> {
    type Target = Stepper;

    fn deref(&self) -> &Stepper {
        self.0
    }
}

impl DerefMut for Loose<'_> {
    fn deref_mut(&mut self) -> &mut Stepper {
        self.0
    }
}

//! Judges a sugar by its expansion, and works out the rule of one use to tell what is to blame.

use super::blame::{Cause, Failure};
use super::fill::Record;
use super::search::{Answer, Outcome, Question};
use super::spots::Spot;
use super::unknowns::{is_same, unknown};
use super::{Purpose, Search, Terms, identity};
use crate::Fault;
use crate::halt::catching;
use crate::rules::{Mode, Next, Stepper};
use crate::term::Term;
use resugar_analysis::model::sorted::sort_by_key;
use smallvec::SmallVec;
use std::mem;
use std::rc::Rc;

/// Starts the names of the variables that stand for terms which are yet to be generated.
pub(crate) const GAP: &str = "□";

/// A template's `(typeof t)`.
pub(crate) struct Asked {
    pub(super) unknown: Term,
    term: Term,
    identity: usize,
}

/// An argument whose type was taken on trust.
pub(crate) struct Obligation {
    pub(crate) inputs: Terms,
    pub(crate) output: Term,
    spot: Option<Spot>,
}

impl Stepper {
    pub fn type_of(&mut self, term: &Term) -> Term {
        let unknown = unknown();
        self.asked.push(Asked {
            unknown: unknown.clone(),
            term: term.clone(),
            identity: identity(term),
        });
        unknown
    }

    /// One level of a sugar, and what its template asks.
    fn expansion(&mut self, sugar: &Term) -> Result<(Term, Vec<Asked>), Fault> {
        let was_judging = mem::replace(&mut self.is_judging, true);
        let next = self.ask(sugar, Mode::Expand);
        self.is_judging = was_judging;
        let (next, asked) = (next?, mem::take(&mut self.asked));
        if next == Next::Reduced {
            return Ok((mem::take(&mut self.result), asked));
        }
        Err(match self.path_of(next).and_then(|path| sugar.at(&path)) {
            Some(_) => Fault::new(format_args!(
                "`{}` needs a value before it can expand",
                sugar.sugar_name()
            )),
            None => Fault::no_rule(sugar),
        })
    }
}

impl Search {
    pub(super) fn expand(&mut self, question: Question, stepper: &mut Stepper) -> Option<Outcome> {
        let sugar = self.subject(question)?;
        let (expansion, asked) = match stepper.expansion(sugar) {
            Ok(expansion) => expansion,
            Err(fault) if fault.is_stuck() => {
                return Some(Err(self.failure(question.spot, |_| Cause::Message(fault.reason()))));
            }
            Err(fault) => return stepper.fail(fault),
        };
        let twin =
            self.spots.twin(sugar).and_then(|twin| catching(|| stepper.expansion(twin)).ok()?.ok());
        self.solve_instead(question, expansion, &asked, twin.map(|(twin, _)| twin), stepper)
    }

    /// Judges the subject by what it is once a sugar in it has expanded.
    pub(super) fn solve_instead(
        &mut self,
        question: Question,
        expansion: Term,
        asked: &[Asked],
        twin: Option<Term>,
        stepper: &mut Stepper,
    ) -> Option<Outcome> {
        let (sugar, start, expansion) = (self.subject(question)?, self.mark(), Rc::new(expansion));
        twin.inspect(|twin| self.spots.follow(&expansion, twin));
        if self.purpose == Purpose::Explain {
            self.spots.add_expansion(&expansion);
        }
        if self.purpose != Purpose::Answer {
            // Spots go by address, so what is taken back must stay too.
            self.expansions.push(expansion.clone());
        }
        if self.purpose == Purpose::Fill {
            self.records.push(Record {
                key: identity(sugar),
                _owner: sugar.clone(),
                result: expansion.clone(),
                is_expansion: true,
            });
        }
        let outcome = self.solve_expansion(question, &expansion, asked, stepper)?;
        Some(match outcome {
            Ok(answer) => {
                self.prove(sugar.sugar_name(), question, &answer.outputs, start);
                Ok(answer)
            }
            Err(failure) => {
                self.undo(start);
                Err(self.reconsider(question, failure, stepper)?)
            }
        })
    }

    /// The types that a template asks for are found first, where the sugar stands.
    pub(super) fn solve_expansion(
        &mut self,
        question: Question,
        expansion: &Term,
        asked: &[Asked],
        stepper: &mut Stepper,
    ) -> Option<Outcome> {
        let at = self.judgments[question.judgment].subject?;
        let about = |subject| {
            let mut inputs: SmallVec<[&Term; 2]> = question.inputs.into();
            inputs[at] = subject;
            inputs
        };
        let mut keys = Vec::new();
        for asked in
            asked.iter().filter(|_| Some(question.judgment) == self.typing).collect::<Vec<_>>()
        {
            let (inputs, mark) = (about(&asked.term), self.mark());
            let part = Question {
                inputs: &inputs,
                spot: self.spots.at(asked.identity),
                skip: 0,
                ..question
            };
            let outcome = self.solve(part, stepper)?;
            let Ok(answer) = &outcome else { return Some(outcome) };
            self.unknowns.unify(&asked.unknown, &answer.outputs[0]);
            // The argument has this type in the expansion too, with the same unknowns.
            self.keep(part, &outcome, mark, true);
            keys.extend(self.memory_key(part));
        }
        let inputs = about(expansion);
        let whole = Question { skip: question.skip, ..self.question(question.judgment, &inputs) };
        let outcome = self.solve(whole, stepper);
        keys.iter().for_each(|key| _ = self.memory.remove(key));
        outcome
    }

    /// An unknown type for an argument, if arguments are taken on trust.
    pub(super) fn defer(&mut self, question: Question) -> Option<Answer> {
        let is_gap = self.deferred.is_some()
            && self.subject(question)?.as_symbol().is_some_and(|name| name.starts_with(GAP));
        let is_argument =
            Some(question.judgment) == self.typing && (is_gap || question.spot.is_some());
        let deferred = self.deferred.as_mut().filter(|_| is_argument)?;
        let is_alike = |other: &&Obligation| {
            other.spot == question.spot
                && other.inputs.iter().zip(question.inputs).all(|(a, b)| is_same(a, b))
        };
        // An argument that is asked about again was so a moment ago.
        let output = deferred.iter().rev().take(16).find(is_alike).map(|it| it.output.clone());
        let output = output.unwrap_or_else(|| {
            let (inputs, output) =
                (question.inputs.iter().map(|&it| it.clone()).collect(), unknown());
            deferred.push(Obligation { inputs, output: output.clone(), spot: question.spot });
            output
        });
        Some(Answer { outputs: Terms::from_iter([output]), more: false })
    }

    /// The type of a term, given those of its arguments.
    pub(super) fn rule_of(
        &mut self,
        question: Question,
        stepper: &mut Stepper,
    ) -> Option<Option<(Term, Vec<Obligation>)>> {
        (self.deferred, self.has_guessed) = (Some(Vec::new()), false);
        let outcome = self.solve_anew(question, stepper);
        let obligations = self.deferred.take()?;
        Some(outcome?.ok().map(|answer| (answer.outputs[0].clone(), obligations)))
    }

    /// The expansion of `(And #t 1)` fails at its own `#f`. What the template needs of the arguments,
    /// checked in the order that they were written in, fails at the `1`.
    pub(super) fn reconsider(
        &mut self,
        question: Question,
        first: Option<Rc<Failure>>,
        stepper: &mut Stepper,
    ) -> Option<Option<Rc<Failure>>> {
        let is_typing = Some(question.judgment) == self.typing && question.skip == 0;
        let is_own = first.as_ref().is_some_and(|it| it.within == question.spot);
        if !is_typing || !is_own || question.spot.is_none() || self.deferred.is_some() {
            return Some(first);
        }
        let start = self.mark();
        let rule = self.rule_of(question, stepper)?.filter(|_| !self.has_guessed);
        let (mut obligations, mut failure) = (rule.map(|rule| rule.1).unwrap_or_default(), None);
        sort_by_key(&mut obligations, |obligation| obligation.spot);
        for Obligation { inputs, output, spot } in &obligations {
            let inputs: SmallVec<[&Term; 2]> = inputs.iter().collect();
            failure =
                match self.solve(Question { inputs: &inputs, spot: *spot, ..question }, stepper)? {
                    Ok(answer) if self.unknowns.unify(output, &answer.outputs[0]) => continue,
                    Ok(answer) => self
                        .failure(*spot, |search| search.mismatch(output, &answer.outputs[0], true)),
                    Err(failure) => failure,
                };
            break;
        }
        self.undo(start);
        Some(failure.or(first))
    }
}

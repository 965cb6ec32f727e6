//! A premise as generated code sees it: a source of answers, to loop over.

use super::blame::Cause;
use super::search::{Answer, Mark, Question};
use super::{Goal, Relation, Terms};
use crate::rules::Stepper;
use crate::term::Term;
use smallvec::SmallVec;
use std::borrow::Cow;

/// One instance of a premise. One that an ellipsis follows has several.
pub struct Row<'a> {
    /// A term of the program is borrowed, since its address tells where it was written.
    inputs: SmallVec<[Cow<'a, Term>; 2]>,
    /// What is known of each output beforehand.
    expected: SmallVec<[Option<Term>; 1]>,
    mark: Mark,
    /// How many answers it has given, and the last.
    count: usize,
    answer: Option<Answer>,
}

impl<'a> Row<'a> {
    pub fn new<const N: usize, const M: usize>(
        inputs: [Cow<'a, Term>; N],
        expected: [Option<Term>; M],
    ) -> Row<'a> {
        let (inputs, expected) = (inputs.into_iter().collect(), expected.into_iter().collect());
        Row { inputs, expected, mark: Mark::default(), count: 0, answer: None }
    }
}

pub struct Premise<'a> {
    relation: Relation,
    text: &'static str,
    rows: Vec<Row<'a>>,
    /// The premises before it in its rule, once it has been asked.
    after: Option<usize>,
}

impl<'a> Premise<'a> {
    pub fn new(relation: Relation, text: &'static str) -> Premise<'a> {
        Premise { relation, text, rows: Vec::new(), after: None }
    }

    pub fn push(&mut self, row: Row<'a>) {
        self.rows.push(row);
    }

    pub fn has_more(&self) -> bool {
        self.rows.iter().any(|row| row.answer.as_ref().is_some_and(|answer| answer.more))
    }

    /// Finds the next way for all rows to hold. The last row changes fastest.
    pub fn advance(&mut self, goal: &mut Goal, stepper: &mut Stepper) -> Option<bool> {
        let (mut at, mut is_new) =
            if self.after.is_none() { (0, true) } else { (self.rows.len(), false) };
        let after = *self.after.get_or_insert(goal.passed);
        loop {
            if is_new && at == self.rows.len() {
                goal.passed = after + at;
                return Some(true);
            }
            if is_new {
                let row = &mut self.rows[at];
                (row.mark, row.count, row.answer) = (goal.search.mark(), 0, None);
            } else if let Some(earlier) = at.checked_sub(1) {
                at = earlier;
            } else {
                return Some(false);
            }
            goal.passed = after + at;
            is_new = self.rows[at].advance(self.relation, self.text, goal, stepper)?;
            at += usize::from(is_new);
        }
    }

    /// An output of a premise without an ellipsis.
    pub fn output(&self, index: usize) -> Term {
        self.rows[0].outputs()[index].clone()
    }

    /// That output of each row.
    pub fn column(&self, index: usize) -> Term {
        Term::join(
            self.rows.iter().map(|row| row.outputs()[index].clone()).collect(),
            Term::default(),
            0,
        )
    }

    /// The output `found` does not match its pattern, which reads `pattern`.
    pub fn reject(&self, goal: &mut Goal, pattern: &'static str, found: &Term) {
        let is_typing =
            matches!(self.relation, Relation::Judgment(index) if Some(index) == goal.search.typing);
        goal.passed = self.after.unwrap_or(0);
        goal.fail(goal.latest, |search| Cause::Mismatch {
            expected: search.layer.notation.restate(pattern).into(),
            found: search.unknowns.named(found).brief(),
            is_type: is_typing && self.rows.len() == 1,
        });
    }
}

impl Row<'_> {
    fn outputs(&self) -> &[Term] {
        self.answer.as_ref().map_or(&[], |answer| &answer.outputs)
    }

    fn advance(
        &mut self,
        relation: Relation,
        text: &str,
        goal: &mut Goal,
        stepper: &mut Stepper,
    ) -> Option<bool> {
        let inputs: SmallVec<[&Term; 2]> = self.inputs.iter().map(|input| &**input).collect();
        while self.answer.as_ref().is_none_or(|answer| answer.more) {
            goal.search.undo(self.mark);
            let answer = match relation {
                Relation::Judgment(judgment) => {
                    let question =
                        Question { skip: self.count, ..goal.search.question(judgment, &inputs) };
                    goal.ask(question, stepper)?
                }
                _ => goal
                    .built_in(relation, text, &inputs)
                    .map(|outputs| Answer { outputs, more: false }),
            };
            let Some(answer) = answer else { break };
            let mut pairs = self.expected.iter().zip(&answer.outputs);
            let misfit = pairs.find(|(expected, found)| {
                expected.as_ref().is_some_and(|it| !goal.unify(it, found))
            });
            let fits = misfit.is_none();
            if let Some((Some(expected), found)) = misfit {
                let is_type = matches!(relation, Relation::Judgment(index) if Some(index) == goal.search.typing);
                goal.fail(goal.latest, |search| search.mismatch(expected, found, is_type));
            }
            (self.count, self.answer) = (self.count + 1, Some(answer));
            if fits {
                return Some(true);
            }
        }
        Some(false)
    }
}

impl Goal<'_> {
    fn built_in(&mut self, relation: Relation, text: &str, inputs: &[&Term]) -> Option<Terms> {
        self.search.has_guessed |= relation == Relation::Generalize;
        let output = match (relation, inputs) {
            (Relation::Equation, &[term]) => term.clone(),
            (Relation::Lookup, [key, environment]) => self.look_up(key, environment)?,
            (Relation::Fresh, _) => Goal::fresh(),
            (Relation::Generalize, [term, environment]) => {
                self.search.unknowns.generalize(term, environment)
            }
            (Relation::Instantiate, [scheme]) => self.search.unknowns.instantiate(scheme),
            (Relation::Differ, [a, b]) if self.differ(a, b) => return Some(Terms::new()),
            (Relation::Holds, [result]) if result.as_bool() == Some(true) => {
                return Some(Terms::new());
            }
            _ => {
                self.fail(self.latest, |_| Cause::Unmet(format!("its premise `{text}` to hold")));
                return None;
            }
        };
        Some(Terms::from_iter([output]))
    }

    fn look_up(&mut self, key: &Term, environment: &Term) -> Option<Term> {
        // The environment of a variable is not resolved: that would take a walk over it.
        let table = if environment.is_group() { environment } else { &self.resolve(environment) };
        let found = self.search.environments.lookup(table, key);
        if found.is_none() {
            let is_subject =
                self.search.subject(self.question).is_some_and(|it| std::ptr::eq(it, key));
            self.fail(
                if is_subject { self.question.spot } else { self.search.spots.of(key) },
                |search| Cause::Missing {
                    key: key.brief(),
                    table: (!is_subject).then(|| search.unknowns.named(table).brief()),
                },
            );
        }
        found
    }

    fn ask(&mut self, question: Question, stepper: &mut Stepper) -> Option<Option<Answer>> {
        let has_subject = self.search.subject(question).is_some();
        if has_subject {
            self.latest = question.spot;
        }
        match self.search.solve(question, stepper)? {
            Ok(answer) => return Some(Some(answer)),
            Err(_) if question.skip > 0 => {}
            Err(failure) if has_subject => self.offer(failure),
            Err(_) => self.fail(self.latest, |search| Cause::Unmet(search.statement(question))),
        }
        Some(None)
    }
}

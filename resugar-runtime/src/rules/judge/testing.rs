//! What random testing asks of the typing judgment.

use super::sugars::Obligation;
use super::unknowns::{is_hole, mapped, unknown};
use super::{Search, Terms};
use crate::rules::Stepper;
use crate::term::Term;

/// The name of the judgment by which a step may make a type smaller.
const SUBTYPING: &str = "subtype";

impl Search {
    /// The inputs of the typing judgment for a whole program, with `()` for the subject.
    pub(crate) fn empty_inputs(&self) -> Terms {
        self.typing
            .iter()
            .flat_map(|&typing| vec![Term::default(); self.judgments[typing].inputs])
            .collect()
    }

    pub(crate) fn subject_of<'a>(&self, inputs: &'a Terms) -> Option<&'a Term> {
        inputs.get(self.judgments[self.typing?].subject?)
    }

    /// What must hold of the gaps in `term` for it to have the type `expected` in place of the subject of `inputs`.
    pub(crate) fn demands(
        &mut self,
        inputs: &Terms,
        term: &Term,
        expected: &Term,
        stepper: &mut Stepper,
    ) -> Option<Vec<Obligation>> {
        let (typing, mut inputs) = (self.typing?, Vec::from_iter(inputs));
        inputs[self.judgments[typing].subject?] = term;
        let rule = self.rule_of(self.question(typing, &inputs), stepper);
        stepper.fault = None;
        let (found, obligations) = rule??;
        self.unknowns.unify(expected, &found).then_some(obligations)
    }

    /// A copy with a new unknown for each `_`, which `unknowns` gets too.
    pub(crate) fn with_unknowns(&self, term: &Term, unknowns: &mut Vec<Term>) -> Term {
        match term.node() {
            Some(_) => mapped(term, &self.layer, |item| self.with_unknowns(item, unknowns)),
            None if is_hole(term) => unknowns.push_mut(unknown()).clone(),
            None => term.clone(),
        }
    }

    /// Whether a closed term has the type `expected`, or one below it. `None` at a limit.
    pub(crate) fn has_type(
        &mut self,
        term: &Term,
        expected: &Term,
        stepper: &mut Stepper,
    ) -> Option<bool> {
        let (typing, empty) = (self.typing?, Term::default());
        let inputs = self.judgments[typing].about(term, &empty);
        let subtyping = self.judgments.iter().position(|it| it.name == SUBTYPING && it.inputs == 2);
        for skip in 0.. {
            let mark = self.mark();
            let Ok(answer) = self.solve(
                super::search::Question { skip, ..self.question(typing, &inputs) },
                stepper,
            )?
            else {
                break;
            };
            let both = [&answer.outputs[0], expected];
            if self.unknowns.unify(both[0], both[1])
                || subtyping.is_some()
                    && self.solve(self.question(subtyping?, &both), stepper)?.is_ok()
            {
                return Some(true);
            }
            self.undo(mark);
        }
        Some(false)
    }
}

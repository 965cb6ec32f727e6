//! Asks a judgment from outside: for its outputs, for a derivation, or for why there is none.

use super::search::Question;
use super::spots::Spots;
use super::{Derivation, Purpose, Search};
use crate::halt::catching;
use crate::rules::{Rules, Stepper};
use crate::term::Term;
use crate::{Halt, Limit, Limits, TypeError};

/// What asking a judgment gives, unless it passes a limit.
pub(crate) enum Verdict {
    /// With a derivation if the search explains itself, and whether there may be another answer.
    Holds { outputs: Vec<Term>, derivation: Option<Derivation>, more: bool },
    /// With the path of the term at fault in the subject.
    Fails(TypeError, Vec<usize>),
}

/// The answer after the first `skip`. `as_written` is the text of the subject, if sugars in that have expanded.
pub(crate) fn ask(
    layer: &Rules,
    limits: Limits,
    purpose: Purpose,
    judgment: usize,
    inputs: &[&Term],
    as_written: Option<&Term>,
    skip: usize,
) -> Result<Verdict, Halt> {
    let _quoting = layer.notation.quoting();
    let (mut search, mut stepper) =
        (Search::new(layer, limits, purpose), Stepper::new(layer, limits));
    let subject = search.judgments[judgment].subject.map(|at| inputs[at]);
    if let (Purpose::Explain, Some(subject)) = (purpose, subject) {
        search.spots = Spots::new(subject, as_written);
    }
    let question = Question { skip, ..search.question(judgment, inputs) };
    let outcome = catching(|| search.solve(question, &mut stepper));
    match outcome.and_then(|outcome| {
        outcome.ok_or_else(|| stepper.fault.take().unwrap_or_else(|| "no answer".into()))
    }) {
        Err(fault) => Err(fault.at(subject.unwrap_or(&Term::default()), std::iter::empty())),
        Ok(Err(failure)) => {
            let error = failure.map(|failure| search.error(&failure, question));
            let (error, path) = error
                .unwrap_or_else(|| (TypeError::new("there is no derivation".into()), Vec::new()));
            Ok(Verdict::Fails(error, path))
        }
        Ok(Ok(answer)) => {
            let mut namer = search.unknowns.namer();
            let outputs: Vec<_> =
                answer.outputs.iter().map(|output| search.shown(namer.name(output))).collect();
            if outputs.iter().any(|output| output.summary().1 as usize > limits.size)
                && purpose == Purpose::Explain
            {
                return Err(Limit::Size(limits.size).into());
            }
            Ok(Verdict::Holds { outputs, derivation: search.derivation(), more: answer.more })
        }
    }
}

//! Steps a core whose rules are a function that we cannot look into.
//!
//! The function gets one form at a time, with a probe in each place that holds no value: that is
//! a *question*. If its *answer* has stepped a probe, the next step is in that place. Otherwise it
//! has reduced the form, and what the probes stood for is put back.

mod answer;
mod origin;
mod probes;
mod question;
mod stuck;

use crate::halt::{catching, theirs};
use crate::rules::{Named, Next, Path, RuleResult, Stepper};
use crate::{Fault, Stopwatch, Term};
use probes::Probes;
use question::Question;
use std::time::Duration;

/// The user's stepper.
type Function<'a> = &'a mut dyn FnMut(&Term) -> Result<Term, Fault>;

/// What a node of an answer takes while it is checked.
const BYTES_TO_CHECK: usize = 256;

/// The `step` function of a black-box core. The names in `probe` mean what their text says.
/// `is_shown` tells whether a term has the shape of a `#[shown]` form.
pub fn black_box<R: RuleResult>(
    term: &Term,
    stepper: &mut Stepper,
    mut function: impl FnMut(&Term) -> R,
    probe: &Term,
    is_shown: fn(&Term) -> bool,
) -> Option<Next> {
    if crate::term::probe::gives_up() {
        return None;
    }
    let function = &mut |term: &Term| catching(|| theirs(|| function(term)).into_term()).flatten();
    let mut state: Box<State> =
        stepper.kept.take().and_then(|kept| kept.downcast().ok()).unwrap_or_default();
    let next = state.timed(stepper.effects.limits.time, |probes| {
        let probes = match probes {
            Some(probes) => probes,
            None => probes.insert(Box::new(Probes::new(probe, &stepper.layer, function)?)),
        };
        try_one_step(term, stepper, probes, function, is_shown)
    });
    // A call may take any time, so the watcher hears of each step.
    stepper.effects.slow = true;
    stepper.kept = Some(state);
    next.map_or_else(|fault| stepper.fail(fault), Some)
}

/// What is kept between the calls of one run.
#[derive(Default)]
struct State {
    probes: Option<Box<Probes>>,
    stopwatch: Stopwatch,
}

impl State {
    /// A trace reads the clock between steps, but finding one step may take a million calls.
    fn timed(
        &mut self,
        limit: Option<Duration>,
        call: impl FnOnce(&mut Option<Box<Probes>>) -> Result<Next, Fault>,
    ) -> Result<Next, Fault> {
        self.stopwatch.check(limit)?;
        let next = call(&mut self.probes);
        // If this has passed the limit, the next call says so.
        _ = self.stopwatch.check(limit);
        self.stopwatch.pause();
        next
    }
}

fn try_one_step(
    term: &Term,
    stepper: &mut Stepper,
    probes: &Probes,
    function: Function<'_>,
    is_shown: fn(&Term) -> bool,
) -> Result<Next, Fault> {
    let question = Question::new(term, probes, &mut stepper.effects)?;
    let answer = match function(&question.term) {
        Ok(answer) => answer,
        Err(fault) if !fault.is_stuck() => return Err(fault),
        Err(_) if stepper.is_looking() => return Ok(Next::Here),
        Err(fault) => return Err(stuck::reword(fault, term, stepper, probes, function)),
    };
    stepper.effects.reserve((answer.summary().1 as usize).saturating_mul(BYTES_TO_CHECK))?;
    if let Some(path) = answer::entered(&answer, &question, probes, stepper.core.open)? {
        stepper.path = Path::from_slice(&path);
        return Ok(Next::Path);
    }
    if stepper.is_looking() {
        return Ok(Next::Here);
    }
    stepper.result = answer::restore(&answer, &question, probes, stepper, is_shown)?;
    stepper.rule = rule_for(term);
    Ok(Next::Reduced)
}

/// A step is named after its form or primitive, as a `reduce` rule is.
fn rule_for(redex: &Term) -> &'static Named {
    let name = match redex.head().or(redex.word()) {
        Some(word) => word.text,
        None if redex.is_group() => "apply",
        None => "variable",
    };
    Named { name, expansion: false, quiet: false }.kept()
}

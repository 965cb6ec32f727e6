//! Runs a program lazily and fully desugared, side by side, and compares the two after each step.

use super::program::equivalent;
use crate::rules::Stepper;
use crate::rules::desugar;
use crate::term::Inside;
use crate::{Halt, Limit, Limits, Program, Show, Stats, Step, StepKind, Term, Trace, scope};
use std::fmt;

const LEAST_EXPANSIONS: u64 = 100_000;

/// Why [`Program::check_emulation`] does not vouch for a program.
#[derive(Debug)]
#[non_exhaustive]
pub enum EmulationError {
    /// The two runs differ.
    Mismatch(Box<Mismatch>),
    /// The program has no full desugaring, for this reason, so there is nothing to compare it with.
    NoDesugaring(Halt),
    /// The two runs agreed until one passed a limit.
    Limit(Limit),
    /// The stepper of a black-box core is [broken](crate::Fault::broken), for this reason.
    Stepper(String),
}

/// The first step at which a lazy run does not emulate the core.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// The step's [number](Step::number) in the mixed sequence.
    pub step: u64,
    /// The last term of the mixed sequence on which the runs agree, [in brief](Term::brief).
    pub before: String,
    /// What the lazy run does from there. A term is given fully desugared.
    pub lazy: String,
    /// What the core does.
    pub core: String,
}

impl Program {
    /// Checks that, after full desugaring, each step of the mixed sequence is no change (an
    /// expansion) or exactly one step of the core, up to renaming. The two runs must also print
    /// the same, and both end in a value or both get stuck. Returns the work of the lazy run.
    ///
    /// Every term is desugared in full, so this is for tests. Set a step limit with
    /// [`with_limits`](Self::with_limits) if the program may loop.
    ///
    /// # Errors
    /// If the runs differ, the program has no full desugaring, or a run passes a limit.
    pub fn check_emulation(&self) -> Result<Stats, EmulationError> {
        let _quoting = self.notation().quoting();
        // A small step limit is meant for the runs, and must not stop a desugaring that would end.
        let limits = Limits { steps: self.limits.steps.max(LEAST_EXPANSIONS), ..self.limits };
        let core = self.clone().with_limits(limits).desugar();
        let core = core.map_err(EmulationError::NoDesugaring)?.with_limits(self.limits);
        let (mut lazy, mut core) = (Run::new(self, limits), Run::new(&core, limits));
        let (mut stopwatch, mut before) = (crate::Stopwatch::default(), Term::default());
        loop {
            let seen = lazy.advance()?;
            let expected = match &seen.outcome {
                Outcome::Step(StepKind::Expansion, _) => core.stay(),
                _ => core.advance()?,
            };
            if !seen.agrees(&expected, self) {
                let stats = lazy.trace.stats();
                let taken = stats.reductions + stats.expansions;
                return Err(EmulationError::Mismatch(Box::new(Mismatch {
                    step: taken + u64::from(!seen.is_step()),
                    before: self.shown(&before).brief(),
                    lazy: seen.describe(self),
                    core: expected.describe(self),
                })));
            }
            if !matches!(seen.outcome, Outcome::Step(..)) {
                return Ok(lazy.trace.stats());
            }
            if let Err(limit) = stopwatch.check(limits.time) {
                return Err(EmulationError::Limit(limit));
            }
            before = lazy.term.clone();
        }
    }

    /// A resolved term as it is shown, with nothing kept opaque that can be revealed.
    pub(crate) fn shown(&self, term: &Term) -> Term {
        scope::present(term, &self.layer, true, self.limits.size).unwrap_or_else(|_| term.clone())
    }
}

/// One of the two runs.
struct Run {
    trace: Trace,
    desugarer: Stepper,
    /// The present term, and the same fully desugared.
    term: Term,
    desugared: Term,
}

/// What a run did when it was asked for a step.
struct Observation {
    outcome: Outcome,
    output: String,
}

enum Outcome {
    /// With the fully desugared term.
    Step(StepKind, Term),
    Stuck(String),
    Finished,
}

impl Run {
    fn new(program: &Program, limits: Limits) -> Run {
        let (term, desugared) = Default::default();
        let trace = program.trace().show(Show::Mixed);
        Run { trace, desugarer: Stepper::new(&program.layer, limits), term, desugared }
    }

    fn advance(&mut self) -> Result<Observation, EmulationError> {
        let outcome = match self.trace.next() {
            Some(Ok(step)) => return self.observe(&step),
            Some(Err(Halt::Limit(limit))) => return Err(EmulationError::Limit(limit)),
            Some(Err(Halt::Stepper(reason))) => return Err(EmulationError::Stepper(reason)),
            Some(Err(Halt::Stuck(stuck))) => Outcome::Stuck(stuck.reason),
            Some(Err(other)) => Outcome::Stuck(other.to_string()),
            None => Outcome::Finished,
        };
        Ok(Observation { outcome, output: self.trace.take_output() })
    }

    /// The core's terms are desugared too, which takes the labels off their functions.
    ///
    /// Stores and captured contexts need no comparison: all that is in them was in a term before.
    fn observe(&mut self, step: &Step) -> Result<Observation, EmulationError> {
        let most = self.desugarer.effects.limits.size;
        let (term, is_whole) = step.resolved().unfolded(Inside::All, None, most);
        self.term =
            if is_whole { term } else { return Err(EmulationError::Limit(Limit::Size(most))) };
        self.desugared = desugar(&self.term, &mut self.desugarer).map_err(|halt| match halt {
            Halt::Limit(limit @ (Limit::Size(_) | Limit::Memory(_))) => {
                EmulationError::Limit(limit)
            }
            other => EmulationError::NoDesugaring(other),
        })?;
        let outcome = Outcome::Step(step.kind(), self.desugared.clone());
        Ok(Observation { outcome, output: step.output().to_owned() })
    }

    /// What an expansion must look like from the core.
    fn stay(&self) -> Observation {
        let outcome = Outcome::Step(StepKind::Expansion, self.desugared.clone());
        Observation { outcome, output: String::new() }
    }
}

impl Observation {
    fn is_step(&self) -> bool {
        matches!(self.outcome, Outcome::Step(StepKind::Expansion | StepKind::Reduction, _))
    }

    fn agrees(&self, other: &Observation, program: &Program) -> bool {
        self.output == other.output
            && match (&self.outcome, &other.outcome) {
                (Outcome::Step(kind, a), Outcome::Step(other_kind, b)) => {
                    kind == other_kind && equivalent([(a, b)].into_iter(), &program.layer)
                }
                // The reasons may differ, since they quote terms.
                (Outcome::Stuck(_), Outcome::Stuck(_)) => true,
                (Outcome::Finished, Outcome::Finished) => true,
                _ => false,
            }
    }

    fn describe(&self, program: &Program) -> String {
        let outcome = match &self.outcome {
            Outcome::Step(kind, term) => {
                let verb = match kind {
                    StepKind::Start => "starts on",
                    StepKind::Reduction => "steps to",
                    StepKind::Expansion => "stands at",
                };
                format!("{verb} {}", program.shown(term).brief())
            }
            Outcome::Stuck(reason) => format!("is stuck: {reason}"),
            Outcome::Finished => "has finished".to_owned(),
        };
        match self.output.as_str() {
            "" => outcome,
            output => format!("prints {} and {outcome}", Term::from(output).brief()),
        }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "emulation fails at step {}, after {}", self.step, self.before)?;
        write!(f, "  the lazy run {}\n  the core {}", self.lazy, self.core)
    }
}

impl fmt::Display for EmulationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EmulationError::Mismatch(mismatch) => mismatch.fmt(f),
            EmulationError::NoDesugaring(halt) => {
                write!(f, "the program has no full desugaring: {halt}")
            }
            EmulationError::Limit(limit) => write!(f, "emulation held until {limit}"),
            EmulationError::Stepper(reason) => write!(f, "the stepper failed: {reason}"),
        }
    }
}

impl std::error::Error for EmulationError {}

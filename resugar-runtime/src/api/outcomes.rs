//! All the ways in which a non-deterministic program can end.

use crate::halt::catching;
use crate::machine::{Chooser, Key, Machine, State};
use crate::rules::choice::UNWATCHED;
use crate::{Fault, Halt, Limit, Program, Stuck, Term, scope};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// What [`Program::outcomes`] found.
///
/// ```
/// use resugar::Language;
///
/// resugar::language! {
///     struct Coins;
///     form (flip);
///     value b:bool;
///     #[choice] reduce (flip) => #t;
///     #[choice] reduce (flip) => #f;
/// }
///
/// assert_eq!(Coins::parse("(flip)")?.outcomes().found.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcomes {
    /// One for each final state, those that the search met first before the others. Two may differ only in their store.
    pub found: Vec<Outcome>,
    /// How many distinct states the search kept.
    pub states: usize,
    /// Why the search stopped early, if it did.
    pub cut: Option<Halt>,
}

/// How one path through a program ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What the program printed on the way.
    pub output: String,
    /// The value of the last form, or the report on a term that has no step.
    pub result: Result<Term, Box<Stuck>>,
}

impl Program {
    /// Follows every path through the `#[choice]` rules of the core. States that are equal up to renaming are
    /// one, so a path that comes back to a state ends without an outcome.
    /// [`Limits::states`](crate::Limits::states) bounds the search, and the other limits hold for all of it together.
    #[must_use]
    pub fn outcomes(&self) -> Outcomes {
        let definitions = self.layer.compiled.definitions;
        self.search(definitions.commutes && !definitions.rechecks)
    }

    fn search(&self, commutes: bool) -> Outcomes {
        let (mut machine, _quoting) = (self.machine(), self.notation().quoting());
        let mut search = Search {
            commutes,
            seen: FxHashSet::default(),
            waiting: VecDeque::new(),
            found: Vec::new(),
            buffer: Vec::new(),
            stopwatch: crate::Stopwatch::default(),
        };
        let cut = search.run(&mut machine).err().map(|fault| machine.report(fault, None));
        if search.commutes != commutes {
            drop((search, machine));
            return self.search(false);
        }
        Outcomes { found: search.found, states: search.seen.len(), cut }
    }
}

struct Search {
    /// Whether a thread may take its steps without an effect before any other thread moves. Each kept state
    /// has all its steps tried, so none is put off for ever. Clearing this abandons the search.
    commutes: bool,
    seen: FxHashSet<Key>,
    waiting: VecDeque<State>,
    found: Vec<Outcome>,
    buffer: Vec<u8>,
    stopwatch: crate::Stopwatch,
}

/// The fewest steps without a choice after which a state is kept, so that a loop is found out.
const STRETCH: usize = 1024;

impl Search {
    fn run(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let commutes = self.commutes;
        settle(machine, false)?;
        self.keep(machine)?;
        while let Some(state) = self.waiting.pop_front().filter(|_| self.commutes == commutes) {
            let mut has_step = false;
            machine.each_step(&state, |machine, _, picks| {
                has_step = true;
                let is_alone = picks.iter().all(|pick| pick.count == 1);
                if is_alone || commutes {
                    settle(machine, !is_alone)?;
                }
                self.keep(machine)
            })?;
            if has_step {
                continue;
            }
            machine.load(&state);
            let result = match catching(|| machine.advance()).flatten() {
                Ok(_) => {
                    let (layer, limits) = (&machine.stepper.layer, machine.stepper.effects.limits);
                    Ok(scope::present(&machine.focus, layer, false, limits.size)?)
                }
                Err(fault) if fault.is_stuck() => match machine.report(fault, None) {
                    Halt::Stuck(stuck) => Err(stuck),
                    _ => continue,
                },
                Err(fault) => return Err(fault),
            };
            self.found.push(Outcome { output: state.output, result });
        }
        Ok(())
    }

    /// Keeps the machine's state if it is new.
    fn keep(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let ((state, key), limits) =
            (machine.save(&mut self.buffer)?, machine.stepper.effects.limits);
        if let Err(limit) = self.stopwatch.check(limits.time) {
            return Err(limit.into());
        }
        // Rust code may read an object without an effect, so one that changes is a way for threads to meet.
        self.commutes &=
            !state.store.iter().filter_map(|it| it.0.as_object()).any(|it| it.changed.get());
        if self.seen.len() >= limits.states && !self.seen.contains(&key) {
            return Err(Limit::States(limits.states).into());
        }
        if self.seen.insert(key) {
            self.waiting.push_back(state);
        }
        machine.stepper.effects.reserve(0)
    }
}

/// Runs on to the next choice or to the end. In a thread, it passes over the choice of that thread, and stops before an effect.
fn settle(machine: &mut Machine, in_thread: bool) -> Result<(), Fault> {
    (machine.chooser, machine.stepper.effects.is_barred) = (Chooser::Pause, in_thread);
    let stretch = || {
        let mut steps = 0;
        while steps < STRETCH.max(8 * machine.size()) {
            if in_thread {
                machine.stepper.watched = UNWATCHED;
            }
            if machine.advance()?.is_none() {
                break;
            }
            steps += 1;
        }
        Ok::<_, Fault>(())
    };
    let stopped = catching(stretch).flatten();
    (machine.chooser, machine.stepper.effects.is_barred) = (Chooser::Any, false);
    // A stuck term is found again when its state has its turn.
    stopped.or_else(|fault| if fault.is_stuck() { Ok(()) } else { Err(fault) })
}

//! Does what is too slow to do at every step of a trace: reads the time, weighs the output, calls the watcher.

use crate::machine::{Event, Machine};
use crate::{Effects, Fault, Stats, Stopwatch};
use std::ops::ControlFlow;
use std::{io, mem};

type Watcher = Box<dyn FnMut(Stats) -> ControlFlow<()>>;

/// Why a run ends early.
pub(super) enum Stop {
    Fault(Fault),
    Output(io::Error),
    Interrupted,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Fault(fault)
    }
}

#[derive(Default)]
pub(super) struct Clock {
    ticks: u8,
    pub(super) stopwatch: Stopwatch,
    pub(super) watcher: Option<Watcher>,
    /// What was printed while plans ran, and waits for the next step. Plans tick for as long as they see any.
    printed: String,
}

impl Clock {
    #[inline(always)]
    pub(super) fn tick(&mut self, machine: &mut Machine) -> Result<(), Stop> {
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks.is_multiple_of(64) || machine.stepper.effects.slow {
            self.check(&mut machine.stepper.effects, machine.stats)
        } else {
            Ok(())
        }
    }

    /// Follows a plan, and gives its last step, if it took any. What it prints goes to `output`, if there is one.
    #[inline(never)]
    pub(super) fn follow(
        &mut self,
        machine: &mut Machine,
        start: u32,
        mut output: Option<&mut (dyn io::Write + '_)>,
    ) -> Result<Option<Event>, Stop> {
        let before = machine.number();
        let last = machine.follow(start, &mut |effects, stats| {
            self.check(effects, stats)?;
            let printed = mem::take(&mut effects.output);
            match &mut output {
                Some(output) => return output.write_all(printed.as_bytes()).map_err(Stop::Output),
                None if self.printed.is_empty() => self.printed = printed,
                None => self.printed.push_str(&printed),
            }
            Ok(())
        })?;
        Ok(last.or_else(|| (machine.number() != before).then(|| machine.leave_plans())))
    }

    /// Puts what was printed back in front of the run's output.
    pub(super) fn hand_back(&mut self, effects: &mut Effects) {
        if !self.printed.is_empty() {
            effects.output = mem::take(&mut self.printed) + &effects.output;
        }
    }

    #[cold]
    pub(super) fn check(&mut self, effects: &mut Effects, stats: Stats) -> Result<(), Stop> {
        effects.reserve(self.printed.len())?;
        effects.slow = false;
        self.stopwatch.check(effects.limits.time).map_err(Fault::from)?;
        match self.watcher.as_mut().map(|watcher| watcher(stats)) {
            Some(ControlFlow::Break(())) => Err(Stop::Interrupted),
            _ => Ok(()),
        }
    }
}

//! Does what is too slow to do at every step of a trace: reads the time, weighs the output, calls the watcher.

use crate::machine::Machine;
use crate::{Effects, Fault, Stats, Stopwatch};
use std::io;
use std::ops::ControlFlow;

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

    #[cold]
    pub(super) fn check(&mut self, effects: &mut Effects, stats: Stats) -> Result<(), Stop> {
        effects.slow = false;
        effects.reserve(0)?;
        self.stopwatch.check(effects.limits.time).map_err(Fault::from)?;
        match self.watcher.as_mut().map(|watcher| watcher(stats)) {
            Some(ControlFlow::Break(())) => Err(Stop::Interrupted),
            _ => Ok(()),
        }
    }
}

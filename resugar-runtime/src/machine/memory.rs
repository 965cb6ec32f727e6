//! When the store is collected, and which bytes count as the run's.

use super::Machine;
use crate::rules::Effects;
use crate::{Fault, meter};

/// The least growth between two collections.
pub(super) const NURSERY: usize = 4 << 20;

/// Stays short of the ceiling, so that garbage is collected before a step can trip over the limit.
pub(super) fn alarm_after(growth: usize, effects: &Effects) -> usize {
    (effects.ceiling - effects.limits.memory / 32).min(meter::live() + growth)
}

impl Machine {
    #[cold]
    pub(super) fn collect(&mut self) -> Result<(), Fault> {
        let forms = self.forms.iter().map(|(form, ..)| form);
        let effects = &mut self.stepper.effects;
        // Plans hold on to the terms that they were made from.
        (self.plans, effects.ahead) = Default::default();
        effects.collect(forms.chain(&self.globals).chain([&self.focus]));
        let (live, memory) = (meter::live(), effects.limits.memory);
        let own = live.saturating_sub(effects.ceiling.saturating_sub(memory));
        self.alarm = alarm_after(own.max(NURSERY), effects);
        // With less room than this, the machine would do little but collect.
        effects.reserve(memory / 16)
    }

    /// Runs `work`. What was allocated since the last call is the caller's, and does not count as the run's.
    #[inline(always)]
    pub(crate) fn resume<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let foreign = (self.foreign + meter::live()).saturating_sub(self.paused_at);
        let moved = |bytes: usize| bytes.saturating_add(foreign).saturating_sub(self.foreign);
        (self.stepper.effects.ceiling, self.alarm) =
            (moved(self.stepper.effects.ceiling), moved(self.alarm));
        self.foreign = foreign;
        let result = work(self);
        self.paused_at = meter::live();
        result
    }
}

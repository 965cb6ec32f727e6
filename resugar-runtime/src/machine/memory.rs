//! When the store is collected, and which bytes count as the run's.

use super::Machine;
use crate::rules::Effects;
use crate::{Fault, meter};

/// The least growth between two collections.
pub(super) const NURSERY: usize = 1 << 20;

/// Stays short of the ceiling, so that garbage is collected before a step can trip over the limit.
pub(super) fn alarm_after(growth: usize, effects: &Effects) -> usize {
    (effects.ceiling - effects.limits.memory / 32).min(meter::live() + growth)
}

impl Machine {
    /// The bytes that count as the run's.
    fn own_bytes(&self) -> usize {
        let effects = &self.stepper.effects;
        meter::live().saturating_sub(effects.ceiling.saturating_sub(effects.limits.memory))
    }

    /// Plans hold on to the terms that they were made from, and keep their callers out of the meter's
    /// sight. Whether that is still of no account.
    pub(super) fn has_room_for_plans(&self) -> bool {
        let effects = &self.stepper.effects;
        let (memory, unseen) = (effects.limits.memory, effects.ahead.bytes());
        unseen < memory / 16
            && (meter::live() <= self.alarm || self.own_bytes() < memory / 16)
            && self.own_bytes() + unseen < memory - memory / 16
    }

    #[cold]
    pub(super) fn collect(&mut self) -> Result<(), Fault> {
        self.spare_memory();
        if self.plans.is_full() || !self.has_room_for_plans() {
            (self.plans, self.stepper.effects.ahead) = Default::default();
        }
        let forms = self.forms.iter().map(|(form, ..)| form);
        let (last, context) = self.last_shown.as_ref().map(|it| (&it.focus, &it.context)).unzip();
        self.stepper
            .effects
            .collect(forms.chain(&self.globals).chain([&self.focus]).chain(last), context);
        let (own, effects) = (self.own_bytes(), &mut self.stepper.effects);
        self.alarm = alarm_after(own.max(NURSERY), effects);
        // With less room than this, the machine would do little but collect.
        effects.reserve(effects.limits.memory / 16)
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

//! Tells when a run that nobody watches has come to where a stepper wants to be.

use super::{Machine, Sought};
use crate::halt::catching;
use crate::term::Frozen;
use std::mem;

/// Where [`Trace::leap`](crate::Trace::leap) goes, unless the run ends before.
#[derive(Clone, Debug)]
pub enum Goal {
    /// The end of the run.
    End,
    /// The step of this number, or the end of a call around it that is stepped over.
    Step(u64),
    /// The step that makes the part at this path a value, or the first one outside it.
    Value(Vec<usize>),
    /// A term whose next step calls, reads or assigns a name. Sometimes it is only a name that looks alike.
    Use {
        /// The name, as the trace shows it.
        name: String,
        /// Whether a hidden term will do.
        sees_hidden: bool,
    },
}

pub(super) enum Leap {
    End,
    /// The steps beyond the goal are kept back from the limit, so that plans stop short of it.
    Step {
        number: u64,
        kept_back: u64,
    },
    /// The part's context is known from the first step on.
    Value {
        path: Vec<usize>,
        context: Option<Frozen>,
        is_done: bool,
    },
    Use(Sought),
}

impl Leap {
    pub(super) fn sought(&self) -> Option<&Sought> {
        if let Leap::Use(sought) = self { Some(sought) } else { None }
    }

    /// Whether plans can go on from here without passing the goal.
    pub(super) fn is_ready(&self) -> bool {
        !matches!(self, Leap::Value { context: None, .. })
    }
}

impl Machine {
    /// How many steps of the mixed sequence have been taken.
    #[inline]
    pub(crate) fn number(&self) -> u64 {
        self.stats.reductions + self.stats.expansions
    }

    /// Sets out for a goal, and tells whether hidden steps may be taken together on the way.
    /// `None` if the goal takes a look at the next step, and that depends on more than its redex.
    pub(crate) fn begin_leap(&mut self, goal: Goal) -> Option<bool> {
        let leap = match goal {
            Goal::End => Leap::End,
            Goal::Step(number) => Leap::Step { number, kept_back: 0 },
            Goal::Value(path) => Leap::Value { path, context: None, is_done: false },
            Goal::Use { .. } if !self.may_plan() => return None,
            Goal::Use { name, sees_hidden } => {
                Leap::Use(Sought { name, is_any_use: true, sees_hidden })
            }
        };
        let detour = self.detour.get_or_insert_default();
        let skips = detour.over.is_empty() && !leap.sought().is_some_and(|it| it.sees_hidden);
        (detour.leap, self.stepper.effects.watched) = (Some(leap), true);
        Some(skips)
    }

    pub(crate) fn end_leap(&mut self) {
        self.leave_steps(u64::MAX);
        self.detour.iter_mut().for_each(|detour| detour.leap = None);
    }

    fn leap(&mut self) -> Option<&mut Leap> {
        self.detour.as_mut()?.leap.as_mut()
    }

    /// Keeps back all but so many of the steps that the limit leaves.
    fn leave_steps(&mut self, most: u64) {
        let steps_left = self.steps_left;
        let Some(Leap::Step { kept_back, .. }) = self.leap() else { return };
        let all = steps_left + *kept_back;
        *kept_back = all.saturating_sub(most);
        self.steps_left = all.min(most);
    }

    /// Notes whether the last step was the last in the goal's part. It may have `moved` to another context.
    pub(super) fn track_leap(&mut self, moved: bool) {
        let leap = self.detour.as_mut().and_then(|detour| detour.leap.as_mut());
        let Some(Leap::Value { path, context, .. }) = leap else { return };
        let stack = &mut self.stepper.effects.stack;
        let holds =
            |it: &Frozen| stack.depth() >= it.depth() && (!moved || stack.frozen.extends(it));
        if !context.as_ref().is_some_and(holds) {
            *context = stack.context_at(path);
        }
        let has_ended = context.as_ref().map(Frozen::depth).is_none_or(|it| self.has_value_at(it));
        if let Some(Leap::Value { is_done, .. }) = self.leap() {
            *is_done |= has_ended;
        }
    }

    /// Whether the leap ends here. `is_start` tells that a form has just started.
    pub(crate) fn has_arrived(&mut self, is_start: bool) -> bool {
        let (taken, is_skipping) = (self.number(), self.is_skipping());
        match self.leap() {
            Some(Leap::End) | None => false,
            Some(&mut Leap::Step { number, .. }) => {
                self.leave_steps(if taken < number { number - taken } else { u64::MAX });
                taken >= number && !is_skipping
            }
            _ if is_skipping => false,
            Some(Leap::Value { is_done, .. }) => *is_done || is_start,
            Some(Leap::Use(_)) => self.is_before_use(is_start),
        }
    }

    fn is_before_use(&mut self, is_start: bool) -> bool {
        // With no step left, the machine finds the next one and does not take it.
        let (steps_left, forms) = (mem::take(&mut self.steps_left), mem::take(&mut self.forms));
        let skips = self.stepper.skips;
        // If a guard panics, it will again when the step is taken.
        let has_redex = !self.is_finished() && matches!(catching(|| self.advance()), Ok(Err(_)));
        (self.steps_left, self.forms, self.stepper.skips) = (steps_left, forms, skips);
        let leap = self.detour.as_ref().and_then(|detour| detour.leap.as_ref());
        let Some(sought) = leap.and_then(Leap::sought) else { return false };
        let written = self.written.as_ref().filter(|_| is_start);
        written.is_some_and(|written| sought.is_named(Some(written.sugar.text())))
            || has_redex
                && (sought.sees_hidden || self.is_visible())
                && sought.is_at(&self.focus, false)
    }

    /// Whether a surface trace shows the last step.
    pub(crate) fn is_at_shown(&self) -> bool {
        self.last_shown.is_none()
    }
}

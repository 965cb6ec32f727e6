//! The steps of a trace, with as many hidden ones as a reader may want to unfold.

use crate::{Halt, Show, Step, Trace};

/// How many of the hidden steps between two shown ones the page and the stepper keep.
pub(crate) const HIDDEN: usize = 1000;

/// The steps of a view. A surface trace may bring some hidden steps along.
pub(crate) struct Steps {
    pub trace: Trace,
    /// Set if hidden steps come along, which the runtime would then take for the last shown.
    last_shown: Option<Option<Step>>,
}

impl Steps {
    /// `hidden` is the most hidden steps to bring along after a shown one.
    pub fn new(trace: Trace, show: Show, hidden: usize) -> Steps {
        if show != Show::Surface || hidden == 0 {
            return Steps { trace: trace.show(show), last_shown: None };
        }
        let (mut left, mut previous) = (hidden, 0);
        let trace = trace.show_if(move |step| {
            // The filter is not asked about a value, so a gap means that another form has begun.
            if step.is_shown() || step.number() != previous + 1 {
                left = hidden;
            }
            previous = step.number();
            step.is_shown() || left.checked_sub(1).map(|fewer| left = fewer).is_some()
        });
        Steps { trace, last_shown: Some(None) }
    }

    #[cfg(all(feature = "cli", not(target_family = "wasm")))]
    pub fn leap(&mut self, goal: crate::Goal) -> Option<crate::Landing> {
        let before = self.trace.stats();
        let landing = self.trace.leap(goal);
        if let Some(last) = self.last_shown.as_mut().filter(|_| self.trace.stats() != before) {
            *last = landing.as_ref().map(|it| it.step.clone()).filter(Step::is_shown);
        }
        landing
    }
}

impl Iterator for Steps {
    type Item = Result<Step, Halt>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut next = self.trace.next()?;
        match (&mut next, &mut self.last_shown) {
            (Ok(step), Some(last)) if step.is_shown() => *last = Some(step.clone()),
            (Err(Halt::Stuck(stuck)), Some(Some(last))) => {
                stuck.last_shown = Some(last.notation().brief(&last.term()))
            }
            _ => {}
        }
        Some(next)
    }
}

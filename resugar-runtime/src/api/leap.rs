//! Takes a trace far ahead at the speed of a run, for the stepper.

use super::step::{Kept, Noted};
use crate::machine::{Event, Goal};
use crate::rules::held;
use crate::{Step, Trace};
use std::rc::Rc;

/// Where a leap has ended.
pub struct Landing {
    /// The last step, with the effects of all. A filter is not asked about it.
    pub step: Step,
    /// The same, with a binding for each variable in the store. A step's own are only the latest few.
    pub store: Step,
}

impl Trace {
    /// Takes the steps up to `goal` without yielding them. If the run halts on the way, that is the trace's next item.
    ///
    /// `None` if it takes no step, or halts at a term that is too large to show.
    #[doc(hidden)]
    pub fn leap(&mut self, goal: Goal) -> Option<Landing> {
        if self.ended || self.waiting.is_some() {
            return None;
        }
        let machine = self.machine().clone();
        let skips = machine.borrow_mut().begin_leap(goal)?;
        // The last start of a form, and the number of the step before it.
        let (before, mut start) = (machine.borrow().number(), None);
        // A kept step must not see the machine look for the next one.
        self.detach();
        let is_there = machine.borrow_mut().has_arrived(false);
        if !is_there {
            self.accepted = None;
            self.run_until(skips, true, None, |machine, event| {
                if event.rule.is_none() {
                    start = Some((event, machine.number()));
                }
                machine.has_arrived(event.rule.is_none())
            });
        }
        self.ended = self.halt.is_some();
        let Event { rule, shown } = {
            let machine = &mut *machine.borrow_mut();
            machine.end_leap();
            machine.detour.take_if(|_| !self.has_detour);
            self.forms_left = machine.forms_left();
            match start {
                Some((event, number)) if number == machine.number() => event,
                _ if machine.number() == before => return None,
                _ => Event { rule: machine.last_rule, shown: machine.is_at_shown() },
            }
        };
        let start = rule.is_none().then(|| self.as_written(shown)).flatten();
        let step = start.unwrap_or_else(|| self.present_step(rule, shown));
        if let Err(limit) = self.check_size(&step) {
            self.halt.get_or_insert(limit);
            self.ended = true;
            return None;
        }
        let machine = &mut *machine.borrow_mut();
        step.state.snapshot.get_or_init(|| Kept::new(machine.snapshot(), machine));
        let firsts = held(&machine.stepper.effects.cells);
        let store = Rc::new(Noted { output: String::new(), changes: Vec::new(), firsts });
        let store = Step { effects: Some(store), ..step.clone() };
        Some(Landing { step: Step { effects: Noted::take(machine), ..step }, store })
    }

    /// Whether another trace of the program does the same, and nothing twice: it has no state or function of the application.
    #[doc(hidden)]
    pub fn can_be_repeated(&self) -> bool {
        self.machine().borrow().stepper.layer.host.is_empty()
    }
}

//! The steps between which a non-deterministic program may choose, for whoever steers its trace.

use crate::machine::{Chooser, Machine, Pick, State};
use crate::{Fault, Term, scope};
use rustc_hash::FxHashSet;
use std::fmt;
use std::rc::Rc;

/// One of the next steps of a trace. See [`Trace::choices`](crate::Trace::choices).
#[derive(Clone)]
pub struct Choice {
    term: Term,
    rule: &'static str,
    state: Rc<State>,
    picks: Vec<Pick>,
}

impl Choice {
    /// The whole term after the step.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The name of the step's rule or sugar.
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// Takes the machine back to where the choice was, and has it make this one.
    pub(super) fn make(&self, machine: &mut Machine) {
        machine.load(&self.state);
        machine.chooser = Chooser::Once(self.picks.iter().rev().copied().collect());
    }
}

impl fmt::Debug for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.rule, self.term)
    }
}

/// The steps that lead to distinct states, if there are several. The machine is left as it was.
pub(super) fn choices(machine: &mut Machine) -> Result<Vec<Choice>, Fault> {
    let (mut choices, mut seen) = (Vec::new(), FxHashSet::default());
    machine.on_trial(|machine, state| {
        machine.each_step(state, |machine, event, picks| {
            let (after, key) = machine.save(&mut Vec::new())?;
            if let Some(rule) = event.rule.filter(|_| seen.insert(key)) {
                let (layer, size) = (&machine.stepper.layer, machine.stepper.effects.limits.size);
                let term = scope::present(&after.term, layer, false, size)?;
                choices.push(Choice {
                    term,
                    rule: rule.name,
                    state: state.clone(),
                    picks: picks.to_vec(),
                });
            }
            Ok(())
        })
    })?;
    Ok(if choices.len() > 1 { choices } else { Vec::new() })
}

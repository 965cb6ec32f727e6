//! Ways through a long run: calls that count as one step, and a late start.

use super::{Machine, Snapshot};
use crate::term::{Frozen, Term};

#[derive(Default)]
pub(crate) struct Detour {
    pub(crate) over: Vec<String>,
    /// The call to start at, until it comes.
    pub(crate) from: Option<String>,
    /// Whether that is the name of a form or a primitive.
    pub(crate) starts_in_core: bool,
    /// The whole term just before that call, until a trace has handed it out.
    pub(crate) start: Option<Snapshot>,
    /// The context of the call that is being stepped over.
    call: Option<Frozen>,
}

impl Detour {
    /// Whether the last step is left out of every trace.
    pub(crate) fn is_skipping(&self) -> bool {
        self.from.is_some() || self.call.is_some()
    }
}

/// The name of the function, sugar or form that a redex applies.
pub(super) fn applied(redex: &Term) -> Option<&str> {
    match redex.children().next() {
        Some(head) => head.unlabelled().as_symbol(),
        None => redex.word().map(|word| word.text),
    }
}

impl Machine {
    /// Whether the detour, if any, leaves out the steps from here until the focus is a value, and the one that makes it so.
    pub(super) fn is_out_of_sight(&self) -> bool {
        let Some(detour) = &self.detour else { return true };
        let (stack, core) = (&self.stepper.effects.stack, self.stepper.core);
        match (&detour.from, &detour.call) {
            // The machine passes over some hidden steps of the core, where a plan would stop.
            (Some(from), _) => !detour.starts_in_core && applied(&self.focus) != Some(from),
            (_, Some(call)) => stack
                .depth()
                .checked_sub(call.depth())
                .is_some_and(|inner| stack.is_in_redex(inner, core)),
            _ => false,
        }
    }

    /// Looks at a redex whose step is being taken.
    pub(super) fn enter_detour(&mut self, redex: &Term) {
        let (Some(detour), Some(name)) = (&mut self.detour, applied(redex)) else { return };
        let stack = &mut self.stepper.effects.stack;
        if detour.from.take_if(|from| from == name).is_some() {
            detour.start = Some(Snapshot { focus: redex.clone(), context: stack.freeze() });
        } else if !detour.is_skipping() && detour.over.iter().any(|over| over == name) {
            detour.call = Some(stack.freeze());
        }
    }

    /// Whether to show a step that would otherwise be `shown`. `jumped` tells that it replaced the context.
    pub(super) fn leave_detour(&mut self, shown: bool, jumped: bool) -> bool {
        let (stack, core) = (&self.stepper.effects.stack, self.stepper.core);
        let Some(detour) = &mut self.detour else { return shown };
        let has_ended = |call: &mut Frozen| match stack.depth().checked_sub(call.depth()) {
            Some(_) if jumped && !stack.frozen.extends(call) => true,
            Some(inner) => self.focus.is_value() && stack.completes_to(inner, &self.focus, core),
            None => true,
        };
        if detour.call.take_if(has_ended).is_none() {
            return shown && !detour.is_skipping();
        }
        let is_visible = !stack.summary().0 && !self.focus.is_hidden();
        shown || is_visible && !self.is_finished()
    }
}

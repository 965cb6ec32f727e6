//! Ways through a long run: calls that count as one step, and a late start.

use super::leap::Leap;
use super::{Event, Machine, Snapshot};
use crate::term::flag::INTRODUCED;
use crate::term::{Frozen, Sort, Term};

#[derive(Default)]
pub(crate) struct Detour {
    pub(crate) over: Vec<String>,
    /// The call to start at, until it comes.
    pub(crate) from: Option<Sought>,
    /// The whole term just before that call, until a trace has handed it out.
    pub(crate) start: Option<Snapshot>,
    /// The context of the call that is being stepped over.
    call: Option<Frozen>,
    pub(super) leap: Option<Leap>,
}

/// The steps that a trace waits for. Plans leave each of them to the machine.
#[derive(Clone, PartialEq)]
pub(crate) struct Sought {
    pub(crate) name: String,
    /// Whether any step counts whose redex is that name or has it as an item, with a number or without.
    pub(crate) is_any_use: bool,
    /// Whether the trace has the hidden steps too.
    pub(crate) sees_hidden: bool,
}

impl Sought {
    /// Whether a call of this name is sought.
    pub(super) fn is_named(&self, name: Option<&str>) -> bool {
        fn stem(name: &str) -> &str {
            let is_number = |text: &str| text.parse::<u64>().is_ok();
            name.rsplit_once('_').filter(|it| is_number(it.1)).map_or(name, |it| stem(it.0))
        }
        name.is_some_and(|it| it == self.name || self.is_any_use && stem(it) == stem(&self.name))
    }

    /// Whether the step of this redex is sought. Where a surface trace cannot show the term, the forms
    /// and primitives of a template are no calls: they may be taken together with the expansion.
    pub(super) fn is_at(&self, redex: &Term, context_is_hidden: bool) -> bool {
        let is_named = |term: &Term| self.is_named(term.unlabelled().as_symbol());
        let is_found = match self.is_any_use {
            true => is_named(redex) || redex.children().any(is_named),
            false => self.is_named(applied(redex)),
        };
        let is_internal = || {
            (context_is_hidden || redex.is_hidden())
                && redex.is(INTRODUCED)
                && redex.head().is_some_and(|word| word.sort != Sort::Sugar)
        };
        is_found && (self.sees_hidden || !is_internal())
    }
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
    pub(crate) fn is_skipping(&self) -> bool {
        self.detour.as_ref().is_some_and(|detour| detour.is_skipping())
    }

    /// What plans must stop at.
    pub(super) fn sought(&self) -> Option<&Sought> {
        let detour = self.detour.as_ref()?;
        let leap = detour.leap.as_ref().filter(|_| detour.over.is_empty());
        detour.from.as_ref().or(leap.and_then(Leap::sought))
    }

    /// Whether nobody needs to see the steps from here until the focus is a value, or until one that is sought.
    pub(super) fn is_out_of_sight(&self) -> bool {
        let Some(detour) = &self.detour else { return true };
        let is_leaping = detour.over.is_empty() && detour.leap.as_ref().is_some_and(Leap::is_ready);
        (detour.is_skipping() || is_leaping)
            && !self.sought().is_some_and(|sought| sought.is_at(&self.focus, false))
    }

    /// Looks at a redex whose step is being taken.
    pub(super) fn enter_detour(&mut self, redex: &Term) {
        let (Some(detour), Some(name)) = (&mut self.detour, applied(redex)) else { return };
        let stack = &mut self.stepper.effects.stack;
        if detour.from.take_if(|from| from.is_at(redex, stack.summary().0)).is_some() {
            detour.start = Some(Snapshot { focus: redex.clone(), context: stack.freeze() });
        } else if !detour.is_skipping() && detour.over.iter().any(|over| over == name) {
            detour.call = Some(stack.freeze());
        }
    }

    /// Whether to show a step that would otherwise be `shown`. `jumped` tells that it replaced the context,
    /// and `climbed` that the machine may have left the context to find it.
    pub(super) fn leave_detour(&mut self, shown: bool, jumped: bool, climbed: bool) -> bool {
        self.last_rule = Some(self.stepper.rule);
        self.track_leap(jumped || climbed);
        self.end_call(shown, jumped)
    }

    /// The last of the steps that plans have just taken, as if the machine had.
    pub(crate) fn leave_plans(&mut self) -> Event {
        self.track_leap(false);
        let is_final = || self.is_finished() && !self.in_definition;
        let shown = self.is_skipping() && self.end_call(is_final(), false);
        if shown {
            self.stats.shown += 1;
            self.last_shown = None;
        }
        Event { rule: self.last_rule, shown }
    }

    fn end_call(&mut self, shown: bool, jumped: bool) -> bool {
        let Some(call) = self.detour.as_ref().and_then(|detour| detour.call.as_ref()) else {
            return shown && !self.is_skipping();
        };
        let (stack, depth) = (&self.stepper.effects.stack, call.depth());
        let has_left = stack.depth() < depth || jumped && !stack.frozen.extends(call);
        if !has_left && !self.has_value_at(depth) {
            return false;
        }
        // The step is where the call was, however deep in its value the last one fell.
        while !has_left && self.stepper.effects.stack.depth() > depth && self.step_out().is_some() {
        }
        self.detour.iter_mut().for_each(|detour| detour.call = None);
        shown || self.is_visible() && !self.is_finished()
    }

    /// Whether the part of the term in the context of this depth is a value.
    pub(super) fn has_value_at(&self, depth: usize) -> bool {
        let stack = &self.stepper.effects.stack;
        self.focus.is_value()
            && stack.completes_to(stack.depth() - depth, &self.focus, self.stepper.core)
    }

    /// Whether the term holds nothing that hides it.
    pub(super) fn is_visible(&self) -> bool {
        !self.stepper.effects.stack.summary().0 && !self.focus.is_hidden()
    }
}

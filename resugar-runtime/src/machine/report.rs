//! Where the machine stands in the program's text, and the report on a fault there.

use super::{Machine, Snapshot};
use crate::term::{Name, Stack, Term};
use crate::{Fault, Halt, Place, scope};

impl Machine {
    /// The place of the focus, or of the name `culprit` in it, and then those of the calls and sugars around.
    pub(crate) fn places(&self, culprit: Option<&str>) -> Vec<Place> {
        // A runaway recursion has used up the memory that a copy of its whole context would need.
        let stack = self.stepper.effects.stack.innermost(10_000);
        let (whole, mut path) = (stack.around(self.focus.clone(), self.stepper.core), stack.path());
        path.extend(
            culprit.and_then(|_| self.focus.items().position(|it| it.as_symbol() == culprit)),
        );
        self.stepper.effects.sources.trail(&whole, &path, self.form)
    }

    /// The report for a fault at the focus. `shown` overrides the default filter's last term.
    #[cold]
    pub(crate) fn report(&mut self, fault: Fault, shown: Option<Snapshot>) -> Halt {
        // After a panic, plans may not have ended.
        self.settle(false);
        let (layer, size) = (&self.stepper.layer.clone(), self.stepper.effects.limits.size);
        let present = |term: Term| scope::present(&term, layer, false, size).unwrap_or(term);
        let variables = self.names.iter().map(Name::text);
        let known = layer.all_words().map(|word| word.text).chain(variables);
        let redex = if fault.is_stuck() { present(self.focus.clone()) } else { Term::default() };
        let mut halt = fault.at(&redex, known);
        if let Halt::Stuck(stuck) = &mut halt {
            stuck.failures = self.stepper.effects.world.take_failures();
            if self.forms.is_empty() && self.is_finished() {
                return halt;
            }
            let mut places = self.places(stuck.unbound.as_deref()).into_iter();
            (stuck.place, stuck.around) = (places.next(), places.collect());
            let last = shown.or(self.last_shown.clone()).unwrap_or_else(|| self.snapshot());
            stuck.last_shown =
                Some(present(Stack::from(last.context).around(last.focus, layer.core)).brief());
        }
        halt
    }
}

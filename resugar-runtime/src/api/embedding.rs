//! How an application hands its state and functions to a run, and gets the state back.

use crate::{Fault, Program, RuleSet, Term, Trace};
use std::any::Any;
use std::rc::Rc;

impl Program {
    /// The same program, whose runs start with this state. A rule finds it by its type, with
    /// [`Effects::state`](crate::Effects::state), so it replaces any earlier one of that type.
    #[must_use]
    pub fn with_state<T: Any>(mut self, state: T) -> Program {
        self.layer.host.insert(state);
        self
    }

    /// The same program, with a function for [`Effects::call`](crate::Effects::call).
    #[must_use]
    pub fn with_function(
        mut self,
        name: &str,
        function: impl Fn(&[Term]) -> Result<Term, Fault> + 'static,
    ) -> Program {
        self.layer.host.insert_function(name, Rc::new(function));
        self
    }
}

impl RuleSet {
    /// Like [`Program::with_state`], for each program that these rules read or generate.
    #[must_use]
    pub fn with_state<T: Any>(mut self, state: T) -> RuleSet {
        self.rules.host.insert(state);
        self
    }

    /// Like [`Program::with_function`], for each program that these rules read or generate.
    #[must_use]
    pub fn with_function(
        mut self,
        name: &str,
        function: impl Fn(&[Term]) -> Result<Term, Fault> + 'static,
    ) -> RuleSet {
        self.rules.host.insert_function(name, Rc::new(function));
        self
    }
}

impl Trace {
    /// The run's [state](Program::with_state) of this type, as its steps so far have left it.
    pub fn state<T: Any>(&self) -> Option<Rc<T>> {
        self.machine().borrow().stepper.effects.world.host.shared()
    }
}

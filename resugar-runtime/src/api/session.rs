//! Lets the entries of a REPL share one store.
//!
//! Each entry is read together with all before it, for their macros and for the names that they take.
//! Only its own forms run, on the cells that the earlier ones have left.

use crate::machine::Machine;
use crate::scope::Resolved;
use crate::{Program, Term, Trace};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

#[derive(Default)]
pub struct Session {
    machine: Option<Rc<RefCell<Machine>>>,
    /// Those that have been run, as they were read.
    forms: Vec<Term>,
}

impl Session {
    /// Whether a later entry can depend on this one.
    pub fn keeps(program: &Program) -> bool {
        program.layer.core.defines
    }

    /// The forms of `whole` that have not been run.
    pub fn unseen(&self, whole: &Program) -> Program {
        let is_old = self.are_old(whole);
        only(whole, |index| !is_old[index])
    }

    /// Takes those as run. Before them it gives each old form if all must run again, which is when
    /// the functions in the store hold sugars that the language no longer has.
    pub fn advance(&mut self, whole: &Program) -> (Vec<Program>, Program) {
        let is_stale = |machine: &mut Rc<RefCell<Machine>>| {
            let layer = &machine.borrow().stepper.layer;
            let mut words = layer.loaded_layers().flat_map(|loaded| &loaded.words);
            words.any(|old| whole.layer.all_words().all(|new| !std::ptr::eq(new, *old)))
        };
        let (is_stale, is_old) = (self.machine.take_if(is_stale).is_some(), self.are_old(whole));
        let again = (0..is_old.len()).filter(|&index| is_stale && is_old[index]);
        let again = again.map(|index| only(whole, |it| it == index)).collect();
        self.forms = if Session::keeps(whole) { whole.read.to_vec() } else { Vec::new() };
        (again, only(whole, |index| !is_old[index]))
    }

    /// A dialect may move forms to the end, so the old ones need not come first.
    fn are_old(&self, whole: &Program) -> Vec<bool> {
        let mut old = VecDeque::from_iter(self.forms.iter().map(Term::to_string));
        let is_old = |form: String| {
            old.iter().position(|it| *it == form).and_then(|at| old.remove(at)).is_some()
        };
        whole.read.iter().map(Term::to_string).map(is_old).collect()
    }

    /// The trace of such a part.
    pub fn trace(&mut self, program: &Program) -> Trace {
        let earlier = self.machine.take().filter(|_| Session::keeps(program));
        let trace = Trace::of(
            program,
            program.machine_after(earlier.as_ref().map(|it| it.borrow_mut()).as_deref_mut()),
        );
        self.machine = Some(trace.machine().clone());
        trace
    }
}

fn only(whole: &Program, is_wanted: impl Fn(usize) -> bool) -> Program {
    let Resolved { forms, definitions, written, .. } = &whole.resolved;
    let wanted = || (0..forms.len()).filter(|&index| is_wanted(index));
    let resolved = Resolved {
        forms: wanted().map(|index| forms[index].clone()).collect(),
        definitions: wanted().map(|index| definitions[index]).collect(),
        written: wanted().map(|index| written[index].clone()).collect(),
        ..whole.resolved.clone()
    };
    Program { resolved, ..whole.clone() }
}

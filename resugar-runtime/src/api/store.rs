//! A copy of the store, by which the REPL tells whether an entry left anything behind.

use crate::Trace;
use crate::machine::Machine;
use crate::term::{Boxed, Term};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// The cells that there were at one moment, and what each held.
pub struct Store {
    cells: Vec<(Rc<Boxed>, Option<Term>)>,
    /// A machine empties its cells when it is dropped.
    _machine: Rc<RefCell<Machine>>,
}

impl Trace {
    #[doc(hidden)]
    pub fn store(&self) -> Store {
        let machine = self.machine().borrow();
        let cells = machine.stepper.effects.cells.iter().filter_map(Weak::upgrade);
        let cells = cells.map(|cell| (cell.clone(), contents(&cell))).collect();
        Store { cells, _machine: self.machine().clone() }
    }
}

impl Store {
    /// Whether one of the cells has been given another value since.
    pub fn has_changed(&self) -> bool {
        self.cells.iter().any(|(cell, old)| match (old, contents(cell)) {
            (Some(old), Some(new)) => !is_same(old, &new),
            // Only the collector empties a cell.
            (_, new) => new.is_some(),
        })
    }
}

fn contents(cell: &Boxed) -> Option<Term> {
    if let Boxed::Cell(cell) = cell { cell.value.borrow().clone() } else { None }
}

fn is_same(a: &Term, b: &Term) -> bool {
    match (a.node(), b.node()) {
        (Some(a), Some(b)) => Rc::ptr_eq(a, b),
        _ => a == b,
    }
}

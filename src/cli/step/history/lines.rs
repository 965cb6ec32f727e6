//! The latest lines that were made of steps. A move looks at each several times.

use crate::Step;
use crate::export::line::{Line, parts};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

const KEPT: usize = 4;

#[derive(Default)]
pub(super) struct Lines {
    latest: RefCell<VecDeque<(usize, Rc<Line>)>>,
    /// The size of all that have been made.
    pub work: Cell<usize>,
}

impl Lines {
    pub fn of(&self, steps: &[Step], index: usize) -> Rc<Line> {
        let latest = &mut *self.latest.borrow_mut();
        if let Some((_, line)) = latest.iter().find(|it| it.0 == index) {
            return line.clone();
        }
        let line = Rc::new(Line::of(&steps[index]));
        self.work.update(|work| work.saturating_add(parts(&line.term).count()));
        latest.truncate(KEPT - 1);
        latest.push_front((index, line.clone()));
        line
    }

    /// Must come whenever an index is to stand for another step.
    pub fn forget(&mut self) {
        self.latest.get_mut().clear();
    }
}

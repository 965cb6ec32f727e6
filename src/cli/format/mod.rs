//! The formats of a trace in a terminal, and the loop that feeds steps to any format.

mod text;

pub(super) use text::Text;

use super::args::View;
use super::steps::watched;
use super::{Failure, Output};
use crate::export::steps::Steps;
use crate::export::{Format, Sink};
use crate::{Stats, Step, Trace};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// One term a line.
pub(super) struct Plain;

impl Format for Plain {
    fn step(&mut self, step: &Step, output: &dyn Sink) {
        writeln!(output, "{step}");
    }
}

/// Writes traces in a format.
pub(super) struct Writer {
    format: Rc<RefCell<dyn Format>>,
    output: Output,
    /// Whether a step has been written.
    pub has_begun: Cell<bool>,
}

impl Writer {
    pub fn new(format: impl Format + 'static, output: &Output) -> Writer {
        Writer {
            format: Rc::new(RefCell::new(format)),
            output: output.clone(),
            has_begun: Cell::new(false),
        }
    }

    /// Writes the rest of `trace`, and tells `count` of its work however it ends.
    pub fn write(
        &self,
        trace: Trace,
        view: View,
        count: impl FnOnce(Stats),
    ) -> Result<(), Failure> {
        let (format, output) = (self.format.clone(), self.output.clone());
        let trace = watched(trace, &self.output, move || format.borrow_mut().stalled(&output));
        let mut steps = Steps::new(trace, view.show(), self.format.borrow().hidden());
        let result = steps.try_for_each(|step| {
            let step = step.map_err(|halt| self.output.explain(halt))?;
            self.output.check()?;
            self.has_begun.set(true);
            self.format.borrow_mut().step(&step, &self.output);
            Ok(())
        });
        self.format.borrow_mut().printed(&steps.trace.take_output());
        count(steps.trace.stats());
        result.map_err(|failure: Failure| failure.at(&steps.trace))
    }

    /// Writes the outcome, and hands it back.
    pub fn end(self, result: Result<(), Failure>) -> Result<(), Failure> {
        self.format.borrow_mut().end(result.as_ref().err(), &self.output);
        result
    }
}

//! What a format of traces is, and the loop that writes one to a stream.

use super::Failure;
use crate::{Halt, Step};
use std::cell::RefCell;
use std::{fmt, io};

pub(crate) trait Format {
    /// How many hidden steps it wants after each step of a surface trace.
    fn hidden(&self) -> usize {
        0
    }

    fn step(&mut self, step: &Step, output: &dyn Sink);

    /// Takes what the program printed after its last step.
    fn printed(&mut self, _text: &str) {}

    /// Writes what it held back for the next step, which is slow to come.
    fn stalled(&mut self, _output: &dyn Sink) {}

    fn end(&mut self, _failure: Option<&Failure>, _output: &dyn Sink) {}
}

/// Where a format writes. An error is kept for whoever feeds the format.
pub(crate) trait Sink {
    /// What `write!` and `writeln!` call.
    fn write_fmt(&self, text: fmt::Arguments<'_>);
}

/// A writer, until it fails.
pub(crate) struct Stream<'a>(RefCell<io::Result<&'a mut dyn io::Write>>);

impl<'a> Stream<'a> {
    pub fn new(writer: &'a mut dyn io::Write) -> Stream<'a> {
        Stream(RefCell::new(Ok(writer)))
    }

    /// Writes the steps, and then the outcome. `printed` gives the output that came after the last.
    pub fn trace<S: Iterator<Item = Result<Step, Halt>>>(
        self,
        mut format: impl Format,
        mut steps: S,
        printed: impl FnOnce(&mut S) -> String,
    ) -> Result<(), Halt> {
        let mut failure = None;
        while let Some(step) = steps.next().filter(|_| self.0.borrow().is_ok()) {
            match step {
                Ok(step) => format.step(&step, &self),
                Err(halt) => failure = Some(Failure::Halt(halt)),
            }
        }
        format.printed(&printed(&mut steps));
        format.end(failure.as_ref(), &self);
        self.0.into_inner().and_then(|writer| writer.flush()).map_err(Halt::Output)?;
        if let Some(Failure::Halt(halt)) = failure { Err(halt) } else { Ok(()) }
    }
}

impl Sink for Stream<'_> {
    fn write_fmt(&self, text: fmt::Arguments<'_>) {
        let state = &mut *self.0.borrow_mut();
        if let Ok(writer) = state
            && let Err(error) = writer.write_fmt(text)
        {
            *state = Err(error);
        }
    }
}

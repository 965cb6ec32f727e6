//! Makes definitions last from one entry of the REPL to the next.
//!
//! A later entry may define a name that an earlier one uses, so the entries that changed the store
//! are read again with each new one, as one program, and run again unseen.

use crate::cli::args::View;
use crate::cli::steps::{programs, watched};
use crate::cli::{Failure, Output, Source};
use crate::{Halt, Limits, Program, RuleSet, Show, Term, Trace};

pub(super) struct Session {
    pub lang: RuleSet,
    limits: Limits,
    /// The entries that changed the store, and how many forms they have.
    kept: String,
    forms: usize,
}

impl Session {
    pub fn new(lang: RuleSet, limits: Limits) -> Session {
        Session { lang, limits, kept: String::new(), forms: 0 }
    }

    pub fn reset(&mut self) {
        (self.kept, self.forms) = (String::new(), 0);
    }

    fn parse(&self, entry: &Source) -> Result<Program, Failure> {
        // An error is placed within the entry, if the entry has it alone too.
        let whole = self.lang.parse_with_files(
            &format!("{}{}", self.kept, entry.text),
            self.limits,
            &mut entry.files(self.limits),
        );
        whole.map_err(|error| match entry.parse(&self.lang, self.limits) {
            Err(failure) => failure,
            Ok(_) => Failure::Usage(error.message().to_owned()),
        })
    }

    /// The entry's forms in the core language.
    pub fn desugar(&self, entry: &Source) -> Result<Vec<Term>, Failure> {
        Ok(entry.parse(&self.lang, self.limits)?.desugar()?.terms())
    }

    /// Gives `run` the traces of the entry's forms, and keeps the entry if they change the store.
    /// `run` tells whether they went to their end.
    pub fn enter(
        &mut self,
        entry: &Source,
        view: View,
        output: &Output,
        run: impl FnOnce(Vec<Result<Trace, Halt>>) -> Result<bool, Failure>,
    ) -> Result<(), Failure> {
        let program = self.parse(entry)?;
        if program.is_typed() {
            program.check_types()?;
        }
        let traces = programs(&program, view).map(|part| skip(part?.trace(), self.forms, output));
        let traces: Vec<_> = traces.collect();
        let store = traces.iter().flatten().next().map(Trace::store);
        if run(traces)? && store.is_some_and(|store| store.has_changed()) {
            self.kept += &format!("{}\n", entry.text);
            self.forms = program.terms().len();
        }
        Ok(())
    }
}

/// The trace once its first `forms` forms have their values.
fn skip(trace: Trace, mut forms: usize, output: &Output) -> Result<Trace, Halt> {
    let mut trace = watched(trace, output, || ()).show(Show::Mixed);
    while forms > 0
        && let Some(step) = trace.next().transpose()?
    {
        forms -= usize::from(step.is_value());
    }
    Ok(trace)
}

//! Makes definitions last from one entry of the REPL to the next.

use crate::cli::args::View;
use crate::cli::steps::{programs, watched};
use crate::cli::{Failure, Output, Source};
use crate::{Halt, Limits, Program, RuleSet, Term, Trace};
use resugar_runtime::SessionEntry as Entry;
use std::io;

pub(super) struct Session {
    pub lang: RuleSet,
    limits: Limits,
    seed: Option<u64>,
    store: crate::Session,
}

impl Session {
    pub fn new(lang: RuleSet, limits: Limits, seed: Option<u64>) -> Session {
        Session { lang, limits, seed, store: crate::Session::default() }
    }

    pub fn reset(&mut self) {
        self.store = crate::Session::default();
    }

    fn read(&self, source: &Source) -> Result<Entry, Failure> {
        let (text, files) = ((&*source.name, &*source.text), &mut source.files(self.limits));
        let mut entry =
            self.store.read(&self.lang, text, self.limits, files).map_err(Failure::Unreadable)?;
        entry.whole = self.seed.into_iter().fold(entry.whole, Program::with_seed);
        Ok(entry)
    }

    /// The entry's forms in the core language.
    pub fn desugar(&self, entry: &Source) -> Result<Vec<Term>, Failure> {
        Ok(self.store.unseen(&self.read(entry)?.whole).desugar()?.terms())
    }

    /// Gives `run` the traces of the entry's forms.
    pub fn enter(
        &mut self,
        entry: &Source,
        view: View,
        output: &Output,
        run: impl FnOnce(Vec<Result<Trace, Halt>>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let entry = self.read(entry)?;
        if entry.whole.is_typed() {
            entry.whole.check_types()?;
        }
        let (again, new) = self.store.advance(entry);
        for form in again {
            // It has had its say, whatever its end was.
            let _ = watched(self.store.trace(&form), output, || ()).finish(&mut io::sink());
        }
        run(programs(&new, view)
            .map(|part| Ok(watched(self.store.trace(&part?), output, || ())))
            .collect())
    }
}

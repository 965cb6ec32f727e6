//! Makes definitions last from one entry of the REPL to the next.

use crate::cli::args::View;
use crate::cli::steps::{programs, watched};
use crate::cli::{Failure, Output, Source};
use crate::{Halt, Limits, Program, RuleSet, Term, Trace};
use std::io;

pub(super) struct Session {
    pub lang: RuleSet,
    limits: Limits,
    seed: Option<u64>,
    store: crate::Session,
    /// The entries so far, and the text of each file as it was when they loaded it.
    kept: Vec<String>,
    files: Vec<String>,
}

impl Session {
    pub fn new(lang: RuleSet, limits: Limits, seed: Option<u64>) -> Session {
        let (store, kept, files) = Default::default();
        Session { lang, limits, seed, store, kept, files }
    }

    pub fn reset(&mut self) {
        (self.store, self.kept, self.files) = Default::default();
    }

    /// The kept entries and this one as one program, and the files that it loads.
    fn parse(&self, entry: &Source) -> Result<(Program, Vec<String>), Failure> {
        let (mut files, mut read) = (Vec::new(), entry.files(self.limits));
        let whole = self.lang.parse_entry(&self.kept, &entry.text, self.limits, &mut |path| {
            let text = self.files.get(files.len()).cloned().map_or_else(|| read(path), Ok)?;
            files.push(text.clone());
            Ok(text)
        });
        // An error is placed within the entry, if the entry has it alone too.
        let whole = whole.map_err(|error| match entry.parse(&self.lang, self.limits) {
            Err(failure) => failure,
            Ok(_) => Failure::Usage(error.message().to_owned()),
        })?;
        Ok((self.seed.into_iter().fold(whole, Program::with_seed), files))
    }

    /// The entry's forms in the core language.
    pub fn desugar(&self, entry: &Source) -> Result<Vec<Term>, Failure> {
        Ok(self.store.unseen(&self.parse(entry)?.0).desugar()?.terms())
    }

    /// Gives `run` the traces of the entry's forms.
    pub fn enter(
        &mut self,
        entry: &Source,
        view: View,
        output: &Output,
        run: impl FnOnce(Vec<Result<Trace, Halt>>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (whole, files) = self.parse(entry)?;
        if whole.is_typed() {
            whole.check_types()?;
        }
        if crate::Session::keeps(&whole) {
            self.kept.push(entry.text.clone());
            self.files = files;
        }
        let (again, new) = self.store.advance(&whole);
        for form in again {
            // It has had its say, whatever its end was.
            let _ = watched(self.store.trace(&form), output, || ()).finish(&mut io::sink());
        }
        run(programs(&new, view)
            .map(|part| Ok(watched(self.store.trace(&part?), output, || ())))
            .collect())
    }
}

//! The text of a program, and where it came from.

use super::Failure;
use super::args::Input;
use super::decode::{decode, unix_lines};
use super::report::one_line;
use crate::{Limits, Program};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

#[derive(Clone, Default)]
pub(super) struct Source {
    pub name: String,
    pub is_file: bool,
    pub text: String,
}

impl Source {
    pub fn read(input: &Input, limits: Limits) -> Result<Source, Failure> {
        match (&input.program, &input.file) {
            (Some(program), _) => {
                Ok(Source { name: "<program>".into(), is_file: false, text: unix_lines(program) })
            }
            (_, Some(path)) if !input.is_stdin() => Source::open(path, limits),
            (_, None) if io::stdin().is_terminal() => Err(Failure::Usage(
                "no program: give a FILE, `-e PROGRAM`, or `-` for standard input".into(),
            )),
            _ => Source::decode("<stdin>".into(), Ok(io::stdin()), limits),
        }
    }

    pub fn open(path: &Path, limits: Limits) -> Result<Source, Failure> {
        let name = one_line(&path.display().to_string());
        if name.starts_with('(') && !path.exists() {
            let message = "there is no such file; to give the program itself, put `-e` before it";
            return Err(Failure::Usage(message.into()));
        }
        Ok(Source { is_file: true, ..Source::decode(name, File::open(path), limits)? })
    }

    fn decode(
        name: String,
        file: io::Result<impl Read>,
        limits: Limits,
    ) -> Result<Source, Failure> {
        // A program's terms take several times the room of its text.
        let most = (limits.memory / 16).max(1 << 20);
        let mut bytes = Vec::new();
        file.and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Failure::Usage(format!("cannot read {name}: {error}")))?;
        let text = if bytes.len() > most {
            Err(format!("is larger than {} MiB, a sixteenth of --max-memory", most >> 20))
        } else {
            decode(&bytes)
        };
        match text {
            Ok(text) => Ok(Source { name, is_file: false, text }),
            Err(fault) => Err(Failure::Usage(format!("{name} {fault}"))),
        }
    }

    pub fn parse(&self, lang: &crate::RuleSet, limits: Limits) -> Result<Program, Failure> {
        lang.parse_with_files(&self.text, limits, &mut self.files(limits))
            .map_err(Failure::Unreadable)
    }

    /// Reads the files beside this one, or those of the working folder if this is none.
    pub fn files(&self, limits: Limits) -> impl FnMut(&Path) -> io::Result<String> {
        let folder =
            Path::new(&self.name).parent().filter(|_| self.is_file).unwrap_or(Path::new(""));
        move |path| {
            let path = folder.join(path);
            // A device or a pipe could keep the reader waiting.
            if !path.metadata()?.is_file() {
                return Err(io::Error::other("it is no plain file"));
            }
            let source = Source::decode("it".into(), Ok(File::open(path)?), limits);
            source
                .map(|source| source.text)
                .map_err(|failure| io::Error::other(failure.to_string()))
        }
    }
}

impl Input {
    /// Whether the program comes from standard input.
    pub fn is_stdin(&self) -> bool {
        self.program.is_none() && self.file.as_ref().is_none_or(|path| path == Path::new("-"))
    }
}

//! From a text to a program: the header's dialect, the files that it loads, and the check.

use crate::reader::{self, Sources};
use crate::rules::Rules;
use crate::{Limits, Notation, Program, ReadError, Term};
use std::io;
use std::path::Path;

/// Gives the text of a file whose path is relative to the program's.
pub(crate) type Files<'a> = &'a mut dyn FnMut(&Path) -> io::Result<String>;

pub(crate) fn no_files(_: &Path) -> io::Result<String> {
    Err(io::Error::other("no file may be read here"))
}

pub(crate) fn read(
    rules: &Rules,
    source: &str,
    limits: Limits,
    files: Files<'_>,
) -> Result<Program, ReadError> {
    Reading::default().add(rules, None, source, limits, files)
}

/// The texts of a program that may grow, as that of a REPL does. Each is read once, so its terms keep their places.
#[derive(Clone, Default)]
pub(crate) struct Reading {
    sources: Sources,
    written: Vec<Term>,
    dialect: Option<&'static str>,
    /// The forms of each file, in the order in which they were asked for.
    loaded: Vec<Vec<Term>>,
}

impl Reading {
    /// The program with one more text at its end. The span of an error is one of that text.
    pub(crate) fn add(
        &mut self,
        rules: &Rules,
        name: Option<&str>,
        source: &str,
        limits: Limits,
        files: Files<'_>,
    ) -> Result<Program, ReadError> {
        let Reading { sources, written, dialect, loaded } = self;
        let notation = &*rules.notation;
        let own = &Notation { assumed: *dialect, ..notation.clone() };
        let new = sources.read(name, source, own, limits.depth)?;
        written.extend_from_slice(&new);
        *dialect = reader::dialect_of(source, own);
        let (mut room, mut count) = (limits.memory / 16, 0);
        let mut load = |path: &Path| {
            count += 1;
            if let Some(forms) = loaded.get(count - 1) {
                return Ok(forms.clone());
            }
            let name = path.display().to_string();
            let text = files(path).map_err(|error| format!("cannot read {name}: {error}"))?;
            // A small file still counts, so that loading ends however the files load each other.
            room = room
                .checked_sub(text.len() + 1024)
                .ok_or("the files take more than a sixteenth of the memory limit")?;
            let forms = match text.trim() {
                "" => Ok(Vec::new()),
                _ => sources.read(Some(&name), &text, notation, limits.depth),
            };
            let forms = forms.map_err(|error| format!("{name}:{error}"))?;
            loaded.push(forms.clone());
            Ok(forms)
        };
        let forms = (notation.arrange)(written.clone(), *dialect, &mut load);
        let placed = |error: ReadError, form: &Term, path: &[usize]| {
            let index = new
                .iter()
                .position(|it| form.address().is_some() && it.address() == form.address());
            match (index, sources.locate(form, path)) {
                (Some(index), _) => error.located(source, own, &[&[index], path].concat()),
                (None, Some(place)) if place.file() == name && place.source() == source => {
                    error.at(source, place.span())
                }
                (None, Some(place)) => error.placed(&place),
                (None, None) => error,
            }
        };
        let forms = forms.map_err(|(form, message)| placed(ReadError::new(message), &form, &[]))?;
        let program =
            Program::new(rules, &forms, limits).map_err(|(error, at)| match at.split_first() {
                Some((&form, path)) => placed(error, &forms[form], path),
                None => error,
            })?;
        Ok(Program { sources: sources.clone(), dialect: *dialect, ..program })
    }
}

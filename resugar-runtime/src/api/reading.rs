//! From a text to a program: the header's dialect, the files that it loads, and the check.

use crate::reader::{self, Sources};
use crate::rules::Rules;
use crate::{Limits, Program, ReadError, Term};
use std::io;
use std::path::Path;

/// Gives the text of a file whose path is relative to the program's.
pub(crate) type Files<'a> = &'a mut dyn FnMut(&Path) -> io::Result<String>;

pub(crate) fn no_files(_: &Path) -> io::Result<String> {
    Err(io::Error::other("no file may be read here"))
}

/// The forms of the `earlier` texts come before those of `source`.
pub(crate) fn read(
    rules: &Rules,
    earlier: &[String],
    source: &str,
    limits: Limits,
    files: Files<'_>,
) -> Result<Program, ReadError> {
    let (notation, mut sources) = (&*rules.notation, Sources::default());
    let mut all = Vec::new();
    for text in earlier {
        all.extend(sources.read(Some("<earlier entry>"), text, notation, limits.depth)?);
    }
    let written = sources.read(None, source, notation, limits.depth)?;
    let dialect = reader::dialect_of(source, notation);
    let mut room = limits.memory / 16;
    let mut load = |path: &Path| {
        let name = path.display().to_string();
        let text = files(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        // A small file still counts, so that loading ends however the files load each other.
        room = room
            .checked_sub(text.len() + 1024)
            .ok_or("the files take more than a sixteenth of the memory limit")?;
        if text.trim().is_empty() {
            return Ok(Vec::new());
        }
        sources
            .read(Some(&name), &text, notation, limits.depth)
            .map_err(|error| format!("{name}:{error}"))
    };
    all.extend(written.iter().cloned());
    let forms = (notation.arrange)(all, dialect, &mut load);
    let placed = |error: ReadError, form: &Term, path: &[usize]| {
        let index = written
            .iter()
            .position(|it| form.address().is_some() && it.address() == form.address());
        match (index, sources.locate(form, path)) {
            (Some(index), _) => error.located(source, notation, &[&[index], path].concat()),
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
    Ok(Program { sources, dialect, ..program })
}

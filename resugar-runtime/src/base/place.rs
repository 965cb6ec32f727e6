//! A place in the text of a program, as the library reports it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Where a term is written. It displays as `line:column`, after the file's name if it has one.
///
/// A term keeps its place through substitution. One that a rule builds has that of its redex.
///
/// ```
/// use resugar::{Language, Paper};
///
/// let start = Paper::parse("(* 2\n   (+ 1 2))")?.trace().next().unwrap()?;
/// let place = start.place_of(&[2]).unwrap();
/// assert_eq!((place.line_column(), place.text()), ((2, 4), "(+ 1 2)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Place {
    pub(crate) file: Arc<File>,
    pub(crate) span: Range<usize>,
}

pub(crate) struct File {
    pub(crate) name: Option<String>,
    pub(crate) text: String,
    pub(crate) line_starts: OnceLock<Vec<usize>>,
}

impl Place {
    /// The bytes of the term in its [`source`](Self::source).
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The term as it is written.
    pub fn text(&self) -> &str {
        &self.source()[self.span()]
    }

    /// The whole text that the term is in.
    pub fn source(&self) -> &str {
        &self.file.text
    }

    /// The name of the file, if the term is not in the program's own text but in one that it loads.
    pub fn file(&self) -> Option<&str> {
        self.file.name.as_deref()
    }

    /// Where the term starts. Both count from 1, and the column counts characters.
    pub fn line_column(&self) -> (usize, usize) {
        let text = self.source();
        let starts = self.file.line_starts.get_or_init(|| {
            let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
            let ends = ends.filter(|&at| !text[at..].starts_with("\r\n"));
            let first = text.len() - text.trim_start_matches('\u{feff}').len();
            [first].into_iter().chain(ends.map(|at| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= self.span.start).max(1);
        (line, text[starts[line - 1].min(self.span.start)..self.span.start].chars().count() + 1)
    }

    /// Whether `other` is this term or a part of it.
    pub(crate) fn holds(&self, other: &Place) -> bool {
        Arc::ptr_eq(&self.file, &other.file)
            && self.span.start <= other.span.start
            && other.span.end <= self.span.end
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Place) -> bool {
        self.holds(other) && self.span == other.span
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.span.hash(hasher);
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_column();
        self.file().map_or(Ok(()), |file| write!(f, "{file}:"))?;
        write!(f, "{line}:{column}")
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

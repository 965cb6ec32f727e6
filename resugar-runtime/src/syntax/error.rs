//! The error for a program that cannot be read or fits no shape.

use crate::Limit;
use std::fmt;
use std::ops::Range;

/// Why a text or a term is no program, and where.
///
/// `Display` gives the line and column, the message and the help.
///
/// ```
/// # use resugar::{ReadError, Term};
/// let error = "(f\n  x]".parse::<Term>().unwrap_err();
/// assert_eq!(error.line_column(), Some((2, 4)));
///
/// // A language's own reader makes one like this.
/// let error = ReadError::new("expected `in`").with_span(10..12).with_help("write `let x = e in e`");
/// assert_eq!(error.span(), Some(10..12));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    message: String,
    help: Option<String>,
    span: Option<Range<usize>>,
    line_column: Option<(usize, usize)>,
    unclosed: bool,
    limit: Option<Limit>,
}

impl ReadError {
    /// An error for a language's own [`reader`](crate::Notation::reader) to return.
    pub fn new(message: impl Into<String>) -> ReadError {
        let message = message.into();
        ReadError(Box::new(Details {
            message,
            help: None,
            span: None,
            line_column: None,
            unclosed: false,
            limit: None,
        }))
    }

    /// The error for a text that ends inside a group, a string or a comment.
    pub(crate) fn unclosed(message: impl Into<String>) -> ReadError {
        let mut error = ReadError::new(message);
        error.0.unclosed = true;
        error
    }

    pub(crate) fn of_limit(limit: Limit) -> ReadError {
        let mut error = ReadError::new(limit.to_string());
        error.0.limit = Some(limit);
        error
    }

    pub(crate) fn empty(source: &str) -> ReadError {
        ReadError::new("the program is empty").at(source, 0..0)
    }

    pub(crate) fn too_deep(max_depth: usize) -> ReadError {
        ReadError::new(format!("the nesting passes the depth limit of {max_depth}"))
            .with_help("`--max-depth` raises the limit")
    }

    /// The same error at these bytes of the source. If they are at its end, a REPL waits for more text.
    #[must_use]
    pub fn with_span(mut self, span: Range<usize>) -> ReadError {
        self.0.span = Some(span);
        self
    }

    /// Fits the span that a reader gave to its source. A parser may well point just past the end.
    pub(crate) fn of_reader(mut self, source: &str) -> ReadError {
        let Some(span) = self.span() else { return self };
        let end = source.trim_end().len();
        self.0.unclosed |= span.start >= end;
        let start = source.floor_char_boundary(span.start.min(end));
        self.at(source, start..source.ceil_char_boundary(span.end.clamp(start, end)))
    }

    /// The same error with a way to mend it.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> ReadError {
        self.0.help = Some(help.into());
        self
    }

    /// One in a file that the program loads has its place in its message.
    pub(crate) fn placed(mut self, place: &crate::Place) -> ReadError {
        if place.file().is_none() {
            return self.at(place.source(), place.span());
        }
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    pub(crate) fn at(mut self, source: &str, span: Range<usize>) -> ReadError {
        self.0.line_column = Some(line_column(source, span.start));
        self.0.span = Some(span);
        self
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The limit that a sugar passed which expands while its program is read, if that is what is wrong.
    pub fn limit(&self) -> Option<&Limit> {
        self.0.limit.as_ref()
    }

    /// How it might be mended.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The bytes of the source that are at fault. A term that was not read from text has none.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// Where the span starts. Both count from 1, and the column counts characters.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.0.line_column
    }

    /// Whether the text ends inside a group, a string or a comment, so that more of it may mend it.
    #[doc(hidden)]
    pub fn is_unclosed(&self) -> bool {
        self.0.unclosed
    }
}

pub(crate) fn line_column(source: &str, offset: usize) -> (usize, usize) {
    let before = source[..offset].trim_start_matches('\u{feff}');
    let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let line = before.rsplit(['\n', '\r']).next().unwrap_or(before);
    (breaks + 1, line.chars().count() + 1)
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.line_column() {
            write!(f, "{line}:{column}: ")?;
        }
        f.write_str(self.message())?;
        self.help().map_or(Ok(()), |help| write!(f, "\n  help: {help}"))
    }
}

impl std::error::Error for ReadError {}

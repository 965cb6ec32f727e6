//! The JSON Lines format: one object a step, then one for the outcome.

use super::Format;
use crate::cli::{Failure, Output};
use crate::{Halt, Step, StepKind};
use std::fmt::{self, Display, Write};

#[derive(Default)]
pub(in crate::cli) struct Json {
    /// The term of the last step.
    term: String,
    /// Whether that is the program's value. A definition's is not part of a surface trace.
    is_value: bool,
    printed: String,
}

impl Format for Json {
    fn step(&mut self, step: &Step, output: &Output) {
        self.term.clear();
        let _ = write!(self.term, "{step}");
        self.is_value = step.is_value();
        let path = step.rule().map(|_| step.path());
        write!(
            output,
            r#"{{"step":{},"term":{},"kind":"{}","rule":{},"path":{},"next":{},"shown":{}"#,
            step.number(),
            Quoted(&self.term),
            kind(step),
            OrNull(step.rule().map(Quoted)),
            OrNull(path.as_ref().map(List)),
            OrNull(step.next_redex().as_ref().map(List)),
            step.is_shown(),
        );
        let changes = step.changes();
        if !changes.is_empty() {
            let change = |(variable, value): &_| {
                format!(r#"{{"variable":{},"value":{}}}"#, Quoted(variable), Quoted(value))
            };
            write!(output, r#","changes":{}"#, List(changes.iter().map(change)));
        }
        close(step.output(), output);
    }

    fn printed(&mut self, text: &str) {
        self.printed.push_str(text);
    }

    fn end(&mut self, failure: Option<&Failure>, output: &Output) {
        write!(output, r#"{{"outcome":"{}""#, outcome(failure));
        let field = |name: &str, value: &dyn Display| write!(output, r#","{name}":{value}"#);
        match failure {
            None => field("value", &OrNull(self.is_value.then_some(Quoted(&self.term)))),
            Some(failure) => field("message", &Quoted(failure)),
        }
        if let Some(flag) = failure.and_then(Failure::flag) {
            field("flag", &Quoted(flag));
        }
        match failure {
            Some(Failure::Halt(Halt::Stuck(stuck))) => {
                field("redex", &Quoted(stuck.redex.brief()));
                field("last_shown", &OrNull(stuck.last_shown.as_ref().map(|t| Quoted(t.brief()))));
            }
            Some(Failure::Unreadable(error)) => {
                if let Some((line, column)) = error.line_column() {
                    field("line", &line);
                    field("column", &column);
                }
            }
            _ => {}
        }
        close(&self.printed, output);
    }
}

/// Ends an object, with what the program printed if it did.
pub(super) fn close(printed: &str, output: &Output) {
    if !printed.is_empty() {
        write!(output, r#","output":{}"#, Quoted(printed));
    }
    output.print("}\n");
}

pub(super) fn kind(step: &Step) -> &'static str {
    match step.kind() {
        StepKind::Start => "start",
        StepKind::Expansion => "expansion",
        _ => "reduction",
    }
}

pub(super) fn outcome(failure: Option<&Failure>) -> &'static str {
    match failure.map(Failure::status) {
        None => "value",
        Some(1) => "stuck",
        Some(3) => "limit",
        Some(_) => "unreadable",
    }
}

/// Displays as a JSON string, with every control character escaped.
pub(super) struct Quoted<T>(pub T);

impl<T: Display> Display for Quoted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        write!(Escaping(f), "{}", self.0)?;
        f.write_char('"')
    }
}

struct Escaping<'a, 'b>(&'a mut fmt::Formatter<'b>);

impl Write for Escaping<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // Some readers of lines also split at the Unicode separators.
        let is_special =
            |c: char| matches!(c, '"' | '\\' | '\u{2028}' | '\u{2029}') || c.is_control();
        let mut done = 0;
        for (at, c) in text.char_indices().filter(|(_, c)| is_special(*c)) {
            self.0.write_str(&text[done..at])?;
            match c {
                '\n' => self.0.write_str("\\n")?,
                '"' | '\\' => write!(self.0, "\\{c}")?,
                _ => write!(self.0, "\\u{:04x}", u32::from(c))?,
            }
            done = at + c.len_utf8();
        }
        self.0.write_str(&text[done..])
    }
}

/// Displays as a JSON array.
#[derive(Clone)]
pub(super) struct List<I>(pub I);

impl<I: Clone + IntoIterator<Item: Display>> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('[')?;
        for (index, item) in self.0.clone().into_iter().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { "," })?;
        }
        f.write_char(']')
    }
}

pub(super) struct OrNull<T>(pub Option<T>);

impl<T: Display> Display for OrNull<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("null"),
        }
    }
}

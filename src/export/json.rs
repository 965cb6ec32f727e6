//! The JSON Lines format: one object a step, then one for the outcome.

use super::{Failure, Format, Sink};
use crate::{Halt, Place, Step, StepKind, Term};
use serde::Serialize;

#[derive(Default)]
pub(crate) struct Json {
    /// The term of the last step, if it is a value. A definition's is not part of a surface trace.
    value: Option<String>,
    printed: String,
}

#[derive(Serialize)]
struct StepLine<'a> {
    step: u64,
    term: &'a str,
    kind: &'static str,
    rule: Option<&'static str>,
    path: Option<Vec<usize>>,
    next: Option<Vec<usize>>,
    shown: bool,
    place: Option<Span>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bindings: Vec<Change>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    changes: Vec<Change>,
    #[serde(skip_serializing_if = "str::is_empty")]
    output: &'a str,
}

#[derive(Serialize)]
struct Change {
    variable: String,
    value: String,
}

#[derive(Serialize)]
struct Span {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    line: usize,
    column: usize,
    start: usize,
    end: usize,
}

impl Span {
    fn of(place: &Place) -> Span {
        let ((line, column), span) = (place.line_column(), place.span());
        let file = place.file().map(str::to_owned);
        Span { file, line, column, start: span.start, end: span.end }
    }
}

#[derive(Serialize)]
struct LastLine<'a> {
    #[serde(flatten)]
    outcome: Outcome,
    #[serde(skip_serializing_if = "str::is_empty")]
    output: &'a str,
}

#[derive(Serialize)]
#[serde(tag = "outcome", rename_all = "lowercase")]
enum Outcome {
    Value { value: Option<String> },
    Stuck { message: String, redex: String, last_shown: Option<String>, place: Option<Span> },
    Limit { message: String, flag: &'static str },
    Broken { message: String },
    Untyped { message: String, place: Option<Span> },
    Unreadable { message: String, line: Option<usize>, column: Option<usize> },
}

impl Outcome {
    fn of(failure: &Failure) -> Outcome {
        let message = failure.to_string();
        match (failure, failure.flag()) {
            (_, Some(flag)) => Outcome::Limit { message, flag },
            (Failure::Halt(Halt::Stuck(stuck)), _) => Outcome::Stuck {
                message,
                redex: stuck.redex.clone(),
                last_shown: stuck.last_shown.clone(),
                place: stuck.place.as_ref().map(Span::of),
            },
            (Failure::Halt(Halt::IllTyped(error)), _) => {
                Outcome::Untyped { message, place: error.place.as_ref().map(Span::of) }
            }
            (Failure::Halt(Halt::Stepper(_)), _) => Outcome::Broken { message },
            (Failure::Unreadable(error), _) => {
                let (line, column) = error.line_column().unzip();
                Outcome::Unreadable { message, line, column }
            }
            _ => Outcome::Unreadable { message, line: None, column: None },
        }
    }
}

impl Format for Json {
    fn step(&mut self, step: &Step, output: &dyn Sink) {
        let term = step.to_string();
        let change = |(variable, value): (Term, Term)| Change {
            variable: step.notation().print(&variable),
            value: step.notation().print(&value),
        };
        let next = step.next_redex();
        let line = StepLine {
            step: step.number(),
            term: &term,
            kind: kind(step),
            rule: step.rule(),
            path: step.rule().map(|_| step.path()),
            place: next.as_ref().and_then(|path| step.place_of(path)).as_ref().map(Span::of),
            next,
            bindings: step.bindings().into_iter().map(|it| change((it.name, it.value))).collect(),
            shown: step.is_shown(),
            changes: step.changes().into_iter().map(change).collect(),
            output: step.output(),
        };
        write_line(&line, &[], output);
        self.value = step.is_value().then_some(term);
    }

    fn printed(&mut self, text: &str) {
        self.printed.push_str(text);
    }

    fn end(&mut self, failure: Option<&Failure>, output: &dyn Sink) {
        let outcome = failure.map_or(Outcome::Value { value: self.value.take() }, Outcome::of);
        write_line(&LastLine { outcome, output: &self.printed }, &[], output);
    }
}

pub(super) fn kind(step: &Step) -> &'static str {
    match step.kind() {
        StepKind::Start => "start",
        StepKind::Expansion => "expansion",
        _ => "reduction",
    }
}

/// Writes a line of JSON whose strings have escapes for the `unwanted` characters, for all that a
/// terminal would obey, and for the Unicode separators, at which some readers split lines.
pub(crate) fn write_line(value: &impl Serialize, unwanted: &[char], output: &dyn Sink) {
    let json = serde_json::to_string(value).expect("the lines hold no maps, so nothing can fail");
    let is_escaped =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') || unwanted.contains(&c);
    let mut done = 0;
    for (at, c) in json.char_indices().filter(|(_, c)| is_escaped(*c)) {
        write!(output, "{}\\u{:04x}", &json[done..at], u32::from(c));
        done = at + c.len_utf8();
    }
    writeln!(output, "{}", &json[done..]);
}

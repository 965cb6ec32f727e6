//! The JSON Lines format: one object a step, then one for the outcome.

use super::object::Object;
use super::{Failure, Format, Sink};
use crate::{Halt, Place, Step, StepKind, Term};

#[derive(Default)]
pub(crate) struct Json {
    /// The term of the last step, if it is a value. A definition's is not part of a surface trace.
    value: Option<String>,
    printed: String,
}

fn span(place: &Place) -> Object {
    let ((line, column), span) = (place.line_column(), place.span());
    let object =
        place.file().into_iter().fold(Object::default(), |it, file| it.field("file", file));
    object
        .field("line", line)
        .field("column", column)
        .field("start", span.start)
        .field("end", span.end)
}

fn outcome(failure: &Failure) -> Object {
    let of = |kind| Object::default().field("outcome", kind).field("message", failure.to_string());
    let unreadable = |(line, column): (Option<usize>, Option<usize>)| {
        of("unreadable").field("line", line).field("column", column)
    };
    match (failure, failure.flag()) {
        (_, Some(flag)) => of("limit").field("flag", flag),
        (Failure::Halt(Halt::Stuck(stuck)), _) => of("stuck")
            .field("redex", &*stuck.redex)
            .field("last_shown", stuck.last_shown.as_deref())
            .object("place", stuck.place.as_ref().map(span)),
        (Failure::Halt(Halt::IllTyped(error)), _) => {
            of("untyped").object("place", error.place.as_ref().map(span))
        }
        (Failure::Halt(Halt::Stepper(_)), _) => of("broken"),
        (Failure::Unreadable(error), _) => unreadable(error.line_column().unzip()),
        _ => unreadable((None, None)),
    }
}

impl Format for Json {
    fn step(&mut self, step: &Step, output: &dyn Sink) {
        let (term, next) = (step.to_string(), step.next_redex());
        let place = next.as_ref().and_then(|path| step.place_of(path));
        let change = |(variable, value): (Term, Term)| {
            let print = |term| step.notation().print(term);
            Object::default().field("variable", print(&variable)).field("value", print(&value))
        };
        let line = Object::default()
            .field("step", step.number())
            .field("term", &*term)
            .field("kind", kind(step))
            .field("rule", step.rule())
            .field("path", step.rule().map(|_| step.path()))
            .field("next", next)
            .field("shown", step.is_shown())
            .object("place", place.as_ref().map(span))
            .objects("bindings", step.bindings().into_iter().map(|it| change((it.name, it.value))))
            .objects("changes", step.changes().into_iter().map(change))
            .unless_empty("output", step.output());
        write_line(&line.finish(), &[], output);
        self.value = step.is_value().then_some(term);
    }

    fn printed(&mut self, text: &str) {
        self.printed.push_str(text);
    }

    fn end(&mut self, failure: Option<&Failure>, output: &dyn Sink) {
        let value =
            || Object::default().field("outcome", "value").field("value", self.value.take());
        let line = failure.map_or_else(value, outcome).unless_empty("output", &self.printed);
        write_line(&line.finish(), &[], output);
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
pub(crate) fn write_line(json: &str, unwanted: &[char], output: &dyn Sink) {
    let is_escaped =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') || unwanted.contains(&c);
    let mut done = 0;
    for (at, c) in json.char_indices().filter(|(_, c)| is_escaped(*c)) {
        write!(output, "{}\\u{:04x}", &json[done..at], u32::from(c));
        done = at + c.len_utf8();
    }
    writeln!(output, "{}", &json[done..]);
}

//! The data of a page, a line of JSON each: the rules, the steps and the outcome. `page/steps.js` reads it.

use super::json::{kind, write_line};
use super::line::Line;
use super::printable::printable;
use super::rules::{by_sugar, is_helper, wrapped};
use super::steps::HIDDEN;
use super::{Failure, Format, Sink};
use crate::{Binding, BindingKind, Halt, Place, Rule, Step, Term};
use serde_core::Serialize;
use std::rc::Rc;

/// The most columns of a rule.
const RULE_WIDTH: usize = 48;

pub(crate) struct Rows {
    program: String,
    width: usize,
    last: Option<Rc<Line>>,
    last_shown: Option<Rc<Line>>,
    printed: String,
    has_own_syntax: bool,
    /// What to say of a failure after its cause.
    pub remarks: fn(&Failure) -> Vec<(&'static str, String)>,
}

/// What changes between two lines: the path of the part, its spans in both texts, its place in the
/// program, and the names that it uses.
type Edge<'a> = (Vec<usize>, [usize; 2], [usize; 2], Option<[usize; 2]>, Vec<&'a str>);

impl Rows {
    pub fn new(program: &str, width: usize) -> Rows {
        let (program, printed) = (program.trim_end().to_owned(), String::new());
        Rows {
            program,
            width,
            last: None,
            last_shown: None,
            printed,
            has_own_syntax: false,
            remarks: Failure::remarks,
        }
    }

    /// The span of a part of a line as JavaScript counts it, in UTF-16.
    fn span(&self, line: &Line, path: &[usize]) -> [usize; 2] {
        let (text, spans) = line.layout(self.width, &[path]);
        [spans[0].start, spans[0].end].map(|at| text[..at].encode_utf16().count())
    }

    fn edge<'a>(&self, from: &'a Line, to: &Line) -> Edge<'a> {
        let path = from.change_to(to);
        let (old, new) = (self.span(from, &path), self.span(to, &path));
        let (place, names) = (bytes(from.step.place_of(&path).as_ref()), from.names_at(&path));
        (path, old, new, place, names)
    }

    /// How the script treats a first value.
    fn role(&self, binding: &Binding, step: &Step) -> &'static str {
        match binding.kind {
            BindingKind::Variable | BindingKind::Continuation | BindingKind::Displaced => "first",
            BindingKind::Changed => "changed",
            _ if !step.is_value() => "local",
            BindingKind::Function if self.last_shown.is_none() => "written",
            _ => "global",
        }
    }
}

impl Format for Rows {
    fn hidden(&self) -> usize {
        HIDDEN
    }

    fn step(&mut self, step: &Step, output: &dyn Sink) {
        let line = Rc::new(Line::of(step));
        self.has_own_syntax = step.notation().printer.is_some();
        if line.is_start() {
            (self.last, self.last_shown) = (None, None);
        }
        let is_shown =
            step.is_shown() && !self.last_shown.as_ref().is_some_and(|it| line.restates(it));
        let is_last = |shown| self.last.as_ref().is_some_and(|last| Rc::ptr_eq(last, shown));
        let leap = self.last_shown.as_ref().filter(|shown| is_shown && !is_last(shown));
        let text = |value: &Term| step.notation().brief(&step.notation().abbreviate(value));
        let first =
            |it: &Binding| (step.notation().print(&it.name), text(&it.value), self.role(it, step));
        let change =
            |(variable, value): &(Term, Term)| [step.notation().print(variable), text(value)];
        // An array keeps the page small. The script names its items.
        let row = (
            step.number(),
            kind(step),
            step.rule(),
            u8::from(is_shown),
            line.layout(self.width, &[]).0,
            step.next_redex().map(|path| self.span(&line, &path)),
            self.last.as_ref().map(|last| self.edge(last, &line)),
            leap.map(|shown| self.edge(shown, &line)),
            Vec::from_iter(step.bindings().iter().map(first)),
            Vec::from_iter(step.changes().iter().map(change)),
            step.output(),
        );
        data(&row, output);
        if is_shown {
            self.last_shown = Some(line.clone());
        }
        self.last = Some(line);
    }

    fn printed(&mut self, text: &str) {
        self.printed.push_str(text);
    }

    fn end(&mut self, failure: Option<&Failure>, output: &dyn Sink) {
        let remarks = failure.map(self.remarks).unwrap_or_default();
        let place = match failure {
            Some(Failure::Halt(Halt::Stuck(stuck))) => bytes(stuck.place.as_ref()),
            _ => None,
        };
        let row = serde_json::json!({
            "heading": failure.map(|failure| if failure.status() == 1 { "Stuck" } else { "Stopped" }),
            "message": failure.map(ToString::to_string),
            "remarks": remarks,
            "place": place,
            "program": self.program,
            "output": self.printed,
            "ownSyntax": self.has_own_syntax,
        });
        data(&row, output);
    }
}

/// The bytes of a place, if it is in the program's own text.
pub(crate) fn bytes(place: Option<&Place>) -> Option<[usize; 2]> {
    place.filter(|place| place.file().is_none()).map(|it| [it.span().start, it.span().end])
}

/// Writes a line of JSON. Without a `<`, nothing in it can end its `script` element.
pub(crate) fn data(row: &impl Serialize, output: &dyn Sink) {
    let json = serde_json::to_string(row).expect("the rows hold no maps, so nothing can fail");
    write_line(&json, &['<'], output);
}

/// Each sugar with the kind and the text of its rules.
pub(crate) fn sugars(rules: &[Rule], with_helpers: bool) -> impl Serialize + use<> {
    let text =
        |rule: &Rule| [rule.kind().to_string(), wrapped(&printable(&rule.to_string()), RULE_WIDTH)];
    let listed = by_sugar(rules).into_iter().filter(|group| with_helpers || !is_helper(&group.1));
    Vec::from_iter(listed.map(|(name, rules)| (name, Vec::from_iter(rules.iter().map(text)))))
}

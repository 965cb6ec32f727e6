//! The HTML format: one page that holds the steps as JSON, and a script that walks through them.

use super::json::{kind, write_line};
use super::line::Line;
use super::printable::printable;
use super::rules::{by_sugar, is_helper, wrapped};
use super::steps::HIDDEN;
use super::{Failure, Format, Page, Sink};
use crate::{Binding, BindingKind, Halt, Place, Rule, Show, Step, Term};
use serde::Serialize;
use std::fmt::Write;
use std::rc::Rc;

/// The columns that fit beside the program in a window of ordinary size.
pub(crate) const PAGE_WIDTH: usize = 72;

/// The most columns of a title, and of a rule.
const NARROW: usize = 48;

pub(crate) struct Html {
    /// The page up to its data. It is written with the first step, so a failure before that leaves no page.
    head: Option<String>,
    program: String,
    width: usize,
    last: Option<Rc<Line>>,
    last_shown: Option<Rc<Line>>,
    printed: String,
    /// What to say of a failure after its cause.
    pub remarks: fn(&Failure) -> Vec<(&'static str, String)>,
}

/// What changes between two lines: the path of the part, its spans in both texts, its place in the
/// program, and the names that it uses.
type Edge<'a> = (Vec<usize>, [usize; 2], [usize; 2], Option<[usize; 2]>, Vec<&'a str>);

impl Html {
    pub fn new(page: &Page) -> Html {
        let head = format!(
            include_str!("page/head.html"),
            title = escaped(page.title.as_deref().unwrap_or_else(|| title(&page.source))),
            style = include_str!("page/style.css"),
            unfolded = if page.show == Show::Surface { "" } else { " checked" },
            rules = rule_list(&page.rules),
        );
        Html {
            head: Some(head),
            program: page.source.trim_end().to_owned(),
            width: page.width,
            last: None,
            last_shown: None,
            printed: String::new(),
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

impl Format for Html {
    fn hidden(&self) -> usize {
        HIDDEN
    }

    fn step(&mut self, step: &Step, output: &dyn Sink) {
        write!(output, "{}", self.head.take().unwrap_or_default());
        let line = Rc::new(Line::of(step));
        if line.is_start() {
            (self.last, self.last_shown) = (None, None);
        }
        let is_shown =
            step.is_shown() && !self.last_shown.as_ref().is_some_and(|it| line.restates(it));
        let is_last = |shown| self.last.as_ref().is_some_and(|last| Rc::ptr_eq(last, shown));
        let leap = self.last_shown.as_ref().filter(|shown| is_shown && !is_last(shown));
        let text = |value: &Term| step.notation().brief(&step.notation().abbreviate(value));
        let first = |it: &Binding| (it.name.to_string(), text(&it.value), self.role(it, step));
        let change = |(variable, value): &(Term, Term)| [variable.to_string(), text(value)];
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
        if self.head.is_some() {
            return;
        }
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
        });
        data(&row, output);
        let script = [include_str!("page/steps.js"), include_str!("page/script.js")].join("\n");
        write!(output, "</script>\n<script>\n{script}</script>\n</body>\n</html>\n");
    }
}

/// A program that is short enough is its own title.
fn title(source: &str) -> &str {
    let text = source.trim();
    if text.chars().count() <= NARROW && !text.contains('\n') {
        text
    } else {
        "A program, step by step"
    }
}

/// The bytes of a place, if it is in the program's own text.
fn bytes(place: Option<&Place>) -> Option<[usize; 2]> {
    place.filter(|place| place.file().is_none()).map(|it| [it.span().start, it.span().end])
}

/// Writes a line of JSON. Without a `<`, nothing in it can end its `script` element.
fn data(row: &impl Serialize, output: &dyn Sink) {
    write_line(row, &['<'], output);
}

fn rule_list(rules: &[Rule]) -> String {
    let mut list = String::new();
    for (name, rules) in by_sugar(rules).into_iter().filter(|group| !is_helper(&group.1)) {
        let name = escaped(name);
        let _ = write!(list, r#"<section data-sugar="{name}"><h3>{name}</h3><dl>"#);
        for rule in rules {
            let text = escaped(&wrapped(&rule.to_string(), NARROW));
            let _ = write!(list, "<dt>{}</dt><dd>{text}</dd>", rule.kind());
        }
        list.push_str("</dl></section>\n");
    }
    list
}

fn escaped(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

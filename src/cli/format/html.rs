//! The HTML format: one page that holds the steps as JSON, and a script that walks through them.

use super::Format;
use super::json::{kind, write_line};
use crate::cli::args::View;
use crate::cli::rules::by_sugar;
use crate::cli::steps::{HIDDEN, rewritten};
use crate::cli::{Failure, Output, Source, report};
use crate::{Rule, Step, StepKind, Term};
use serde::Serialize;
use std::fmt::Write;
use std::ops::Range;

/// The columns that fit beside the rules in a window of ordinary size.
pub(in crate::cli) const PAGE_WIDTH: usize = 76;

pub(in crate::cli) struct Html {
    /// The page up to its data. It is written with the first step, so a failure before that leaves no page.
    head: Option<String>,
    width: usize,
    /// The last shown term and the path of its redex, and whether hidden steps have followed.
    shown: Option<(Term, Vec<usize>)>,
    after_hidden: bool,
    printed: String,
}

impl Html {
    pub fn new(source: &Source, rules: &[Rule], view: View, width: usize) -> Html {
        let title = if source.is_file { &source.name } else { source.text.trim() };
        let title = title.lines().next().unwrap_or_default();
        let head = format!(
            include_str!("page/head.html"),
            title = escaped(&title[..title.floor_char_boundary(80)]),
            style = include_str!("page/style.css"),
            unfolded = if view == View::Surface { "" } else { " checked" },
            rules = rule_list(rules),
            program = escaped(source.text.trim_end()),
        );
        Html { head: Some(head), width, shown: None, after_hidden: false, printed: String::new() }
    }
}

impl Format for Html {
    fn hidden(&self) -> usize {
        HIDDEN
    }

    fn step(&mut self, step: &Step, output: &Output) {
        output.print(&self.head.take().unwrap_or_default());
        let (term, result, redex) = (step.term(), step.path(), step.next_redex());
        let is_start = step.kind() == StepKind::Start;
        // With the hidden steps folded, all that they rewrite counts as one redex.
        let leap =
            self.shown.as_ref().filter(|_| self.after_hidden && step.is_shown() && !is_start);
        let leap = leap.map(|(before, redex)| (before, rewritten(redex, &result)));
        let marks =
            [result.as_slice(), redex.as_deref().unwrap_or(&[]), leap.map_or(&[], |leap| leap.1)];
        let (text, spans) = term.layout(self.width, &marks);
        let leap = leap.map(|(before, path)| {
            let (old_text, old_spans) = before.layout(self.width, &[path]);
            [span(&old_text, &old_spans[0]), span(&text, &spans[2])]
        });
        let change = |(variable, value): (Term, Term)| [variable.to_string(), value.brief()];
        // An array keeps the page small. The script names its items.
        let row = (
            step.number(),
            kind(step),
            step.rule(),
            u8::from(step.is_shown()),
            &text,
            (!is_start).then(|| span(&text, &spans[0])),
            redex.as_ref().map(|_| span(&text, &spans[1])),
            leap,
            step.changes().into_iter().map(change).collect::<Vec<_>>(),
            step.output(),
        );
        data(&row, output);
        self.after_hidden = !step.is_shown();
        if step.is_shown() || is_start {
            self.shown = redex.filter(|_| step.is_shown()).map(|redex| (term, redex));
        }
    }

    fn printed(&mut self, text: &str) {
        self.printed.push_str(text);
    }

    fn end(&mut self, failure: Option<&Failure>, output: &Output) {
        if self.head.is_some() {
            return;
        }
        let remarks = failure.map(|failure| report::remarks(failure, None)).unwrap_or_default();
        let row = serde_json::json!({
            "heading": failure.map(|failure| if failure.status() == 1 { "Stuck" } else { "Stopped" }),
            "message": failure.map(ToString::to_string),
            "remarks": remarks,
            "output": self.printed,
        });
        data(&row, output);
        let script = include_str!("page/script.js");
        write!(output, "</script>\n<script>\n{script}</script>\n</body>\n</html>\n");
    }
}

/// Writes a line of JSON. Without a `<`, nothing in it can end its `script` element.
fn data(row: &impl Serialize, output: &Output) {
    write_line(row, &['<'], output);
}

/// A range of bytes as JavaScript counts it, in UTF-16.
fn span(text: &str, range: &Range<usize>) -> [usize; 2] {
    [range.start, range.end].map(|at| text[..at].encode_utf16().count())
}

fn rule_list(rules: &[Rule]) -> String {
    let mut list = String::new();
    for (name, rules) in by_sugar(rules) {
        let name = escaped(name);
        let _ = write!(list, r#"<section data-sugar="{name}"><h3>{name}</h3><dl>"#);
        for rule in rules {
            let _ = write!(list, "<dt>{}</dt><dd>{}</dd>", rule.kind(), escaped(&rule.to_string()));
        }
        list.push_str("</dl></section>\n");
    }
    if rules.is_empty() { "<p>The language has no sugars.</p>".to_owned() } else { list }
}

fn escaped(text: &str) -> String {
    let text = report::printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

//! The text format: laid-out terms with arrows, the redex in colour, and effects beside their step.

use crate::cli::args::View;
use crate::cli::paint::{self, Mark};
use crate::cli::steps::Notes;
use crate::export::line::Line;
use crate::export::{Failure, Format, Sink};
use crate::{Step, Term};
use std::mem;

pub(in crate::cli) struct Text {
    view: View,
    width: usize,
    name_rules: bool,
    /// What has happened since the last displayed term.
    notes: Notes,
    last: Option<Line>,
    /// The notes of the last line, until it is written. What changes in it is only known once the
    /// next one has come.
    held: Option<Notes>,
    begun: bool,
}

impl Text {
    pub fn new(view: View, width: usize, name_rules: bool) -> Text {
        Text {
            view,
            width,
            name_rules,
            notes: Notes::default(),
            last: None,
            held: None,
            begun: false,
        }
    }

    /// Writes the held line. `next` is the one that follows it.
    fn release(&mut self, next: Option<&Line>, output: &dyn Sink) {
        let Some((line, notes)) = self.last.as_ref().zip(self.held.take()) else { return };
        let redex = match next {
            _ if !console::colors_enabled() => None,
            Some(next) => Some(line.change_to(next)),
            None => line.step.next_redex(),
        };
        let mark = redex.as_deref().map(|redex| (redex, Mark::Redex));
        let (mut text, _) = paint::term(line, mark, self.width);
        paint::annotate(&mut text, &notes, self.name_rules, self.width);
        writeln!(output, "{text}");
    }

    /// Writes the effects that belong to no displayed step, such as those of a definition.
    fn release_notes(&mut self, output: &dyn Sink) {
        let mut text = String::new();
        paint::annotate(&mut text, &self.notes.take_for(&Term::default(), None), false, self.width);
        if !text.is_empty() {
            writeln!(output, "{text}");
            self.begun = true;
        }
    }
}

impl Format for Text {
    fn hidden(&self) -> usize {
        if self.name_rules { Notes::RULES } else { 0 }
    }

    fn step(&mut self, step: &Step, output: &dyn Sink) {
        self.notes.add(step);
        if self.view == View::Surface && !step.is_shown() {
            return;
        }
        let line = Line::of(step);
        if self.view == View::Surface && self.last.as_ref().is_some_and(|it| line.restates(it)) {
            return;
        }
        self.release(Some(&line).filter(|line| !line.is_start()), output);
        if line.is_start() {
            self.release_notes(output);
            write!(output, "{}", if mem::replace(&mut self.begun, true) { "\n" } else { "" });
        }
        self.held = Some(self.notes.take_for(&line.term, self.last.as_ref()));
        self.last = Some(line);
        if !console::colors_enabled() || step.is_value() {
            self.release(None, output);
        }
    }

    fn printed(&mut self, text: &str) {
        self.notes.output.push_str(text);
    }

    fn stalled(&mut self, output: &dyn Sink) {
        self.release(None, output);
    }

    fn end(&mut self, _: Option<&Failure>, output: &dyn Sink) {
        self.release(None, output);
        self.release_notes(output);
    }
}

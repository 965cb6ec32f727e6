//! The text format: laid-out terms with arrows, the redex in colour, and effects beside their step.

use super::Format;
use crate::cli::args::View;
use crate::cli::paint::{self, Mark};
use crate::cli::steps::{Notes, rewritten};
use crate::cli::{Failure, Output};
use crate::{Step, StepKind, Term};
use std::mem;

pub(in crate::cli) struct Text {
    view: View,
    width: usize,
    name_rules: bool,
    /// What has happened since the last displayed term.
    notes: Notes,
    /// The last term. Its redex is only known in full once the next one has come.
    held: Option<Line>,
    begun: bool,
}

struct Line {
    term: Term,
    redex: Option<Vec<usize>>,
    is_start: bool,
    is_shown: bool,
    notes: Notes,
}

impl Text {
    pub fn new(view: View, width: usize, name_rules: bool) -> Text {
        Text { view, width, name_rules, notes: Notes::default(), held: None, begun: false }
    }

    /// Writes the held term. `next` is the step that follows it.
    fn release(&mut self, next: Option<&Step>, output: &Output) {
        let Some(line) = self.held.take() else { return };
        let result = next.filter(|_| line.redex.is_some()).map(Step::path);
        let redex = line.redex.as_deref().map(|redex| match &result {
            Some(result) => (rewritten(redex, result), Mark::Redex),
            None => (redex, Mark::Redex),
        });
        let arrow = paint::arrow(line.is_start, line.is_shown);
        let (mut text, _) = paint::term(&line.term, arrow, redex, self.width);
        paint::annotate(&mut text, &line.notes, self.name_rules, self.width);
        writeln!(output, "{text}");
    }

    /// Writes the effects that belong to no displayed step, such as those of a definition.
    fn release_notes(&mut self, output: &Output) {
        let mut text = String::new();
        paint::annotate(&mut text, &mem::take(&mut self.notes), false, self.width);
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

    fn step(&mut self, step: &Step, output: &Output) {
        self.notes.add(step);
        if self.view == View::Surface && !step.is_shown() {
            return;
        }
        let is_start = step.kind() == StepKind::Start;
        self.release(Some(step).filter(|_| !is_start), output);
        if is_start {
            self.release_notes(output);
            output.print(if mem::replace(&mut self.begun, true) { "\n" } else { "" });
        }
        self.held = Some(Line {
            term: step.term(),
            redex: if console::colors_enabled() { step.next_redex() } else { None },
            is_start,
            is_shown: step.is_shown(),
            notes: mem::take(&mut self.notes),
        });
        if self.held.as_ref().is_some_and(|line| line.redex.is_none()) {
            self.release(None, output);
        }
    }

    fn printed(&mut self, text: &str) {
        self.notes.output.push_str(text);
    }

    fn stalled(&mut self, output: &Output) {
        self.release(None, output);
    }

    fn end(&mut self, _: Option<&Failure>, output: &Output) {
        self.release(None, output);
        self.release_notes(output);
    }
}

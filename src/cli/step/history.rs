//! The steps that the stepper has taken, and its place among them. Steps are taken only when asked for.

use crate::cli::args::View;
use crate::cli::steps::{Notes, watched};
use crate::cli::{Failure, Output};
use crate::export::line::{Line, is_meant};
use crate::export::steps::{HIDDEN, Steps};
use crate::{Choice, Halt, Step, StepKind, Trace};

/// How far one move to the end goes on, so that it comes back from an endless program.
const LEAP: usize = 100_000;

pub(super) struct History {
    pub steps: Vec<Step>,
    /// The index of the present step. Only a program of definitions alone may have none to show.
    pub at: usize,
    pub reveal: bool,
    pub shows_store: bool,
    /// The name that was last run to.
    pub name: String,
    /// How the run ended, once it has.
    pub end: Option<Result<(), Failure>>,
    /// What the program printed after its last step.
    pub printed: String,
    /// The choices that the running trace has had, each with the count of steps before it.
    offers: Vec<(usize, Vec<Choice>)>,
    running: Option<Steps>,
    waiting: std::vec::IntoIter<Result<Trace, Halt>>,
    view: View,
    output: Output,
}

impl History {
    pub fn new(traces: Vec<Result<Trace, Halt>>, view: View, output: &Output) -> History {
        let mut history = History {
            steps: Vec::new(),
            at: 0,
            reveal: view != View::Surface,
            shows_store: false,
            name: String::new(),
            end: None,
            printed: String::new(),
            offers: Vec::new(),
            running: None,
            waiting: traces.into_iter(),
            view,
            output: output.clone(),
        };
        history.first();
        history
    }

    /// Takes one more step, unless the run has ended.
    fn fetch(&mut self) -> bool {
        while self.end.is_none() {
            self.note_choices();
            match self.running.as_mut().and_then(Iterator::next) {
                Some(Ok(step)) => {
                    self.steps.push(step);
                    return true;
                }
                Some(Err(halt)) => self.end = Some(Err(self.output.explain(halt))),
                None => match self.waiting.next() {
                    Some(Ok(trace)) => {
                        let trace = watched(trace, &self.output, || ());
                        self.offers.clear();
                        self.running = Some(Steps::new(trace, self.view.show(), HIDDEN));
                    }
                    Some(Err(halt)) => self.end = Some(Err(halt.into())),
                    None => self.end = Some(Ok(())),
                },
            }
            self.printed.extend(self.running.as_mut().map(|steps| steps.trace.take_output()));
        }
        false
    }

    /// Each choice is tried out, so those on a long way are not kept.
    fn note_choices(&mut self) {
        let count = self.steps.len();
        let is_new = self.offers.last().is_none_or(|(last, _)| *last < count);
        if let Some(running) = self.running.as_mut().filter(|_| is_new && count <= self.at + HIDDEN)
        {
            // The trace itself reports a limit, if it comes that way.
            let choices = running.trace.choices().unwrap_or_default();
            self.offers.extend((!choices.is_empty()).then_some((count, choices)));
        }
    }

    /// The first choice between the present line and the next.
    fn offer(&mut self) -> Option<usize> {
        if self.at + 1 == self.steps.len() && self.end.is_none() {
            self.note_choices();
        }
        let at = self.offers.iter().position(|(count, _)| *count > self.at)?;
        (self.at + 1..self.offers[at].0).all(|index| !self.is_visible(index)).then_some(at)
    }

    pub fn choices(&mut self) -> &[Choice] {
        self.offer().map_or(&[], |at| &self.offers[at].1)
    }

    /// Goes on by one of `choices`, in place of any steps that were taken from here before.
    pub fn choose(&mut self, index: usize) {
        let (Some(at), Some(running)) = (self.offer(), &mut self.running) else { return };
        let (count, choices) = &self.offers[at];
        let Some(choice) = choices.get(index) else { return };
        running.trace.choose(choice);
        self.steps.truncate(*count);
        self.offers.truncate(at + 1);
        (self.end, self.printed) = (None, String::new());
        self.forward();
    }

    fn is_visible(&self, index: usize) -> bool {
        let restates = || {
            let before = self.steps[..index].iter().rfind(|step| step.is_shown());
            before.is_some_and(|before| Line::of(&self.steps[index]).restates(&Line::of(before)))
        };
        self.reveal || self.steps[index].is_shown() && !restates()
    }

    /// The first visible step at or after `index`.
    fn seek(&mut self, mut index: usize) -> Option<usize> {
        while index < self.steps.len() || self.fetch() {
            if self.is_visible(index) {
                return Some(index);
            }
            index += 1;
        }
        None
    }

    /// The last visible step before `index`.
    pub fn before(&self, index: usize) -> Option<usize> {
        (0..index).rfind(|&index| self.is_visible(index))
    }

    pub fn forward(&mut self) -> bool {
        let next = self.seek(self.at + 1);
        // Looking past a value takes no step, and tells whether the program is over.
        if next.is_some_and(|next| next + 1 == self.steps.len() && self.steps[next].is_value()) {
            self.fetch();
        }
        next.map(|next| self.at = next).is_some()
    }

    pub fn back(&mut self) {
        self.at = self.before(self.at).unwrap_or(self.at);
    }

    pub fn first(&mut self) {
        self.at = self.seek(0).unwrap_or(0);
    }

    pub fn last(&mut self) {
        let furthest = self.steps.len() + LEAP;
        while self.steps.len() < furthest && self.fetch() {}
        self.at = self.before(self.steps.len()).unwrap_or(self.at);
    }

    /// The present line and the path of the part that the next one changes.
    pub fn next_change(&mut self) -> Option<(Line, Vec<usize>)> {
        let next = self.seek(self.at + 1)?;
        let (line, next) = (Line::of(&self.steps[self.at]), Line::of(&self.steps[next]));
        let path = (!next.is_start()).then(|| line.change_to(&next))?;
        Some((line, path))
    }

    /// Goes on until the part that changes next has its value.
    pub fn over(&mut self) {
        let Some((_, part)) = self.next_change() else {
            self.forward();
            return;
        };
        let is_inside =
            |step: &Step| step.kind() != StepKind::Start && step.path().starts_with(&part);
        let mut index = self.at + 1;
        while (index + 1 < self.steps.len() || self.fetch()) && is_inside(&self.steps[index + 1]) {
            // A long way is not kept, but for its effects.
            let is_bare = |step: &Step| {
                step.output().is_empty() && step.changes().is_empty() && step.bindings().is_empty()
            };
            if index > self.at + LEAP && is_bare(&self.steps[index]) {
                self.steps.remove(index);
            } else {
                index += 1;
            }
        }
        self.at = self.seek(index).or_else(|| self.before(index)).unwrap_or(self.at);
    }

    /// Goes on to the next line whose step uses the name, or as far as a move to the end would.
    pub fn run_to_name(&mut self) {
        let (furthest, name) = (self.steps.len() + LEAP, self.name.clone());
        let uses = |(line, path): (Line, Vec<usize>)| {
            line.names_at(&path).iter().any(|used| is_meant(used, &name))
        };
        while self.at < furthest && self.forward() && !self.next_change().is_some_and(uses) {}
    }

    /// Reveals or folds the hidden steps. From a hidden step, folding goes back to a shown one.
    pub fn toggle(&mut self) {
        self.reveal = !self.reveal;
        match self.before(self.at + 1) {
            Some(index) => self.at = index,
            None => self.first(),
        }
    }

    /// Frees the steps before the present one.
    pub fn forget(&mut self) {
        self.offers.clear();
        self.steps.drain(..std::mem::take(&mut self.at));
    }

    /// How the run ended, if no visible step is left.
    pub fn outcome(&self) -> Option<&Result<(), Failure>> {
        let is_last = || !(self.at + 1..self.steps.len()).any(|index| self.is_visible(index));
        self.end.as_ref().filter(|_| is_last())
    }

    /// What happened between the visible step before `index` and it.
    pub fn notes(&self, index: usize) -> Notes {
        let mut notes = Notes::default();
        let first = self.before(index).map_or(0, |before| before + 1);
        self.steps[first..=index].iter().for_each(|step| notes.add(step));
        notes
    }
}

//! The steps that the stepper has taken, and its place among them. Steps are taken only when asked for.

mod gaps;
mod lines;
#[cfg(test)]
mod tests;

use crate::cli::args::View;
use crate::cli::steps::Notes;
use crate::cli::{Failure, Output};
use crate::export::line::{Line, is_meant};
use crate::export::steps::HIDDEN;
use crate::{Choice, Goal, Halt, Step, StepKind, Trace};
use gaps::{Gap, Margins, Replay, Run};
use lines::Lines;
use std::rc::Rc;

/// The most steps that one move keeps.
const LEAP: usize = 100_000;

type Traces = Vec<Result<Trace, Halt>>;

pub(in crate::cli) struct History {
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
    running: Option<Run>,
    /// The traces, until the first has started.
    waiting: Traces,
    /// How many of the last steps are hidden.
    hidden_in_a_row: usize,
    lines: Lines,
    gaps: Vec<Gap>,
    margins: Margins,
    replay: Option<Replay>,
    view: View,
    output: Output,
}

impl History {
    /// For traces that can only be had once.
    pub fn new(traces: Traces, view: View, output: &Output) -> History {
        let mut history = History::of(traces, view, output);
        history.first();
        history
    }

    /// Each call of `traces` must give those of the same programs.
    pub fn repeatable(traces: Box<dyn Fn() -> Traces>, view: View, output: &Output) -> History {
        let mut history = History::of(traces(), view, output);
        let is_repeatable = history.waiting.iter().flatten().all(Trace::can_be_repeated);
        history.replay = is_repeatable.then(|| Replay::of(traces));
        history.first();
        history
    }

    fn of(traces: Traces, view: View, output: &Output) -> History {
        History {
            steps: Vec::new(),
            at: 0,
            reveal: view != View::Surface,
            shows_store: false,
            name: String::new(),
            end: None,
            printed: String::new(),
            offers: Vec::new(),
            running: None,
            waiting: traces,
            hidden_in_a_row: 0,
            lines: Lines::default(),
            gaps: Vec::new(),
            margins: Margins::default(),
            replay: None,
            view,
            output: output.clone(),
        }
    }

    /// Takes one more step, unless the run has ended.
    fn fetch(&mut self) -> bool {
        while self.end.is_none() {
            self.note_choices();
            match self.running.as_mut().and_then(|run| run.steps.next()) {
                Some(Ok(step)) => {
                    self.hidden_in_a_row =
                        if step.is_shown() { 0 } else { self.hidden_in_a_row + 1 };
                    self.steps.push(step);
                    return true;
                }
                Some(Err(halt)) => self.end = Some(Err(self.output.explain(halt))),
                None => self.start_next_program(),
            }
            self.printed.extend(self.running.as_mut().map(|run| run.steps.trace.take_output()));
        }
        false
    }

    fn start_next_program(&mut self) {
        let (traces, program) = match &mut self.running {
            Some(run) => (std::mem::take(&mut run.later), run.program + 1),
            None => (std::mem::take(&mut self.waiting).into_iter(), 0),
        };
        match self.run(traces, program) {
            Some(Ok(run)) => (self.running, self.offers) = (Some(run), Vec::new()),
            Some(Err(halt)) => self.end = Some(Err(halt.into())),
            None => self.end = Some(Ok(())),
        }
    }

    /// Whether there is a step at `index`. If that is ahead, it is the next after the one before it.
    fn reach(&mut self, index: usize) -> bool {
        if index > self.at
            && let Some(gap) = self.gap_between(Some(index - 1), index)
        {
            self.rewind(gap);
        }
        index < self.steps.len() || self.fetch()
    }

    /// Tells the present step from all others, also once a gap before it is filled.
    pub fn place(&self) -> (usize, u64) {
        (self.at, self.steps[self.at].number())
    }

    /// Each choice is tried out, so those on a long way are not kept.
    fn note_choices(&mut self) {
        let count = self.steps.len();
        let is_new = self.offers.last().is_none_or(|(last, _)| *last < count);
        if let Some(running) = self.running.as_mut().filter(|_| is_new && count <= self.at + HIDDEN)
        {
            // The trace itself reports a limit, if it comes that way.
            let choices = running.steps.trace.choices().unwrap_or_default();
            // A choice belongs to the run that offered it.
            self.replay.take_if(|_| !choices.is_empty());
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
        running.steps.trace.choose(choice);
        self.truncate(*count);
        self.offers.truncate(at + 1);
        (self.end, self.printed) = (None, String::new());
        self.forward();
    }

    fn truncate(&mut self, count: usize) {
        self.steps.truncate(count);
        self.gaps.retain(|gap| gap.index < count);
        self.lines.forget();
    }

    fn line(&self, index: usize) -> Rc<Line> {
        self.lines.of(&self.steps, index)
    }

    fn is_visible(&self, index: usize) -> bool {
        let restates = || {
            let before = self.steps[..index].iter().rposition(Step::is_shown);
            let before = before.filter(|&before| !self.has_gap(before, index));
            before.is_some_and(|before| self.line(index).restates(&self.line(before)))
        };
        self.reveal || self.steps[index].is_shown() && !restates()
    }

    /// The first visible step at or after `index`.
    fn seek(&mut self, mut index: usize) -> Option<usize> {
        while self.reach(index) {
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
        let was_visible = self.is_visible(self.at);
        self.at = self.fill_before(self.at);
        // The step after a gap may turn out to restate the one before it.
        if was_visible && !self.is_visible(self.at) {
            self.fall_back();
            self.at = self.fill_before(self.at);
        }
        self.at = self.before(self.at).unwrap_or(self.at);
    }

    /// From a step that is not visible, goes back to one that is, unless that is beyond a gap.
    fn fall_back(&mut self) {
        if !self.is_visible(self.at) {
            let at = self.fill_before(self.at);
            self.at = self.before(at + 1).filter(|&before| !self.has_gap(before, at)).unwrap_or(at);
        }
    }

    pub fn first(&mut self) {
        self.at = self.seek(0).unwrap_or(0);
    }

    pub fn last(&mut self) {
        let (furthest, mut pace) = (self.steps.len() + 2 * LEAP, self.pace());
        while self.steps.len() < furthest && (self.leap(&mut pace, || Goal::End) || self.fetch()) {}
        self.at = self.steps.len() - 1;
        self.fall_back();
    }

    /// The present line and the path of the part that the next one changes.
    pub fn next_change(&mut self) -> Option<(Rc<Line>, Vec<usize>)> {
        let next = self.seek(self.at + 1)?;
        let (line, next) = (self.line(self.at), self.line(next));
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
        let (mut index, mut pace) = (self.at + 1, self.pace());
        while self.reach(index + 1) && is_inside(&self.steps[index + 1]) {
            index += 1;
            if index + 1 == self.steps.len() && self.leap(&mut pace, || Goal::Value(part.clone())) {
                index += 1;
                // A jump out of the part is no step of it.
                if !is_inside(&self.steps[index]) {
                    index = self.fill_before(index);
                    let stays = is_inside(&self.steps[index]) || self.has_gap(index - 1, index);
                    index -= usize::from(!stays);
                    break;
                }
            }
        }
        self.at = index;
        match self.seek(self.at) {
            Some(index) => self.at = index,
            None => self.fall_back(),
        }
    }

    /// Goes on to the next line whose step uses the name, or to the end.
    pub fn run_to_name(&mut self) {
        let (furthest, mut pace) = (self.steps.len() + 2 * LEAP, self.pace());
        let (name, sees_hidden) = (self.name.clone(), self.reveal);
        let uses = |(line, path): (Rc<Line>, Vec<usize>)| {
            line.names_at(&path).iter().any(|used| is_meant(used, &name))
        };
        let goal = || Goal::Use { name: name.clone(), sees_hidden };
        let mut has_moved = self.forward();
        while has_moved && !self.next_change().is_some_and(uses) && self.at < furthest {
            let is_at_front = |it: &mut History| it.seek(it.at + 1) == Some(it.steps.len() - 1);
            if self.is_due(&pace) && is_at_front(self) && self.leap(&mut pace, goal) {
                self.at = self.steps.len() - 1;
                // This tells whether the run has ended there.
                self.fetch();
                self.fall_back();
            } else {
                has_moved = self.forward();
            }
        }
    }

    /// Reveals or folds the hidden steps. From a hidden step, folding goes back to a shown one.
    pub fn toggle(&mut self) {
        self.reveal = !self.reveal;
        match self.before(self.at + 1) {
            Some(_) => self.fall_back(),
            None => self.first(),
        }
    }

    /// Frees the steps before the present one.
    pub fn forget(&mut self) {
        self.offers.clear();
        self.lines.forget();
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

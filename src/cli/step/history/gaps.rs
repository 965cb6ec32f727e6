//! A long move leaps over steps, and leaves a gap in the history. To go into one, the program runs again.

use super::{History, LEAP, Traces};
use crate::cli::args::View;
use crate::cli::steps::watched_by;
use crate::clock::Recording;
use crate::export::steps::{HIDDEN, Steps};
use crate::{Goal, Halt, Landing, Stats, Step, StepKind, Trace};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

/// Making lines with so many parts counts as one step of a move.
const PARTS_A_STEP: usize = 100;

pub(super) struct Gap {
    /// That of the step after it.
    pub index: usize,
    /// Binds all that the store held then.
    store: Step,
    /// How many programs come before its own.
    program: usize,
    /// The number of a step some lines before its end, or 0 if it has few.
    near_end: u64,
}

/// What it takes to run the programs again. They keep their seed, and the clock repeats its readings.
pub(super) struct Replay {
    traces: Box<dyn Fn() -> Traces>,
    clock: Recording,
}

impl Replay {
    pub fn of(traces: Box<dyn Fn() -> Traces>) -> Replay {
        Replay { traces, clock: Recording::start() }
    }
}

/// How much of a long move is kept.
#[derive(Clone, Copy)]
pub(super) struct Margins {
    /// The steps at its start, if the others can be had again.
    pub start: usize,
    /// The [`Marks`] at its end, which a replay goes back by.
    pub marks: usize,
}

impl Default for Margins {
    fn default() -> Margins {
        Margins { start: 2000, marks: 32 }
    }
}

/// The latest work that a run's watcher was told of, each with more lines than the one before.
type Marks = Rc<RefCell<VecDeque<Stats>>>;

/// The trace of one program, and those of the programs after it.
pub(super) struct Run {
    pub steps: Steps,
    pub later: <Traces as IntoIterator>::IntoIter,
    pub program: usize,
    marks: Marks,
}

/// When one move leaps next. It waits longer after each leap that fell short.
pub(super) struct Pace {
    /// The count of steps, and the work that has gone into their lines.
    due: (usize, usize),
    patience: usize,
}

fn number(stats: &Stats) -> u64 {
    stats.reductions + stats.expansions
}

fn is_same(a: &Step, b: &Step) -> bool {
    a.number() == b.number() && a.to_string() == b.to_string()
}

impl Run {
    /// The step that it lands on, and the gap before that, which is to be at `index`.
    fn leap(&mut self, goal: Goal, index: usize, margins: Margins) -> Option<(Step, Gap)> {
        self.marks.borrow_mut().clear();
        let Landing { step, store } = self.steps.leap(goal)?;
        let marks = self.marks.borrow();
        let near_end = marks.front().filter(|_| marks.len() == margins.marks).map_or(0, number);
        Some((step, Gap { index, store, program: self.program, near_end }))
    }
}

impl History {
    /// Starts the first of `traces`, which has so many programs before it.
    pub(super) fn run(
        &self,
        mut traces: <Traces as IntoIterator>::IntoIter,
        program: usize,
    ) -> Option<Result<Run, Halt>> {
        let (marks, most, view) = (Marks::default(), self.margins.marks, self.view);
        let own = marks.clone();
        let mark = move |stats: Stats| {
            let marks = &mut *own.borrow_mut();
            if view != View::Surface || marks.back().is_none_or(|last| last.shown < stats.shown) {
                marks.drain(..marks.len().saturating_sub(most - 1));
                marks.push_back(stats);
            }
        };
        let steps =
            |trace: Trace| Steps::new(watched_by(trace, &self.output, mark), view.show(), HIDDEN);
        Some(traces.next()?.map(|trace| Run { steps: steps(trace), later: traces, program, marks }))
    }

    pub(super) fn pace(&self) -> Pace {
        let start = if self.replay.is_some() { self.margins.start } else { LEAP };
        Pace { due: self.after(start), patience: start / 16 + 1 }
    }

    fn after(&self, steps: usize) -> (usize, usize) {
        let work = self.lines.work.get().saturating_add(steps.saturating_mul(PARTS_A_STEP));
        (self.steps.len().saturating_add(steps), work)
    }

    pub(super) fn is_due(&self, pace: &Pace) -> bool {
        // The trace is about to pass over hidden steps by itself, one by one.
        let is_in_the_dark = self.view == View::Surface && self.hidden_in_a_row > HIDDEN * 9 / 10;
        self.steps.len() >= pace.due.0
            || self.lines.work.get() >= pace.due.1
            || is_in_the_dark && self.replay.is_some()
    }

    /// Goes from the last step towards `goal`, if the move has come far enough for that. Tells whether it added a step.
    pub(super) fn leap(&mut self, pace: &mut Pace, goal: impl FnOnce() -> Goal) -> bool {
        let (count, Some(last)) = (self.steps.len(), self.steps.last()) else { return false };
        let is_due = self.is_due(pace);
        // A replay finds this place by its number, which a start shares with another step.
        let is_free = self.end.is_none() && last.kind() == StepKind::Reduction;
        let Some(run) = self.running.as_mut().filter(|_| is_due && is_free) else { return false };
        let Some((step, gap)) = run.leap(goal(), count, self.margins) else { return false };
        let is_next = step.kind() != StepKind::Start && step.number() == last.number() + 1;
        self.gaps.extend((!is_next).then_some(gap));
        self.steps.push(step);
        self.hidden_in_a_row = 0;
        pace.due = self.after(pace.patience);
        pace.patience = LEAP.min(pace.patience * 2);
        true
    }

    /// The last gap that is before the step at `index`, and after the one at `after`.
    pub(super) fn gap_between(&self, after: Option<usize>, index: usize) -> Option<usize> {
        let last = self.gaps.partition_point(|gap| gap.index <= index).checked_sub(1)?;
        (after < Some(self.gaps[last].index)).then_some(last)
    }

    /// Whether steps are missing between these two.
    pub fn has_gap(&self, before: usize, index: usize) -> bool {
        self.gap_between(Some(before), index).is_some()
    }

    /// The index of the last step up to the present one that came after a gap, and a step that binds the whole store then.
    pub fn last_store(&self) -> Option<(usize, &Step)> {
        self.gap_between(None, self.at).map(|gap| (self.gaps[gap].index, &self.gaps[gap].store))
    }

    /// Has a second run come to the start of a gap and do `more`. It takes the place of all from there on.
    /// `None` leaves all as it was: a run that went another way is of no use.
    fn replay<T>(
        &mut self,
        gap: usize,
        more: impl FnOnce(&History, &mut Run) -> Option<T>,
    ) -> Option<T> {
        let (replay, Gap { index, program, .. }) = (self.replay.as_ref()?, &self.gaps[gap]);
        let (readings, last) = (replay.clock.seek(0), &self.steps[index - 1]);
        let attempt = || {
            let mut traces = (replay.traces)().into_iter();
            traces.by_ref().take(*program).for_each(drop);
            let mut run = self.run(traces, *program)?.ok()?;
            let mut steps = run.steps.by_ref().map_while(Result::ok);
            let mut step = steps.find(|step| step.kind() == StepKind::Reduction)?;
            if step.number() < last.number() {
                step = run.steps.leap(Goal::Step(last.number()))?.step;
            }
            let result = is_same(&step, last).then(|| more(self, &mut run))??;
            Some((run, result))
        };
        let Some((run, result)) = attempt() else {
            replay.clock.seek(readings);
            // Unless it was only stopped, it would fail again.
            self.replay.take_if(|_| self.output.check().is_ok());
            return None;
        };
        self.truncate(*index);
        (self.running, self.hidden_in_a_row) = (Some(run), 0);
        Some(result)
    }

    /// Makes the step before a gap the last one taken.
    pub(super) fn rewind(&mut self, gap: usize) {
        if self.replay(gap, |_, _| Some(())).is_some() {
            (self.end, self.printed) = (None, String::new());
        }
    }

    /// Fills in the steps from the line before the one at `index`, as far as it can. Gives the new index of that step.
    pub(super) fn fill_before(&mut self, mut index: usize) -> usize {
        while let Some(gap) = self.gap_between(self.before(index), index)
            && let Some(moved) = self.fill(gap, index)
        {
            index = moved;
        }
        index
    }

    /// Takes the last steps of a gap again, and those after it up to the one at `index`.
    fn fill(&mut self, gap: usize, index: usize) -> Option<usize> {
        let (Gap { index: first, near_end, .. }, goal) =
            (&self.gaps[gap], self.steps[index].clone());
        let (first, near_end) = (*first, *near_end);
        let was_end = self.end.is_some() && index + 1 == self.steps.len();
        let (mut steps, rest, halt) = self.replay(gap, |history, run| {
            let (mut steps, mut rest) = (Vec::new(), None);
            if near_end > history.steps[first - 1].number() {
                let (step, gap) = run.leap(Goal::Step(near_end), first, history.margins)?;
                // A call that is stepped over may have led far beyond.
                let near_end = if gap.near_end < near_end { gap.near_end } else { 0 };
                (steps, rest) = (vec![step], Some(Gap { near_end, ..gap }));
            }
            let mut halt = None;
            while halt.is_none()
                && steps.last().is_none_or(|it: &Step| it.number() <= goal.number())
            {
                let Some(next) = run.steps.next() else { break };
                halt = next.map(|step| steps.push(step)).err();
            }
            // A hidden step need not be among those that are kept.
            let is_found = match goal.is_shown() {
                true => steps.iter().any(|step| is_same(step, &goal)),
                false => number(&run.steps.trace.stats()) >= goal.number(),
            };
            is_found.then_some((steps, rest, halt))
        })?;
        if was_end {
            // A limit of time or memory comes at another step each time.
            steps.pop_if(|step| step.number() > goal.number());
        } else {
            self.end = halt.map(|halt| Err(self.output.explain(halt)));
        }
        self.printed = self.running.as_mut()?.steps.trace.take_output();
        let same = steps.iter().position(|step| is_same(step, &goal));
        let count = steps.partition_point(|step| step.number() <= goal.number());
        self.gaps.extend(rest.filter(|_| !steps.is_empty()));
        self.steps.extend(steps);
        Some(same.map_or(first + count - 1, |same| first + same))
    }
}

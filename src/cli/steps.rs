//! What the formats and the stepper share: which steps to take, and what to say of each.

use super::Output;
use super::args::View;
use crate::{Halt, Program, Show, Stats, Step, Term, Trace};
use std::ops::ControlFlow;

/// How many of the hidden steps between two shown ones the page and the stepper keep.
pub(super) const HIDDEN: usize = 1000;

/// The separate programs that were read together, as `view` runs them.
pub(super) fn programs(
    program: &Program,
    view: View,
) -> impl Iterator<Item = Result<Program, Halt>> + use<> {
    let prepare = move |part: Program| if view == View::Core { part.desugar() } else { Ok(part) };
    program.split().into_iter().map(prepare)
}

/// Lets `output` flush, show progress and stop the run. `stalled` is called while no step is shown.
pub(super) fn watched(trace: Trace, output: &Output, mut stalled: impl FnMut() + 'static) -> Trace {
    let (output, mut shown) = (output.clone(), None);
    trace.watch(move |stats: Stats| {
        if !output.is_due() {
            return ControlFlow::Continue(());
        }
        if shown.replace(stats.shown) == Some(stats.shown) {
            stalled();
        }
        output.tick(stats);
        if output.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })
}

/// The steps of a view. A surface trace may bring some hidden steps along.
pub(super) struct Steps {
    pub trace: Trace,
    /// Set if hidden steps come along, which the runtime would then take for the last shown.
    last_shown: Option<Option<Step>>,
}

impl Steps {
    /// `hidden` is the most hidden steps to bring along after a shown one.
    pub fn new(trace: Trace, view: View, hidden: usize) -> Steps {
        if view != View::Surface || hidden == 0 {
            let show = if view == View::Surface { Show::Surface } else { Show::Mixed };
            return Steps { trace: trace.show(show), last_shown: None };
        }
        let (mut left, mut previous) = (hidden, 0);
        let trace = trace.show_if(move |step| {
            // The filter is not asked about a value, so a gap means that another form has begun.
            if step.is_shown() || step.number() != previous + 1 {
                left = hidden;
            }
            previous = step.number();
            step.is_shown() || left.checked_sub(1).map(|fewer| left = fewer).is_some()
        });
        Steps { trace, last_shown: Some(None) }
    }
}

impl Iterator for Steps {
    type Item = Result<Step, Halt>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut next = self.trace.next()?;
        match (&mut next, &mut self.last_shown) {
            (Ok(step), Some(last)) if step.is_shown() => *last = Some(step.clone()),
            (Err(Halt::Stuck(stuck)), Some(Some(last))) => {
                stuck.last_shown = Some(last.term().brief())
            }
            _ => {}
        }
        Some(next)
    }
}

/// The part of a term that the steps up to a later term rewrite, given the paths of the first
/// one's redex and of the last one's result.
pub(super) fn rewritten<'a>(redex: &'a [usize], result: &[usize]) -> &'a [usize] {
    &redex[..redex.iter().zip(result).take_while(|(a, b)| a == b).count()]
}

/// What happened on the way from one displayed term to the next.
#[derive(Default)]
pub(super) struct Notes {
    pub rules: Vec<&'static str>,
    pub changes: Vec<(Term, Term)>,
    pub output: String,
}

impl Notes {
    /// The most rules that are named for one displayed step.
    pub const RULES: usize = 6;

    pub fn add(&mut self, step: &Step) {
        match self.rules.len() {
            ..Notes::RULES => self.rules.extend(step.rule()),
            Notes::RULES => self.rules.push("…"),
            _ => {}
        }
        for (variable, value) in step.changes() {
            self.changes.retain(|(other, _)| other.as_symbol() != variable.as_symbol());
            self.changes.push((variable, value));
        }
        self.output.push_str(step.output());
    }

    /// The changes and the output, in words.
    pub fn effects(&self) -> Vec<String> {
        let change = |(variable, value): &(Term, Term)| format!("{variable} := {}", value.brief());
        let printed = Some(&self.output).filter(|output| !output.is_empty());
        let printed = printed.map(|output| format!("prints {}", Term::from(output.as_str())));
        self.changes.iter().map(change).chain(printed).collect()
    }
}

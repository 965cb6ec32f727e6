//! What the formats and the stepper share: which steps to take, and what to say of each.

use super::args::{Detour, View};
use super::{Failure, Output};
use crate::export::line::{Line, names_in};
use crate::{Binding, BindingKind, Halt, Notation, Program, Rule, Show, Stats, Step, Term, Trace};
use std::ops::ControlFlow;
use std::rc::Rc;

/// The separate programs that were read together, as `view` runs them.
pub(super) fn programs(
    program: &Program,
    view: View,
) -> impl Iterator<Item = Result<Program, Halt>> + use<> {
    let prepare = move |part: Program| if view == View::Core { part.desugar() } else { Ok(part) };
    program.split().into_iter().map(prepare)
}

impl View {
    /// The steps to yield of a program that [`programs`] has prepared.
    pub fn show(self) -> Show {
        if self == View::Surface { Show::Surface } else { Show::Mixed }
    }
}

impl Detour {
    /// Fails on a name that is neither in the program nor a sugar, as a misspelt one is.
    pub fn check(&self, program: &Program, rules: &[Rule]) -> Result<(), Failure> {
        let is_known = |name: &&String| {
            rules.iter().any(|rule| rule.sugar() == *name)
                || program.terms().iter().any(|term| names_in(term).any(|it| it == *name))
        };
        match self.over.iter().chain(&self.from).find(|name| !is_known(name)) {
            Some(name) => Err(Failure::Usage(format!(
                "`{name}` is no sugar, and the program has no such name"
            ))),
            None => Ok(()),
        }
    }

    /// The trace of a program. `has_begun` tells that an earlier one has reached the late start.
    pub fn trace(&self, program: &Program, has_begun: bool) -> Trace {
        let trace = self.over.iter().fold(program.trace(), |trace, name| trace.over(name));
        self.from.iter().filter(|_| !has_begun).fold(trace, |trace, name| trace.from(name))
    }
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
        tick(&output, stats)
    })
}

/// The same, but `watcher` is told of the work as often as the runtime does.
pub(super) fn watched_by(
    trace: Trace,
    output: &Output,
    mut watcher: impl FnMut(Stats) + 'static,
) -> Trace {
    let output = output.clone();
    trace.watch(move |stats: Stats| {
        watcher(stats);
        if output.is_due() { tick(&output, stats) } else { ControlFlow::Continue(()) }
    })
}

fn tick(output: &Output, stats: Stats) -> ControlFlow<()> {
    output.tick(stats);
    if output.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// What happened on the way from one displayed term to the next.
#[derive(Default)]
pub(super) struct Notes {
    pub rules: Vec<&'static str>,
    /// The first values of the names that have come into being.
    firsts: Vec<(Term, Term)>,
    defined: Vec<(Term, Term)>,
    /// The variables whose values have changed inside, and those that have been assigned.
    changed: Vec<(Term, Term)>,
    changes: Vec<(Term, Term)>,
    pub output: String,
    /// That of the steps, if it has a printer.
    notation: Option<Rc<Notation>>,
}

impl Notes {
    /// The most rules that are named for one displayed step.
    pub const RULES: usize = 6;
    /// The most first values that wait for their names to be seen.
    const FIRSTS: usize = 32;

    pub fn add(&mut self, step: &Step) {
        if step.notation().printer.is_some() {
            self.notation.get_or_insert_with(|| step.notation().clone().into());
        }
        match self.rules.len() {
            ..Notes::RULES => self.rules.extend(step.rule()),
            Notes::RULES => self.rules.push("…"),
            _ => {}
        }
        for Binding { name, value, kind, .. } in step.bindings() {
            self.firsts.retain(|first| first.0 != name);
            let note = (name, step.notation().abbreviate(&value));
            match kind {
                BindingKind::Definition | BindingKind::Function if step.is_value() => {}
                BindingKind::Definition | BindingKind::Function => self.defined.push(note),
                BindingKind::Changed => {
                    self.changed.retain(|other| other.0 != note.0);
                    self.changed.push(note);
                }
                _ => self.firsts.push(note),
            }
        }
        for (variable, value) in step.changes() {
            self.changes.retain(|(other, _)| other.as_symbol() != variable.as_symbol());
            self.changes.push((variable, step.notation().abbreviate(&value)));
        }
        self.output.push_str(step.output());
    }

    /// The notes for the line of `term`. A first value stays behind until its name is seen.
    /// What a definition gave is only news if the line `before` lacks its name.
    pub fn take_for(&mut self, term: &Term, before: Option<&Line>) -> Notes {
        let mut notes = std::mem::take(self);
        (self.firsts, self.notation) = (std::mem::take(&mut notes.firsts), notes.notation.clone());
        let is_new = |(name, _): &(Term, Term)| {
            before.is_some_and(|line| names_in(&line.term).all(|it| Some(it) != name.as_symbol()))
        };
        self.firsts.extend(notes.defined.drain(..).filter(is_new));
        let values = notes.changes.iter().map(|change| change.1.clone());
        let mut terms: Vec<Term> = values.chain([term.clone()]).collect();
        while let Some(term) = terms.pop().filter(|_| !self.firsts.is_empty()) {
            for name in names_in(&term) {
                let index = self.firsts.iter().position(|it| it.0.as_symbol() == Some(name));
                let Some(first) = index.map(|index| self.firsts.remove(index)) else { continue };
                terms.push(first.1.clone());
                notes.firsts.push(first);
            }
        }
        // What has been assigned since is no longer news.
        self.firsts.retain(|first| notes.changes.iter().all(|change| change.0 != first.0));
        self.firsts.drain(..self.firsts.len().saturating_sub(Notes::FIRSTS));
        notes
    }

    /// The first values, the changes and the output, in words.
    pub fn effects(&self) -> Vec<String> {
        let brief =
            |term| self.notation.as_ref().map_or_else(|| Term::brief(term), |it| it.brief(term));
        let firsts = self
            .firsts
            .iter()
            .chain(&self.changed)
            .map(|(name, value)| format!("{name} = {}", brief(value)));
        let changes = self.changes.iter().map(|(name, new)| format!("{name} := {}", brief(new)));
        let printed = Some(&self.output).filter(|output| !output.is_empty());
        let printed = printed.map(|output| format!("prints {}", Term::from(output.as_str())));
        firsts.chain(changes).chain(printed).collect()
    }
}

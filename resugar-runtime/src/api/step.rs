//! One entry of a trace. Its term is only put together when someone looks at it.

use crate::halt::catching;
use crate::machine::{Machine, Snapshot};
use crate::reader::Sources;
use crate::rules::{Entry, Era, Named, Rules, Stepper};
use crate::scope::{Moment, Written};
use crate::term::flag::OBJECTS;
use crate::term::{Boxed, Inside, Stack};
use crate::{BindingKind, Limits, Notation, Place, Term};
use std::cell::{OnceCell, RefCell};
use std::fmt;
use std::rc::Rc;

/// A term of a trace, and the step that led to it. It displays as its term.
///
/// ```
/// use resugar::{Language, Paper};
///
/// let step = Paper::parse("(* 2 (+ 1 2))")?.step()?.unwrap();
/// assert_eq!(step.to_string(), "(* 2 3)");
/// assert_eq!((step.rule(), step.path()), (Some("+"), vec![2]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Step {
    pub(crate) state: Rc<State>,
    pub(crate) rule: Option<&'static Named>,
    /// Twice the number, plus one if it is shown. A `bool` would make a step slow to copy.
    pub(crate) place: u64,
    pub(crate) effects: Option<Rc<Noted>>,
}

/// Where a step finds its term: in the machine, or in a snapshot if it is kept while the trace goes on.
pub(crate) struct State {
    pub(crate) machine: Rc<RefCell<Machine>>,
    pub(crate) snapshot: OnceCell<Kept>,
    /// Copies of the machine's, so that a kept step can be looked at while the machine runs.
    layer: Rules,
    limits: Limits,
    sources: Sources,
    shadowed: Rc<[&'static str]>,
}

/// The machine as it was, with what it takes to show objects and titles as they were.
pub(crate) struct Kept {
    snapshot: Snapshot,
    era: Rc<Era>,
    epoch: u64,
    /// What is shown in place of a form that was expanded when it was read.
    pub(crate) written: Option<Rc<Written>>,
}

impl Kept {
    pub(crate) fn new(snapshot: Snapshot, machine: &mut Machine) -> Kept {
        let effects = &mut machine.stepper.effects;
        let epoch = effects.journal.as_ref().map_or(u64::MAX, |journal| journal.epoch);
        Kept { snapshot, era: effects.world.begin_era(), epoch, written: None }
    }
}

impl State {
    pub(crate) fn new(machine: Rc<RefCell<Machine>>, shadowed: Rc<[&'static str]>) -> Rc<State> {
        let (layer, limits) =
            (machine.borrow().stepper.layer.clone(), machine.borrow().stepper.effects.limits);
        let sources = machine.borrow().stepper.effects.sources.clone();
        Rc::new(State { machine, snapshot: OnceCell::new(), layer, limits, sources, shadowed })
    }

    pub(crate) fn notation(&self) -> &Notation {
        &self.layer.notation
    }

    /// The state for the steps to come.
    pub(crate) fn next(&self) -> Rc<State> {
        State::new(self.machine.clone(), self.shadowed.clone())
    }
}

pub(crate) struct Noted {
    pub(crate) output: String,
    pub(crate) changes: Vec<(Term, Term)>,
    pub(crate) firsts: Vec<Entry>,
}

impl Noted {
    /// What has happened since this was last asked, if anything.
    pub(crate) fn take(machine: &mut Machine) -> Option<Rc<Noted>> {
        let effects = &mut machine.stepper.effects;
        let journal = effects.journal.as_deref_mut();
        let (changes, firsts) = journal.map(|it| it.take(&effects.cells)).unwrap_or_default();
        let output = std::mem::take(&mut effects.output);
        let is_empty = output.is_empty() && changes.is_empty() && firsts.is_empty();
        (!is_empty).then(|| Rc::new(Noted { output, changes, firsts }))
    }
}

/// A name that has come to stand for something. In one trace, no two things have the same.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binding {
    /// The name, as the terms of the trace show it.
    pub name: Term,
    /// What it holds.
    pub value: Term,
    /// What it names.
    pub kind: BindingKind,
}

/// How a [`Step`] came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StepKind {
    /// It is a top-level form as written.
    Start,
    /// A rule of the core applied.
    Reduction,
    /// A sugar expanded.
    Expansion,
}

impl Step {
    /// The whole term. This takes time in proportion to its size.
    pub fn term(&self) -> Term {
        self.written().map_or_else(|| self.present(&self.with_turn()), |it| it.term.clone())
    }

    /// How the step came about.
    pub fn kind(&self) -> StepKind {
        match self.rule {
            None => StepKind::Start,
            Some(rule) if rule.expansion => StepKind::Expansion,
            Some(_) => StepKind::Reduction,
        }
    }

    /// The name of the sugar that expanded or of the rule that applied. A start has none.
    pub fn rule(&self) -> Option<&'static str> {
        self.rule.map(|rule| rule.name)
    }

    /// How many steps of the mixed sequence have been taken, this one included.
    pub fn number(&self) -> u64 {
        self.place / 2
    }

    /// Whether the surface trace shows this step.
    pub fn is_shown(&self) -> bool {
        self.place % 2 == 1
    }

    /// Whether the term is a value.
    pub fn is_value(&self) -> bool {
        self.written().is_none()
            && self.with_state(|focus, stack| {
                focus.is_value() && stack.completes(focus, self.state.layer.core)
            })
    }

    /// Whether what the step made, at its [`path`](Self::path), is a value.
    pub fn gave_value(&self) -> bool {
        self.with_state(|focus, _| focus.is_value())
    }

    /// Where the step happened: the path of its result in this term, which is also that of its
    /// redex in the term before it in the mixed sequence, unless the rule replaced the context.
    /// See [`Term::at`].
    pub fn path(&self) -> Vec<usize> {
        self.with_state(|_, stack| stack.path())
    }

    /// The path of the redex of the next step of the mixed sequence, or of the stuck subterm.
    /// A value has none.
    pub fn next_redex(&self) -> Option<Vec<usize>> {
        if let Some(written) = self.written() {
            return Some(written.path.clone());
        }
        let term = Some(self.resolved()).filter(|term| !term.is_value())?;
        let mut stepper = Stepper::new(&self.state.layer, self.state.limits);
        catching(|| stepper.redex_of(&term)).ok()?.ok()
    }

    /// Where the part of the term at `path` is written, or else the term that it came from.
    pub fn place_of(&self, path: &[usize]) -> Option<Place> {
        self.state
            .sources
            .locate(&self.written().map_or_else(|| self.resolved(), |it| it.term.clone()), path)
    }

    /// What the program printed since the trace's last step.
    pub fn output(&self) -> &str {
        self.effects.as_ref().map_or("", |effects| &effects.output)
    }

    /// The variables assigned since the trace's last step, each with its new value; at most the latest 32.
    pub fn changes(&self) -> Vec<(Term, Term)> {
        let changes = self.effects.iter().flat_map(|effects| &effects.changes);
        changes.map(|(variable, value)| (self.present(variable), self.present(value))).collect()
    }

    /// The names that have got their first values since the trace's last step; at most the latest 32.
    pub fn bindings(&self) -> Vec<Binding> {
        let binding = |Entry { title, value, kind }: &Entry| {
            let value = match value.boxed() {
                Some(Boxed::Continuation(context, _)) if *kind == BindingKind::Continuation => {
                    &Stack::from(context.clone()).around(Term::symbol("□"), self.state.layer.core)
                }
                _ => value,
            };
            Binding {
                name: title.term(),
                value: self.present_as(value, value.is_shut()),
                kind: *kind,
            }
        };
        self.effects.iter().flat_map(|effects| &effects.firsts).map(binding).collect()
    }

    /// How the language writes its terms.
    pub fn notation(&self) -> &Notation {
        self.state.notation()
    }

    /// The whole term as the machine has it.
    pub(crate) fn resolved(&self) -> Term {
        self.with_state(|focus, stack| stack.around(focus.clone(), self.state.layer.core))
    }

    /// The same, with the use of a macro in place of the next turn of its loop.
    fn with_turn(&self) -> Term {
        self.with_state(|focus, stack| {
            let callee = focus.at(&[0]).filter(|_| self.is_shown() && focus.items().len() == 1);
            let focus = match callee.and_then(Term::boxed) {
                Some(Boxed::Cell(cell)) => cell.turn.as_deref().unwrap_or(focus),
                _ => focus,
            };
            stack.around(focus.clone(), self.state.layer.core)
        })
    }

    fn written(&self) -> Option<&Written> {
        self.state.snapshot.get()?.written.as_deref()
    }

    fn present(&self, term: &Term) -> Term {
        self.present_as(term, !self.is_shown())
    }

    fn present_as(&self, term: &Term, reveal: bool) -> Term {
        let State { snapshot, layer, limits, shadowed, .. } = &*self.state;
        let term = &match snapshot.get().filter(|_| term.summary().0 & OBJECTS != 0) {
            Some(kept) => {
                term.unfolded(Inside::revealing(reveal), Some(&kept.era.earlier()), limits.size).0
            }
            None => term.clone(),
        };
        let moment = Moment { epoch: snapshot.get().map_or(u64::MAX, |it| it.epoch), shadowed };
        moment.present(term, layer, reveal, limits.size).unwrap_or_else(|_| Term::symbol("…"))
    }

    fn with_state<T>(&self, look: impl FnOnce(&Term, &Stack) -> T) -> T {
        match self.state.snapshot.get() {
            Some(Kept { snapshot: kept, .. }) => look(&kept.focus, &kept.context.clone().into()),
            None => {
                let machine = self.state.machine.borrow();
                look(&machine.focus, &machine.stepper.effects.stack)
            }
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.notation() {
            own if own.printer.is_some() => f.pad(&own.print(&self.term())),
            _ => self.term().fmt(f),
        }
    }
}

impl fmt::Debug for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut step = f.debug_struct("Step");
        step.field("term", &self.term()).field("rule", &self.rule()).finish_non_exhaustive()
    }
}

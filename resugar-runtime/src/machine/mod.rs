//! The machine. It keeps its context as a stack and goes on from the last redex.

mod careful;
mod detour;
mod guided;
mod key;
mod leap;
mod memory;
mod plan;
mod report;
mod state;

pub(crate) use careful::{Chooser, Pick};
pub(crate) use detour::{Detour, Sought};
use guided::Guides;
pub(crate) use key::Key;
pub use leap::Goal;
use memory::{NURSERY, alarm_after};
use plan::Plans;
pub(crate) use state::State;

use crate::rules::choice::UNWATCHED;
use crate::rules::{Mode, Named, Next, Rules, Stepper};
use crate::scope::{Resolved, Written};
use crate::term::{Frozen, Mark, Name, Term};
use crate::{Fault, Limit, Limits, meter};
use resugar_analysis::s6_fuse::MAX_STEPS;
use rustc_hash::FxHashSet;
use std::mem;
use std::rc::Rc;

/// How much work a run has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Stats {
    /// Steps of the core.
    pub reductions: u64,
    /// Expansions of a sugar.
    pub expansions: u64,
    /// Steps whose result the surface trace shows.
    pub shown: u64,
}

/// What the machine has just done.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    /// `None` at the start of a top-level form.
    pub(crate) rule: Option<&'static Named>,
    pub(crate) shown: bool,
}

/// A whole term that has not been put together.
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    pub(crate) focus: Term,
    pub(crate) context: Frozen,
}

/// A top-level form that is still to run, whether it is a definition, and how it was written.
type Waiting = (Term, bool, Option<Rc<Written>>);

pub(crate) struct Machine {
    pub(crate) focus: Term,
    pub(crate) stepper: Stepper,
    /// The last first.
    forms: Vec<Waiting>,
    /// The form that has just started, if it was expanded when it was read. That counts as its first step.
    pub(crate) written: Option<Rc<Written>>,
    in_definition: bool,
    pub(crate) detour: Option<Box<Detour>>,
    /// That of the last step, on a detour.
    pub(crate) last_rule: Option<&'static Named>,
    /// The mark of the top-level form that is running.
    form: Mark,
    pub(crate) chooser: Chooser,
    /// Whether a choice is made at random.
    pub(crate) is_seeded: bool,
    globals: Vec<Term>,
    /// The names of the program's variables, for suggestions.
    names: Rc<FxHashSet<Name>>,
    pub(crate) stats: Stats,
    steps_left: u64,
    /// The last shown term, unless it is the present one.
    last_shown: Option<Snapshot>,
    /// The count of live bytes at which the store is next collected.
    alarm: usize,
    /// The live bytes when the machine last stopped, and how many of them others had added.
    paused_at: usize,
    foreign: usize,
    guides: Guides,
    plans: Plans,
    /// The work that has gone into them.
    planning: u64,
    /// Whether `advance` looks for plans. If it finds one it takes no step, and sets `plan`.
    pub(crate) looks_for_plans: bool,
    pub(crate) plan: Option<u32>,
    /// The steps that were left when plans last began.
    plans_began_at: u64,
    /// While plans run: whether the context of the innermost is hidden, and the `steps_left` of the next tick.
    is_hidden: bool,
    next_tick: u64,
}

impl Machine {
    /// It takes over the store of an `earlier` one.
    pub(crate) fn new(
        layer: &Rules,
        resolved: &Resolved,
        limits: Limits,
        earlier: Option<&mut Machine>,
    ) -> Machine {
        let mut stepper = Stepper::new(layer, limits);
        let mut forms = resolved.forms.clone();
        let kept = earlier.map(|earlier| {
            stepper.effects.take_store(&mut earlier.stepper.effects);
            mem::take(&mut earlier.globals)
        });
        let globals = stepper.link(&resolved.globals, &mut forms, kept);
        stepper.watched = careful::least_watched(layer);
        let forms = forms.into_iter().zip(&resolved.definitions).zip(&resolved.written);
        Machine {
            focus: ().into(),
            forms: forms
                .map(|((form, &defines), written)| (form, defines, written.clone()))
                .rev()
                .collect(),
            written: None,
            in_definition: false,
            detour: None,
            last_rule: None,
            form: Mark::default(),
            chooser: Chooser::Any,
            is_seeded: false,
            globals,
            names: resolved.names.clone(),
            stats: Stats::default(),
            steps_left: limits.steps,
            last_shown: None,
            alarm: alarm_after(NURSERY, &stepper.effects),
            paused_at: meter::live(),
            foreign: 0,
            guides: Guides::default(),
            plans: Plans::default(),
            planning: 0,
            looks_for_plans: false,
            plan: None,
            plans_began_at: 0,
            is_hidden: false,
            next_tick: 0,
            stepper,
        }
    }

    /// Takes one step, or starts the next top-level form. `None` leaves the last value in `focus`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn advance(&mut self) -> Result<Option<Event>, Fault> {
        if self.stepper.watched == UNWATCHED {
            self.descend::<false>()
        } else {
            self.advance_watched()
        }
    }

    /// Goes on from the focus. What is rare is left to the copy of this loop that is `CAREFUL`.
    #[inline(always)]
    fn descend<const CAREFUL: bool>(&mut self) -> Result<Option<Event>, Fault> {
        let (core, mut climbs) = (self.stepper.core, 0);
        let mut mode = Mode::Run;
        let mut expanded = false;
        let substitute = loop {
            while self.focus.is_value() {
                match self.stepper.effects.stack.leave(mem::take(&mut self.focus), core) {
                    Ok(term) => self.focus = term,
                    Err(value) if self.stepper.effects.stack.is_empty() => {
                        return self.start_next_form(value);
                    }
                    Err(value) => self.focus = self.after_stop(value),
                }
            }
            // The step past the limit is found but not taken, so that it has no effects.
            let mut now = mem::replace(&mut mode, Mode::Run);
            if self.steps_left <= MAX_STEPS as u64 {
                self.stepper.skips = false;
                now = if self.steps_left == 0 { Mode::Look } else { now };
            }
            if !CAREFUL && self.looks_for_plans && now == Mode::Run && self.is_at_call() {
                self.plan = self.find_plan();
                if self.plan.is_some() {
                    return Ok(Some(Event { rule: None, shown: false }));
                }
            }
            self.stepper.effects.redex = self.focus.mark();
            let next = if CAREFUL {
                self.answer(now, &mut climbs)?
            } else {
                self.stepper.ask(&self.focus, now)?
            };
            match next {
                Next::Outer | Next::Choices if CAREFUL => return self.choose(),
                Next::Outer | Next::Choices => return self.carefully(),
                Next::Item(index) => self.enter(index as usize, true),
                Next::Sweep(index, last) => {
                    let group = mem::take(&mut self.focus);
                    self.focus =
                        self.stepper.effects.stack.sweep(group, index as usize, true, last);
                }
                Next::Path => {
                    let path = mem::take(&mut self.stepper.path);
                    self.enter_path(&path);
                }
                Next::SweepParts => self.enter_parts(),
                Next::Through if self.enter_through()? => {}
                Next::Through if now == Mode::Look => return Err(self.out_of_steps()),
                Next::Through => mode = Mode::Expand,
                Next::Reduced => break false,
                Next::Substitute => break true,
                Next::Skipped(steps) => {
                    self.steps_left -= u64::from(steps);
                    self.stats.reductions += u64::from(steps) - 1;
                    self.stats.expansions += 1;
                    expanded = true;
                    break false;
                }
                Next::Here => return Err(self.out_of_steps()),
                Next::NoRule => return Err(Fault::no_rule(&self.focus)),
            }
        };
        self.take_step::<CAREFUL>(substitute, expanded).map(Some)
    }

    fn out_of_steps(&self) -> Fault {
        Limit::Steps(self.stepper.effects.limits.steps).into()
    }

    #[inline(always)]
    fn enter(&mut self, index: usize, top: bool) {
        let group = mem::take(&mut self.focus);
        self.focus = self.stepper.effects.stack.enter(group, index, top);
    }

    fn enter_path(&mut self, path: &[usize]) {
        self.stepper.effects.stack.enter_path(&mut self.focus, path);
    }

    #[inline(never)]
    fn enter_parts(&mut self) {
        let (path, term) = (mem::take(&mut self.stepper.path), mem::take(&mut self.focus));
        self.focus = self.stepper.effects.stack.enter_parts(term, &path);
    }

    /// Replaces the redex by the stepper's result. `plan/ask.rs` and `plan/answer.rs` must do as this does.
    #[inline(always)]
    fn take_step<const CAREFUL: bool>(
        &mut self,
        substitute: bool,
        expanded: bool,
    ) -> Result<Event, Fault> {
        self.steps_left -= 1;
        let result = self.stepper.take_result(&self.focus, expanded);
        let redex = mem::replace(&mut self.focus, result);
        let watched = self.stepper.effects.watched;
        if watched {
            self.observe(&redex);
        }
        // A shown redex is kept in case its result is hidden.
        let mut redex = if self.last_shown.is_none() {
            Some(redex)
        } else {
            self.stepper.spare.keep(redex);
            None
        };
        if substitute {
            self.stepper.substitute_in(0, &mut self.focus)?;
        }
        if CAREFUL && self.stepper.layer.compiled.definitions.rechecks {
            self.focus = self.stepper.freshen(&self.focus);
        }
        self.focus.inherit(self.stepper.effects.redex);
        let jumped = self.stepper.effects.resumed.is_some();
        if jumped {
            self.remember(redex.take());
            let context = self.stepper.effects.resumed.take();
            self.jump(context.unwrap_or_default());
            if self.stepper.core.peeks {
                self.stepper.watched = 0;
            }
        }
        let rule = self.stepper.rule;
        let shown = self.is_shown(rule);
        let shown = if watched { self.leave_detour(shown, jumped, CAREFUL) } else { shown };
        if shown {
            let last = redex.or_else(|| self.last_shown.take().map(|last| last.focus));
            self.stepper.spare.keep(last.unwrap_or_default());
        } else {
            self.remember(redex);
        }
        self.stats.shown += u64::from(shown);
        self.stats.expansions += u64::from(rule.expansion);
        self.stats.reductions += u64::from(!rule.expansion);
        if meter::live() > self.alarm {
            self.collect()?;
        }
        Ok(Event { rule: Some(rule), shown })
    }

    #[cold]
    fn observe(&mut self, redex: &Term) {
        let effects = &mut self.stepper.effects;
        effects.journal.iter_mut().for_each(|journal| journal.title_continuations(redex));
        effects.watched = self.detour.is_some();
        self.enter_detour(redex);
    }

    #[inline(always)]
    fn is_shown(&mut self, rule: &Named) -> bool {
        let effects = &mut self.stepper.effects;
        let quiet = mem::take(&mut effects.quiet) || rule.quiet;
        let hidden = quiet || effects.stack.summary().0 || self.focus.is_hidden();
        // A final value is always shown, but a definition has none.
        if (hidden || self.in_definition) && self.is_finished() {
            return !self.in_definition;
        }
        !hidden
    }

    #[inline(always)]
    pub(crate) fn is_finished(&self) -> bool {
        self.focus.is_value()
            && self.stepper.effects.stack.completes(&self.focus, self.stepper.core)
    }

    #[inline(always)]
    fn remember(&mut self, redex: Option<Term>) {
        if let Some(focus) = redex {
            self.last_shown =
                Some(Snapshot { focus, context: self.stepper.effects.stack.freeze() });
        }
    }

    /// How many top-level forms are still to start.
    pub(crate) fn forms_left(&self) -> usize {
        self.forms.len()
    }

    fn start_next_form(&mut self, value: Term) -> Result<Option<Event>, Fault> {
        self.focus = value;
        let world = &mut self.stepper.effects.world;
        world.dynamic = Term::default();
        let Some((form, definition, written)) = self.forms.pop() else {
            return world.verdict().map(|()| None);
        };
        self.stats.expansions += u64::from(written.is_some());
        (self.form, self.written) = (form.mark(), written);
        (self.focus, self.in_definition, self.last_shown) = (form, definition, None);
        // A definition is only worth showing if it has something to evaluate in sight.
        let shown = !definition
            || !self.focus.is_hidden() && self.stepper.context_of(&self.focus)?.is_some();
        let shown = shown && !self.is_skipping();
        Ok(Some(Event { rule: None, shown }))
    }

    pub(crate) fn snapshot(&mut self) -> Snapshot {
        Snapshot { focus: self.focus.clone(), context: self.stepper.effects.stack.freeze() }
    }

    /// An upper bound on the size of the whole term.
    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.stepper.effects.stack.summary().1 as usize + self.focus.summary().1 as usize
    }

    pub(crate) fn whole(&self) -> Term {
        self.stepper.effects.stack.around(self.focus.clone(), self.stepper.core)
    }
}

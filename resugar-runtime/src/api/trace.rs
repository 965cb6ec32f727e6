//! A lazy iterator over the steps of a program.

use super::choices::{Choice, choices};
use super::clock::{Clock, Stop};
use super::step::{Kept, Noted, State};
use crate::halt::catching;
use crate::machine::{Detour, Event, Machine, Snapshot, Sought};
use crate::rules::{Journal, Named, expansion_of};
use crate::{Fault, Halt, Notation, Place, Program, Stats, Step, Term, scope};
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::{fmt, io, mem};

/// Which steps a [`Trace`] yields. For the core sequence, trace [`Program::desugar`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Show {
    /// Those that hold no hidden form or sugar from an expansion.
    #[default]
    Surface,
    /// Every step.
    Mixed,
}

/// The steps of a program. It ends after the last value, or with one error.
///
/// A step costs next to nothing until its term is looked at, and stays valid if it is kept.
///
/// ```
/// use resugar::{Language, Paper, Show};
///
/// let program = Paper::parse("(And (< 1 2) #f)")?;
/// let mixed: Vec<_> = program.trace().show(Show::Mixed).collect::<Result<_, _>>()?;
/// assert_eq!(mixed[2].to_string(), "(if #t #f #f)");
/// assert_eq!((program.trace().count(), mixed.len()), (3, 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Trace {
    state: Rc<State>,
    show: Show,
    filter: Option<Filter>,
    /// The last step that the filter let through.
    pub(super) accepted: Option<Snapshot>,
    /// Whether the machine has a detour, and the step that waits behind a start.
    pub(super) has_detour: bool,
    pub(super) waiting: Option<Event>,
    /// How many forms were left at the last step that was yielded.
    pub(super) forms_left: usize,
    follows_plans: bool,
    clock: Clock,
    pub(super) ended: bool,
    pub(super) halt: Option<Halt>,
    /// A panic leaves a step half taken, so the machine must not go on.
    panic: Option<String>,
}

type Filter = Box<dyn FnMut(&Step) -> bool>;

impl Trace {
    pub(crate) fn new(program: &Program) -> Trace {
        Trace::of(program, program.machine())
    }

    pub(crate) fn of(program: &Program, mut machine: Machine) -> Trace {
        let journal =
            Journal::new(&program.layer, &program.resolved.forms, &program.resolved.globals);
        let shadowed = journal.shadowed();
        machine.stepper.effects.journal = Some(Box::new(journal));
        Trace {
            state: State::new(Rc::new(machine.into()), shadowed),
            show: Show::Surface,
            filter: None,
            accepted: None,
            has_detour: false,
            waiting: None,
            forms_left: usize::MAX,
            follows_plans: true,
            clock: Clock::default(),
            ended: false,
            halt: None,
            panic: None,
        }
    }

    /// Chooses the steps to yield.
    #[must_use]
    pub fn show(self, show: Show) -> Trace {
        Trace { show, filter: None, ..self }
    }

    /// Yields the steps of the mixed sequence that `filter` accepts, and each form's start and value.
    #[must_use]
    pub fn show_if(self, filter: impl FnMut(&Step) -> bool + 'static) -> Trace {
        Trace { show: Show::Mixed, filter: Some(Box::new(filter)), ..self }
    }

    /// Takes each call of the function, sugar or form `name` as one step, from when its arguments are
    /// ready to its value. What it prints and assigns on the way comes with that step.
    #[must_use]
    pub fn over(self, name: &str) -> Trace {
        self.with_detour(|detour| detour.over.push(name.to_owned()))
    }

    /// Yields nothing before the first call of `name`, and the term at that call as a
    /// [start](crate::StepKind::Start). That call is not stepped [over](Self::over).
    /// A form or a primitive that an expansion introduced only counts where the trace would show its term.
    #[must_use]
    pub fn from(self, name: &str) -> Trace {
        let from = Sought { name: name.to_owned(), is_any_use: false, sees_hidden: false };
        self.with_detour(|detour| detour.from = Some(from))
    }

    /// Takes every step on real terms, for a test that holds plans to that.
    #[doc(hidden)]
    #[must_use]
    pub fn without_plans(self) -> Trace {
        Trace { follows_plans: false, ..self }
    }

    fn with_detour(self, change: impl FnOnce(&mut Detour)) -> Trace {
        let mut machine = self.machine().borrow_mut();
        change(machine.detour.get_or_insert_default());
        machine.stepper.effects.watched = true;
        drop(machine);
        Trace { has_detour: true, ..self }
    }

    /// Calls `watcher` often, at most some thousand steps apart. If it breaks, the trace ends with [`Halt::Interrupted`].
    #[must_use]
    pub fn watch(mut self, watcher: impl FnMut(Stats) -> ControlFlow<()> + 'static) -> Trace {
        self.clock.watcher = Some(Box::new(watcher));
        self
    }

    /// The steps that the `#[choice]` rules of the core allow next, if there are several.
    /// They are steps of the mixed sequence, and the trace takes one of them unless it is told to [`choose`](Self::choose).
    ///
    /// # Errors
    /// If one of them passes a limit.
    pub fn choices(&mut self) -> Result<Vec<Choice>, Halt> {
        if self.ended || !self.machine().borrow().stepper.layer.compiled.definitions.chooses {
            return Ok(Vec::new());
        }
        self.detach();
        let machine = &mut *self.machine().borrow_mut();
        let _quoting = self.notation().quoting();
        choices(machine).map_err(|fault| machine.report(fault, None))
    }

    /// Makes one of this trace's [`choices`](Self::choices) its next step. If the trace has gone on since, it goes back.
    pub fn choose(&mut self, choice: &Choice) {
        self.detach();
        choice.make(&mut self.machine().borrow_mut());
        (self.ended, self.halt) = (false, None);
        self.forms_left = self.state.machine.borrow().forms_left();
    }

    /// How the language writes its terms.
    pub fn notation(&self) -> &Notation {
        self.state.notation()
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        self.machine().borrow().stats
    }

    /// Where the run is, or has stopped at a limit, and then the calls and sugars [around](crate::Stuck::around) that.
    pub fn places(&self) -> Vec<Place> {
        self.machine().borrow().places(None)
    }

    /// What the program printed after the last step that was yielded, as it may before an error.
    pub fn take_output(&mut self) -> String {
        mem::take(&mut self.machine().borrow_mut().stepper.effects.output)
    }

    /// Takes the remaining steps without yielding them, and returns the value of the last form.
    ///
    /// # Errors
    /// If the program gets stuck or passes a limit, or `output` fails.
    pub fn finish(&mut self, output: &mut dyn io::Write) -> Result<Term, Halt> {
        self.run_printing(output, |_| false)?;
        self.value()
    }

    /// Like [`finish`](Self::finish), but only up to the end of the next top-level form, whose value it returns.
    /// That of a definition is void. `None` once all forms have run.
    ///
    /// # Errors
    /// As for `finish`.
    pub fn finish_form(&mut self, output: &mut dyn io::Write) -> Result<Option<Term>, Halt> {
        self.run_printing(output, Machine::is_finished)?.then(|| self.value()).transpose()
    }

    /// The value that the last of those returned, as the language's own top level would print it.
    /// `None` if the language has no [`echo`](Notation::echo).
    ///
    /// # Errors
    /// If the text would pass a limit.
    pub fn echo(&mut self) -> Result<Option<String>, Halt> {
        let Some(echo) = self.notation().echo else { return Ok(None) };
        let machine = &mut *self.machine().borrow_mut();
        let value = machine.whole();
        let text = machine.resume(|machine| {
            let effects = &mut machine.stepper.effects;
            echo(&effects.share(&value)?, effects.dialect(), &mut |bytes| effects.reserve(bytes))
        });
        text.map(Some).map_err(|fault| machine.report(fault, None))
    }

    /// Runs until `is_done`, and says whether that came before the end of the program.
    fn run_printing(
        &mut self,
        output: &mut dyn io::Write,
        is_done: impl Fn(&Machine) -> bool,
    ) -> Result<bool, Halt> {
        self.machine().borrow_mut().stepper.effects.journal = None;
        let pause = |it: &mut Machine, _| !it.stepper.effects.output.is_empty() || is_done(it);
        loop {
            let paused = self.run_until(true, true, Some(output), pause);
            let halt = self.halt.take();
            output.write_all(self.take_output().as_bytes()).map_err(Halt::Output)?;
            halt.map_or(Ok(()), Err)?;
            if paused.is_none() || is_done(&self.machine().borrow()) {
                return Ok(paused.is_some());
            }
        }
    }

    fn value(&self) -> Result<Term, Halt> {
        let machine = self.machine().borrow();
        let stepper = &machine.stepper;
        Ok(scope::present(&machine.whole(), &stepper.layer, false, stepper.effects.limits.size)?)
    }

    pub(crate) fn machine(&self) -> &Rc<RefCell<Machine>> {
        &self.state.machine
    }

    /// Gives a step that is still held its own snapshot, before the machine moves on.
    #[cold]
    pub(super) fn detach(&mut self) {
        let machine = self.state.machine.clone();
        self.state.snapshot.get_or_init(|| {
            let mut machine = machine.borrow_mut();
            let snapshot = machine.snapshot();
            Kept::new(snapshot, &mut machine)
        });
        self.state = self.state.next();
    }

    /// Runs to the next event that `pause` accepts. `None` at the end, whose cause, if any, is left in `halt`.
    /// What is printed while `plans` run goes to `output` at once, if there is one.
    #[inline(always)]
    pub(super) fn run_until(
        &mut self,
        skips: bool,
        plans: bool,
        mut output: Option<&mut (dyn io::Write + '_)>,
        mut pause: impl FnMut(&mut Machine, Event) -> bool,
    ) -> Option<Event> {
        if Rc::strong_count(&self.state) > 1 {
            self.detach();
        }
        let _quoting = self.state.notation().quoting();
        let (machine, clock) = (&mut *self.state.machine.borrow_mut(), &mut self.clock);
        if let Some(message) = &self.panic {
            self.halt = Some(machine.report(Fault::new(message), None));
            return None;
        }
        machine.stepper.skips = skips;
        machine.looks_for_plans = plans && self.follows_plans && machine.may_plan();
        let mut paused = None;
        let stopped = machine.resume(|machine| {
            catching(|| {
                while let Some(mut event) = machine.advance()? {
                    if plans && let Some(start) = machine.plan.take() {
                        let Some(last) = clock.follow(machine, start, output.as_deref_mut())?
                        else {
                            continue;
                        };
                        event = last;
                    }
                    clock.tick(machine)?;
                    if pause(machine, event) {
                        paused = Some(event);
                        break;
                    }
                }
                Ok(())
            })
        });
        machine.looks_for_plans = false;
        if plans {
            clock.hand_back(&mut machine.stepper.effects);
        }
        match stopped {
            Ok(Ok(())) => {}
            Ok(Err(Stop::Interrupted)) => self.halt = Some(Halt::Interrupted),
            Ok(Err(Stop::Output(error))) => self.halt = Some(Halt::Output(error)),
            Ok(Err(Stop::Fault(fault))) => {
                self.halt = Some(machine.report(fault, self.accepted.take()))
            }
            Err(fault) => {
                self.panic = fault.message().map(String::from);
                self.halt = Some(machine.report(fault, self.accepted.take()));
            }
        }
        paused
    }

    #[inline(always)]
    fn next_step(&mut self) -> Option<Step> {
        // The time between two calls is the caller's.
        self.clock.stopwatch.pause();
        loop {
            let all = self.show == Show::Mixed;
            let Event { rule, shown } = if let Some(event) = self.waiting.take() {
                event
            } else if self.has_detour {
                match self.next_on_detour(all)? {
                    Ok(event) => event,
                    Err(start) => return Some(start),
                }
            } else {
                self.run_until(!all, false, None, |_, event| all || event.shown)?
            };
            if rule.is_none()
                && let Some(start) = self.as_written(shown)
            {
                return Some(start);
            }
            let (step, machine) = (self.present_step(rule, shown), self.state.machine.borrow());
            let effects = &machine.stepper.effects;
            let is_plain = self.filter.is_none()
                && machine.size() <= effects.limits.size
                && effects.output.is_empty()
                && effects.journal.as_ref().is_none_or(|journal| journal.is_empty());
            drop(machine);
            if is_plain {
                return Some(step);
            }
            match self.complete(step) {
                Ok(None) => {}
                Ok(step) => return step,
                Err(limit) => {
                    self.halt = Some(limit);
                    return None;
                }
            }
        }
    }

    /// The machine's term as a step, without its effects.
    #[inline(always)]
    pub(super) fn present_step(&self, rule: Option<&'static Named>, shown: bool) -> Step {
        let machine = self.state.machine.borrow();
        let rule = rule.map(|rule| machine.stepper.effects.world.named(rule));
        let place = machine.number() * 2 + u64::from(shown);
        Step { state: self.state.clone(), rule, place, effects: None }
    }

    /// The start of a form that was expanded when it was read. That expansion is left waiting.
    #[cold]
    pub(super) fn as_written(&mut self, shown: bool) -> Option<Step> {
        let machine = self.state.machine.clone();
        let written = machine.borrow_mut().written.take()?;
        let (state, machine) = (self.state.next(), &mut *machine.borrow_mut());
        let rule = Some(expansion_of(written.sugar.text()));
        let expansion = Event { rule, shown: shown && !machine.focus.is_hidden() };
        self.waiting = Some(expansion).filter(|it| it.shown || self.show == Show::Mixed);
        let mut kept = Kept::new(machine.snapshot(), machine);
        kept.written = Some(written);
        state.snapshot.get_or_init(|| kept);
        let number = machine.number() - 1;
        Some(Step { state, rule: None, place: number * 2 + u64::from(shown), effects: None })
    }

    /// The next event, or else a late start, which the machine has already left behind.
    #[inline(never)]
    fn next_on_detour(&mut self, all: bool) -> Option<Result<Event, Step>> {
        if let Some(from) = &mut self.machine().borrow_mut().detour.as_mut()?.from {
            from.sees_hidden = all;
        }
        let event = self.run_until(!all, true, None, |machine, event| {
            let is_due = |it: &Detour| it.start.is_some() || all && !it.is_skipping();
            event.shown || machine.detour.as_deref().is_some_and(is_due)
        })?;
        let (state, machine) = (self.state.next(), self.state.machine.clone());
        let machine = &mut *machine.borrow_mut();
        let Some(start) = machine.detour.as_mut()?.start.take() else { return Some(Ok(event)) };
        self.waiting = Some(event).filter(|event| all || event.shown);
        state.snapshot.get_or_init(|| Kept::new(start, machine));
        let number = machine.number().saturating_sub(1);
        Some(Err(Step { state, rule: None, place: number * 2 + 1, effects: None }))
    }

    /// Checks a step's size, asks the filter, and adds the effects.
    #[inline(never)]
    fn complete(&mut self, step: Step) -> Result<Option<Step>, Halt> {
        self.check_size(&step)?;
        if let Some(filter) = &mut self.filter {
            if step.rule.is_some() && !step.is_value() && !filter(&step) {
                return Ok(None);
            }
            self.accepted = Some(self.state.machine.borrow_mut().snapshot());
        }
        Ok(Some(Step { effects: Noted::take(&mut self.state.machine.borrow_mut()), ..step }))
    }

    pub(super) fn check_size(&self, step: &Step) -> Result<(), Halt> {
        let machine = self.state.machine.borrow();
        let (layer, most) = (&machine.stepper.layer, machine.stepper.effects.limits.size);
        if machine.size() > most {
            scope::present(&machine.whole(), layer, !step.is_shown(), most)?;
        }
        Ok(())
    }
}

impl Iterator for Trace {
    type Item = Result<Step, Halt>;

    fn next(&mut self) -> Option<Self::Item> {
        if !self.ended
            && let Some(mut step) = self.next_step()
        {
            // Where the start of a definition is hidden, its first shown term takes that place.
            let left = self.state.machine.borrow().forms_left();
            if mem::replace(&mut self.forms_left, left) != left {
                step.rule = None;
            }
            return Some(Ok(step));
        }
        self.ended = true;
        self.halt.take().map(Err)
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").field("stats", &self.stats()).finish_non_exhaustive()
    }
}

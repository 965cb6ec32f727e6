//! Hands a run from the machine to the plans and back, and makes what they lack on the way.

use super::{Ask, FREE_WORK, Kind, MOST_ITEMS, Op, Plans, Steps, Then};
use crate::machine::{Event, Machine, Snapshot, Stats};
use crate::rules::{Ahead, Effects, Next, Shown};
use crate::term::flag::ALL_VALUES;
use crate::term::matching::all_values;
use crate::term::{Boxed, Repr, Sort, Term};
use crate::{Fault, meter};
use resugar_analysis::s6_fuse::MAX_STEPS;
use std::mem;

/// Does what is too slow to do at every step.
pub(crate) type Tick<'a, E> = &'a mut dyn FnMut(&mut Effects, Stats) -> Result<(), E>;

/// About how many steps there are between two ticks.
const BETWEEN_TICKS: u64 = 512;

/// Why the plans do not simply go on to another op.
pub(super) enum Break {
    /// The machine goes on from the point, or from this term in its place.
    Exit(Option<Term>),
    /// The rules have answered for the focus, and the machine takes the step.
    Answered(Next),
    Fault(Option<Term>, Fault),
    NoShortcut(u32),
    Returned(Term),
    Later(u32),
    /// The steps that lead to this op must wait for a tick.
    Tick(u32),
    /// A function whose plan this op has yet to look up.
    Unknown(u32, Term),
    /// The step of an op has led to this term, which may have a plan.
    Result(Term, Then),
}

impl Machine {
    /// Whether the language lets a step depend on nothing but its redex.
    pub(crate) fn may_plan(&self) -> bool {
        let (core, rules) = (self.stepper.core, self.stepper.layer.compiled.definitions);
        !(core.open || rules.watches_root || rules.chooses || rules.rechecks)
    }

    /// Whether the focus is a function or a sugar on values.
    #[inline(always)]
    pub(in crate::machine) fn is_at_call(&self) -> bool {
        self.focus.node().is_some_and(|node| match &node.items[0].0 {
            Repr::Group(_) => node.is(ALL_VALUES),
            Repr::Boxed(head) => matches!(**head, Boxed::Closure(_)) && node.is(ALL_VALUES),
            Repr::Word(word) if word.sort == Sort::Sugar && node.len <= MOST_ITEMS => {
                let mut arguments = self.focus.children();
                arguments.next();
                all_values(arguments)
            }
            _ => false,
        })
    }

    /// Looks for the plan of such a focus, and sets up its registers for `follow`.
    #[inline(never)]
    pub(in crate::machine) fn find_plan(&mut self) -> Option<u32> {
        // Where a plan has given up at once, the machine must take a step.
        if self.steps_left == self.plans_began_at || !self.is_out_of_sight() {
            return None;
        }
        if self.plans.stop.as_ref() != self.sought() {
            self.plans = Plans { stop: self.sought().cloned(), ..Plans::default() };
            self.stepper.effects.ahead = Ahead::default();
        }
        self.plans.find(&self.focus, false, &mut self.stepper)
    }

    /// Takes steps from the op that `find_plan` gave, until the focus has its value or needs the machine.
    /// The event is that of the last step if the machine took it.
    pub(crate) fn follow<E: From<Fault>>(
        &mut self,
        start: u32,
        tick: Tick<E>,
    ) -> Result<Option<Event>, E> {
        let (mut plans, steps_left) = (mem::take(&mut self.plans), self.steps_left);
        let ahead = &mut self.stepper.effects.ahead;
        (ahead.core, ahead.base) = (Some(self.stepper.core), 0);
        ahead.shown = if self.last_shown.is_none() { Shown::Present } else { Shown::Before };
        self.is_hidden = self.stepper.effects.stack.summary().0 || self.is_skipping();
        self.put_off_tick(0);
        self.focus = Term::default();
        let skips = mem::take(&mut self.stepper.skips);
        let end = self.follow_all(&mut plans, start, tick);
        (self.plans, self.stepper.skips) = (plans, skips);
        let was_shown = self.stepper.effects.ahead.shown == Shown::Present;
        self.settle(end.as_ref().is_ok_and(|end| matches!(end, Break::Returned(_))));
        self.plans_began_at = steps_left;
        match end? {
            Break::Answered(next) => {
                return Ok(Some(self.take_step::<false>(next == Next::Substitute, false)?));
            }
            Break::Fault(focus, fault) => {
                focus.into_iter().for_each(|focus| self.focus = focus);
                return Err(fault.into());
            }
            Break::Exit(Some(focus)) | Break::Returned(focus) => self.focus = focus,
            _ => {}
        }
        if meter::live() > self.alarm {
            self.collect()?;
        }
        // A final value is always shown, but a definition has none.
        if self.steps_left != steps_left && !self.is_skipping() && self.is_finished() {
            self.stats.shown += u64::from(!self.in_definition);
            self.stats.shown -= u64::from(was_shown);
            self.last_shown.take_if(|_| !self.in_definition);
        }
        Ok(None)
    }

    /// Makes the machine's state that of the plans, if they were running.
    pub(in crate::machine) fn settle(&mut self, has_returned: bool) {
        let Effects { ahead, stack, .. } = &mut self.stepper.effects;
        if has_returned && matches!(ahead.shown, Shown::Present | Shown::Before) {
            ahead.core = None;
            ahead.registers.clear();
            self.last_shown.take_if(|_| ahead.shown == Shown::Present);
            return;
        }
        ahead.settle(stack);
        let Some(settled) = ahead.settled.take() else { return };
        self.focus = settled.focus;
        if ahead.shown != Shown::Before {
            self.last_shown = settled.last.map(|(focus, context)| Snapshot { focus, context });
        }
    }

    /// Does all that needs to change the plans, and leaves the rest to `follow_ops`.
    fn follow_all<E>(&mut self, plans: &mut Plans, start: u32, tick: Tick<E>) -> Result<Break, E> {
        let (mut index, mut takes_steps) = (start, true);
        loop {
            let end = match takes_steps && !self.count(&plans.ops[index as usize]) {
                true => Break::Tick(index),
                false => self.follow_ops(plans, index),
            };
            (index, takes_steps) = match end {
                Break::Tick(index) if plans.ops[index as usize].is_prepared() => {
                    let Op { steps, point, .. } = &plans.ops[index as usize];
                    self.stepper.effects.ahead.at = steps.as_ref().map_or(*point, |it| it.before);
                    let count = steps.as_ref().map_or(0, Steps::count);
                    // Only the machine goes near a limit.
                    if self.steps_left <= count + MAX_STEPS as u64 || !self.has_room_for_plans() {
                        return Ok(Break::Exit(None));
                    }
                    if meter::live() > self.alarm && (plans.is_full() || self.collect().is_err()) {
                        return Ok(Break::Exit(None));
                    }
                    tick(&mut self.stepper.effects, self.stats)?;
                    self.put_off_tick(count);
                    (index, true)
                }
                Break::Later(index) | Break::Tick(index) => {
                    let most = FREE_WORK + self.number();
                    if !plans.prepare(index, &mut self.stepper, &mut self.planning, most) {
                        return Ok(Break::Exit(None));
                    }
                    (index, true)
                }
                Break::NoShortcut(index) => {
                    plans.add_shortcut(index, &mut self.stepper);
                    (index, false)
                }
                Break::Unknown(index, function) => {
                    let Kind::Ask(Ask { site, .. }) = plans.ops[index as usize].kind else {
                        unreachable!("only such an op calls functions")
                    };
                    let Some(shape) = plans.shapes.learn(&function, true) else {
                        return Ok(Break::Exit(None));
                    };
                    let start = plans.start(shape, site);
                    if let Kind::Ask(ask) = &plans.ops[index as usize].kind {
                        ask.last_call.set((shape, start));
                    }
                    (index, false)
                }
                Break::Result(term, then) => {
                    let base = self.stepper.effects.ahead.registers.len();
                    let Some(start) = plans.find(&term, true, &mut self.stepper) else {
                        return Ok(Break::Exit(Some(term)));
                    };
                    self.call(base, 0, &then);
                    (start, true)
                }
                end => return Ok(end),
            };
        }
    }

    /// Leaves room for so many steps and then some more, but for none that is near the limit.
    fn put_off_tick(&mut self, steps: u64) {
        self.next_tick =
            self.steps_left.saturating_sub(steps + BETWEEN_TICKS).max(MAX_STEPS as u64);
    }
}

//! Runs plans in the machine's stead.

use super::ask::Onward;
use super::{Ask, Chore, FREE_WORK, Kind, MOST_ITEMS, Op, Operand, Plans, Steps, Test, Then};
use crate::machine::{Event, Machine, Snapshot, Stats};
use crate::rules::{Ahead, Caller, Effects, Next, Shown, Stepper};
use crate::term::flag::ALL_VALUES;
use crate::term::matching::all_values;
use crate::term::{Boxed, Core, Name, Repr, Sort, Term};
use crate::{Fault, meter};
use resugar_analysis::s6_fuse::MAX_STEPS;
use std::mem;

/// Does what is too slow to do at every step.
pub(crate) type Tick<'a, E> = &'a mut dyn FnMut(&mut Effects, Stats) -> Result<(), E>;

/// About how many steps there are between two ticks.
const BETWEEN_TICKS: u64 = 512;
/// Callers beyond so many let go of the registers that they no longer need.
const FEW_CALLERS: usize = 64;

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
    /// The steps that lead to this op have to wait for one.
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
                    let most = FREE_WORK + self.stats.reductions + self.stats.expansions;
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

    /// The steps that lead to the first op have been taken.
    #[inline(never)]
    fn follow_ops(&mut self, plans: &Plans, mut index: u32) -> Break {
        let (core, ops) = (self.stepper.core, &plans.ops[..]);
        let mut op = &ops[index as usize];
        loop {
            let ahead = &mut self.stepper.effects.ahead;
            ahead.at = op.point;
            let registers = &ahead.registers[ahead.base..];
            index = match &op.kind {
                Kind::Test { test, yes, no } => {
                    let mut next = *if test.passes(registers, core) { yes } else { no };
                    // A test of Rust code may panic, which needs its point.
                    while let Op { steps: None, kind: Kind::Test { test, yes, no }, .. } =
                        &ops[next as usize]
                        && !matches!(test, Test::Code(..))
                    {
                        next = *if test.passes(registers, core) { yes } else { no };
                    }
                    next
                }
                Kind::Ask(ask) => {
                    let head =
                        ask.site.and(ask.items.as_ref()).and_then(|it| it[0].peek(registers));
                    let next = match head {
                        Some(head)
                            if plans.stop.is_some()
                                && plans.stops_at(head.unlabelled().as_symbol()) =>
                        {
                            return Break::Exit(None);
                        }
                        Some(head) if head.outline().is_some() => {
                            let function = head.clone();
                            self.call_function(plans, ask, index, function)
                        }
                        _ => self.ask(ask, index, core),
                    };
                    match next {
                        Ok(next) => next,
                        Err(other) => return *other,
                    }
                }
                Kind::Compute { code, terms, next, otherwise } => {
                    *if self.compute(*code, terms) { next } else { otherwise }
                }
                Kind::Call { start, parts, then } => {
                    let base = ahead.registers.len();
                    self.push_all(parts);
                    self.call(base, 0, then);
                    *start
                }
                Kind::Join { value, registers: kept, next } => {
                    let value = value.get(registers, core);
                    ahead.keep_shown(ahead.registers.len());
                    ahead.truncate(ahead.base + kept);
                    ahead.push(value);
                    *next
                }
                Kind::Return(value) => {
                    let value = value.get(registers, core);
                    if ahead.callers.is_empty() {
                        return Break::Returned(value);
                    }
                    ahead.keep_shown(ahead.registers.len());
                    ahead.truncate(ahead.base);
                    ahead.push(value);
                    let caller = ahead.callers.pop().expect("there is one");
                    (ahead.base, self.is_hidden) = (caller.base, caller.is_hidden);
                    caller.next
                }
                Kind::Later(_) => return Break::Later(index),
                Kind::Exit => return Break::Exit(None),
            };
            op = &ops[index as usize];
            if !self.count(op) {
                return Break::Tick(index);
            }
        }
    }

    /// Takes the steps that lead to the op. False if they, or one more, must wait for a tick.
    #[inline(always)]
    fn count(&mut self, op: &Op) -> bool {
        let Some(steps) = &op.steps else { return self.steps_left > self.next_tick };
        let steps_left = self.steps_left.saturating_sub(steps.count());
        if steps_left <= self.next_tick {
            return false;
        }
        (self.steps_left, self.last_rule) = (steps_left, steps.last_rule);
        self.stats.reductions += u64::from(steps.reductions);
        self.stats.expansions += u64::from(steps.expansions);
        let Stepper { effects, core, computed, .. } = &mut self.stepper;
        for chore in &steps.chores {
            match chore {
                Chore::Share(value, cell) => share(value.as_ref(), cell.as_ref(), effects, core),
                Chore::Forget => computed.clear(),
            }
        }
        let ahead = &mut effects.ahead;
        if steps.shown > 0 && !self.is_hidden {
            self.stats.shown += u64::from(steps.shown);
            match steps.last_shown {
                Some(point) => ahead.shown_at(point),
                None => ahead.shown = Shown::Present,
            }
        } else if matches!(ahead.shown, Shown::Present) {
            ahead.shown_at(steps.before);
        }
        true
    }

    #[inline(always)]
    fn push_all(&mut self, operands: &[Operand]) {
        let (ahead, core) = (&mut self.stepper.effects.ahead, self.stepper.core);
        for operand in operands {
            let value = operand.get(&ahead.registers[ahead.base..], core);
            ahead.push(value);
        }
    }

    /// Starts another plan, whose registers are those from `base` on. In tail position, so many of the
    /// running plan's may stay in front of them.
    #[inline(always)]
    fn call(&mut self, base: usize, staying: usize, then: &Then) {
        let ahead = &mut self.stepper.effects.ahead;
        if then.is_tail {
            ahead.keep_shown(base);
            let (start, count) = (ahead.base + staying, ahead.registers.len() - base);
            for index in 0..count {
                ahead.registers.swap(start + index, base + index);
            }
            ahead.truncate(start + count);
        } else {
            if ahead.callers.len() > FEW_CALLERS {
                ahead.release(then.dead);
            }
            let bytes = ahead.callers.last().map_or(0, |caller| caller.bytes) + then.bytes as usize;
            let (point, next, is_hidden) = (ahead.at, then.next, self.is_hidden);
            ahead.callers.push(Caller { point, next, base: ahead.base, is_hidden, bytes });
            ahead.base = base;
            self.is_hidden |= then.is_hidden;
        }
    }

    #[inline(always)]
    fn call_function(&mut self, plans: &Plans, ask: &Ask, index: u32, function: Term) -> Onward {
        let (ahead, items) = (&mut self.stepper.effects.ahead, ask.items.as_deref().unwrap_or(&[]));
        let base = ahead.registers.len();
        let found = plans.shapes.with_known(
            &function,
            #[inline(always)]
            |shape, parts| {
                if ask.last_call.get().0 != shape {
                    ask.last_call.set((shape, *plans.starts.get(&(shape, ask.site))?));
                }
                let start = ask.last_call.get().1;
                // A loop finds itself and its parts in place. If any was released, so was the function.
                if ask.then.is_tail
                    && start == ask.own_start
                    && ahead.registers[ahead.base + parts.len()].is_same(&function)
                {
                    return Some((start, parts.len() + 1));
                }
                for part in parts {
                    ahead.push(part.clone());
                }
                Some((start, 0))
            },
        );
        let Some((start, staying)) = found.flatten() else {
            return Err(Break::Unknown(index, function).into());
        };
        if staying == 0 {
            ahead.push(function)
        } else {
            function.discard()
        }
        self.push_all(&items[1..]);
        self.call(base, staying, &ask.then);
        Ok(start)
    }
}

#[inline(always)]
fn share(value: Option<&Operand>, cell: Option<&Name>, effects: &mut Effects, core: &Core) {
    let value = value.map(|it| it.get(&effects.ahead.registers[effects.ahead.base..], core));
    let value = match value {
        Some(value) if value.node().is_some() => Some(effects.share(&value).unwrap_or(value)),
        value => value,
    };
    let value = match cell {
        Some(name) => effects.allocate(name, value),
        None => value.unwrap_or_default(),
    };
    effects.ahead.push(value);
}

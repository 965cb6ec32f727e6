//! Runs plans in the machine's stead.

use super::ask::Onward;
use super::shapes::Use;
use super::shortcut::Shortcut;
use super::{Ask, FREE_WORK, Kind, MOST_ITEMS, Operand, Plans, Site, Steps, Then};
use crate::machine::{Event, Machine, Snapshot, Stats};
use crate::rules::{Caller, Effects, Next, Shown};
use crate::term::flag::ALL_VALUES;
use crate::term::matching::all_values;
use crate::term::{Node, Repr, Sort, Term};
use crate::{Fault, meter};
use resugar_analysis::s6_fuse::MAX_STEPS;
use std::mem;

/// Does what is too slow to do at every step.
pub(crate) type Tick<'a, E> = &'a mut dyn FnMut(&mut Effects, Stats) -> Result<(), E>;

/// How many redexes and calls there are between two ticks.
const BETWEEN_TICKS: u32 = 64;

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
            self.stepper.effects.ahead = Default::default();
        }
        let node = self.focus.node()?;
        let (plans, registers) = (&mut self.plans, &mut self.stepper.effects.ahead.registers);
        let Some(function) = node.items[0].node() else {
            let shape = plans.shapes.find((node, Use::Term), false, registers)?;
            return Some(plans.start(shape, None));
        };
        let site =
            Site::of(node).filter(|_| !self.focus.children().skip(1).any(Term::is_hidden))?;
        self.focus.children().for_each(|item| self.stepper.core.seal(item));
        let shape = plans.shapes.learn(function, false)?;
        push_parts(function, registers);
        registers.extend(self.focus.children().cloned());
        Some(plans.start(shape, Some(site)))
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
            (index, takes_steps) = match self.follow_ops(plans, index, takes_steps) {
                Break::Later(index) => {
                    let most = FREE_WORK + self.stats.reductions + self.stats.expansions;
                    if !plans.prepare(index, &mut self.stepper, &mut self.planning, most) {
                        return Ok(Break::Exit(None));
                    }
                    (index, true)
                }
                Break::NoShortcut(index) => {
                    if let Kind::Ask(ask) = &mut plans.ops[index as usize].kind {
                        let shortcut = Shortcut::find(&ask.redex, &mut self.stepper);
                        ask.tries -= 1;
                        ask.shortcuts.extend(shortcut);
                    }
                    (index, false)
                }
                Break::Tick(index) => {
                    self.until_tick = BETWEEN_TICKS;
                    let effects = &mut self.stepper.effects;
                    // Only the machine's own context can be collected.
                    let callers = effects.ahead.callers.last().map_or(0, |caller| caller.bytes);
                    if meter::live().saturating_add(callers) > self.alarm {
                        return Ok(Break::Exit(None));
                    }
                    tick(effects, self.stats)?;
                    (index, false)
                }
                Break::Unknown(index, function) => {
                    let Kind::Ask(Ask { site, .. }) = plans.ops[index as usize].kind else {
                        unreachable!("only such an op calls functions")
                    };
                    let shape = function.node().and_then(|node| plans.shapes.learn(node, true));
                    let Some(shape) = shape else { return Ok(Break::Exit(None)) };
                    let start = plans.start(shape, site);
                    if let Kind::Ask(ask) = &plans.ops[index as usize].kind {
                        ask.last_call.set((shape, start));
                    }
                    (index, false)
                }
                Break::Result(term, then) => {
                    let registers = &mut self.stepper.effects.ahead.registers;
                    let (base, node) =
                        (registers.len(), term.node().filter(|it| it.len <= MOST_ITEMS));
                    let find = |node: &_| plans.shapes.find((node, Use::Term), true, registers);
                    let Some(shape) = node.map(|node| &**node).and_then(find) else {
                        return Ok(Break::Exit(Some(term)));
                    };
                    self.call(base, &then);
                    (plans.start(shape, None), true)
                }
                end => return Ok(end),
            };
        }
    }

    /// Unless `takes_steps`, those that lead to the first op have been taken.
    #[inline(never)]
    fn follow_ops(&mut self, plans: &Plans, mut index: u32, mut takes_steps: bool) -> Break {
        let core = self.stepper.core;
        loop {
            let op = &plans.ops[index as usize];
            if let Some(steps) = &op.steps
                && takes_steps
                && !self.count(steps)
            {
                self.stepper.effects.ahead.at = steps.before;
                return Break::Exit(None);
            }
            takes_steps = true;
            let ahead = &mut self.stepper.effects.ahead;
            ahead.at = op.point;
            let registers = &ahead.registers[ahead.base..];
            index = match &op.kind {
                Kind::Test { test, yes, no } => {
                    *if test.passes(registers, core) { yes } else { no }
                }
                Kind::Ask(_) | Kind::Call { .. } if self.until_tick == 0 => {
                    return Break::Tick(index);
                }
                Kind::Ask(ask) => {
                    self.until_tick -= 1;
                    let head =
                        ask.site.and(ask.items.as_ref()).and_then(|it| it[0].peek(registers));
                    if plans.stop.is_some()
                        && head.is_some_and(|head| plans.stops_at(head.unlabelled().as_symbol()))
                    {
                        return Break::Exit(None);
                    }
                    let next = match head.and_then(Term::node) {
                        Some(_) => self.call_function(plans, ask, index),
                        None => self.ask(ask, index),
                    };
                    match next {
                        Ok(next) => next,
                        Err(other) => return *other,
                    }
                }
                Kind::Call { start, parts, then } => {
                    self.until_tick -= 1;
                    let base = ahead.registers.len();
                    self.push_all(parts);
                    self.call(base, then);
                    *start
                }
                Kind::Join { value, registers: kept, next } => {
                    let value = value.get(registers, core);
                    ahead.keep_shown(ahead.registers.len());
                    ahead.truncate(ahead.base + kept);
                    ahead.registers.push(value);
                    *next
                }
                Kind::Return(value) => {
                    let value = value.get(registers, core);
                    if ahead.callers.is_empty() {
                        return Break::Returned(value);
                    }
                    ahead.keep_shown(ahead.registers.len());
                    ahead.truncate(ahead.base);
                    ahead.registers.push(value);
                    let caller = ahead.callers.pop().expect("there is one");
                    (ahead.base, self.is_hidden) = (caller.base, caller.is_hidden);
                    caller.next
                }
                Kind::Later(_) => return Break::Later(index),
                Kind::Exit => return Break::Exit(None),
            };
        }
    }

    /// False if the steps come too near the limit.
    #[inline(always)]
    fn count(&mut self, steps: &Steps) -> bool {
        let count = u64::from(steps.reductions + steps.expansions);
        if self.steps_left <= count + MAX_STEPS as u64 {
            return false;
        }
        self.steps_left -= count;
        self.last_rule = steps.last_rule;
        self.stats.reductions += u64::from(steps.reductions);
        self.stats.expansions += u64::from(steps.expansions);
        let (effects, core) = (&mut self.stepper.effects, self.stepper.core);
        for (value, cell) in &steps.shared {
            let mut value = value.get(&effects.ahead.registers[effects.ahead.base..], core);
            if value.node().is_some() {
                value = effects.share(&value).unwrap_or(value);
            }
            if let Some(name) = cell {
                value = effects.allocate(name, Some(value));
            }
            effects.ahead.registers.push(value);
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
            ahead.registers.push(value);
        }
    }

    /// Starts another plan, whose registers are those from `base` on.
    #[inline(always)]
    fn call(&mut self, base: usize, then: &Then) {
        let ahead = &mut self.stepper.effects.ahead;
        if then.is_tail {
            ahead.keep_shown(base);
            let count = ahead.registers.len() - base;
            for index in 0..count {
                ahead.registers.swap(ahead.base + index, base + index);
            }
            ahead.truncate(ahead.base + count);
        } else {
            let bytes = ahead.callers.last().map_or(0, |caller| caller.bytes) + then.bytes as usize;
            let (point, next, is_hidden) = (ahead.at, then.next, self.is_hidden);
            ahead.callers.push(Caller { point, next, base: ahead.base, is_hidden, bytes });
            ahead.base = base;
            self.is_hidden |= then.is_hidden;
        }
    }

    #[inline(always)]
    fn call_function(&mut self, plans: &Plans, ask: &Ask, index: u32) -> Onward {
        let (ahead, items) = (&mut self.stepper.effects.ahead, ask.items.as_deref().unwrap_or(&[]));
        let function = items[0].get(&ahead.registers[ahead.base..], self.stepper.core);
        let (base, node) = (ahead.registers.len(), function.node().expect("it is a group"));
        let (known, (shape, mut start)) = (node.known.take(), ask.last_call.get());
        let Some(known) = known.filter(|known| known.table == plans.shapes.id) else {
            return Err(Break::Unknown(index, function).into());
        };
        if known.shape != shape {
            let Some(&other) = plans.starts.get(&(known.shape, ask.site)) else {
                node.known.set(Some(known));
                return Err(Break::Unknown(index, function).into());
            };
            ask.last_call.set((known.shape, other));
            start = other;
        }
        for part in &known.parts {
            ahead.registers.push(part.clone());
        }
        // It is empty.
        mem::forget(node.known.replace(Some(known)));
        ahead.registers.push(function);
        self.push_all(&items[1..]);
        self.call(base, &ask.then);
        Ok(start)
    }
}

fn push_parts(function: &Node, registers: &mut Vec<Term>) {
    let known = function.known.take();
    registers.extend(known.iter().flat_map(|known| known.parts.iter().cloned()));
    function.known.set(known);
}

//! The loop over the ops that are ready. Nothing here changes a plan.

use super::ask::Onward;
use super::follow::Break;
use super::{Ask, Chore, Kind, Op, Operand, Plans, Test, Then};
use crate::machine::Machine;
use crate::rules::{Caller, Effects, Shown, Stepper, unpack};
use crate::term::{Core, Name, Term};

/// Callers beyond so many let go of the registers that they no longer need.
const FEW_CALLERS: usize = 64;

impl Machine {
    /// The steps that lead to the first op have been taken.
    #[inline(never)]
    pub(super) fn follow_ops(&mut self, plans: &Plans, mut index: u32) -> Break {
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
                    let caller = ahead.callers.pop().expect("there is one");
                    if caller.gone != 0 {
                        unpack(&mut ahead.registers, caller.base, caller.gone);
                    }
                    ahead.push(value);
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
    pub(super) fn count(&mut self, op: &Op) -> bool {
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
    pub(super) fn call(&mut self, base: usize, staying: usize, then: &Then) {
        let ahead = &mut self.stepper.effects.ahead;
        if then.is_tail {
            ahead.keep_shown(base);
            let (start, count) = (ahead.base + staying, ahead.registers.len() - base);
            for index in 0..count {
                ahead.registers.swap(start + index, base + index);
            }
            ahead.truncate(start + count);
        } else {
            let gone = if ahead.callers.len() > FEW_CALLERS { ahead.pack(then.dead) } else { 0 };
            let bytes = ahead.callers.last().map_or(0, |caller| caller.bytes) + then.bytes as usize;
            let (point, next, is_hidden) = (ahead.at, then.next, self.is_hidden);
            ahead.callers.push(Caller { point, next, base: ahead.base, gone, is_hidden, bytes });
            ahead.base = if gone == 0 { base } else { base - gone.count_ones() as usize };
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
                // A loop finds itself and its parts in place. If any was taken out, so was the function.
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

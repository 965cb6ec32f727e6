//! Has the rules take a step in a plan, as the machine's `descend` and `take_step` would.

use super::follow::Break;
use super::shortcut::End;
use super::{Ask, Operand, Then};
use crate::machine::Machine;
use crate::rules::choice::UNWATCHED;
use crate::rules::{Mode, Named, Next, Pure, Shown};
use crate::term::flag::{FRESH, HIDDEN, OWN, RAW, VALUE};
use crate::term::{Core, Repr, Term, WIDTH};
use std::mem;

/// The next op, unless the plans must break off.
pub(super) type Onward = Result<u32, Box<Break>>;

impl Machine {
    #[inline(always)]
    pub(super) fn ask(&mut self, ask: &Ask, index: u32, core: &Core) -> Onward {
        let stepper = &mut self.stepper;
        let registers = &stepper.effects.ahead.registers[stepper.effects.ahead.base..];
        let mut shortcuts = ask.shortcuts.iter();
        let shortcut = loop {
            match shortcuts.next() {
                Some(shortcut) if shortcut.applies(registers, core) => break shortcut,
                Some(_) => {}
                None => return self.ask_rules(ask, index),
            }
        };
        let (rule, way) = match &shortcut.end {
            End::Code(rule, way) => (*rule, way),
            End::Op(next) => return Ok(*next),
        };
        let result = match way.glance(registers) {
            Some(Ok(result @ Term(Repr::Int(_) | Repr::Float(_) | Repr::True | Repr::False))) => {
                self.count_step(rule, ask.then.is_hidden);
                self.stepper.effects.ahead.push(result);
                return Ok(ask.then.next);
            }
            Some(result) => result,
            None => {
                stepper.effects.redex = ask.redex.mark();
                way.take(&mut stepper.effects, core)
            }
        };
        stepper.mode = Mode::Run;
        let result = stepper.checked(result).map_err(|fault| Break::Fault(None, fault))?;
        if self.has_jumped() {
            self.stepper.reduce(rule, result);
            return Err(Break::Answered(Next::Reduced).into());
        }
        self.stepped(result, rule, ask)
    }

    /// Runs Rust code for the next step, and tells whether its result has gone into a new register.
    #[inline(never)]
    pub(super) fn compute(&mut self, code: Pure, terms: &[Operand]) -> bool {
        let (core, ahead) = (self.stepper.core, &mut self.stepper.effects.ahead);
        let result = Operand::pass(terms, &ahead.registers[ahead.base..], core, code);
        let is_plain = |term: &&Term| {
            let (flags, _, newest) = term.summary();
            flags & (VALUE | HIDDEN | RAW) == VALUE
                && newest == 0
                && !matches!(term.0, Repr::Big(_))
        };
        let is_plain =
            result.as_ref().ok().filter(is_plain).map(|it| ahead.push(it.clone())).is_some();
        self.stepper.computed.push_back(result);
        is_plain
    }

    /// Whether a rule has captured or replaced its context.
    #[inline(always)]
    fn has_jumped(&self) -> bool {
        self.stepper.effects.ahead.core.is_none() || self.stepper.effects.resumed.is_some()
    }

    #[inline(never)]
    fn ask_rules(&mut self, ask: &Ask, index: u32) -> Onward {
        if ask.tries > 0 {
            return Err(Break::NoShortcut(index).into());
        }
        let (core, stepper) = (self.stepper.core, &mut self.stepper);
        let registers = &stepper.effects.ahead.registers[stepper.effects.ahead.base..];
        let redex = match (ask.items.as_deref(), ask.redex.node()) {
            (Some(items), Some(node)) if items.len() <= WIDTH && !ask.may_be_value => {
                stepper.spare.filled(items.len(), node.flags & OWN & !FRESH, node.mark, |parts| {
                    for (part, item) in parts.iter_mut().zip(items) {
                        mem::forget(mem::replace(part, item.get(registers, core)));
                    }
                })
            }
            _ => ask.redex.fill(registers, core),
        };
        if redex.is_value() {
            return self.have(redex, &ask.then);
        }
        stepper.effects.redex = redex.mark();
        let next = stepper.ask(&redex, Mode::Run).map_err(|fault| Break::Fault(None, fault))?;
        if !stepper.computed.is_empty() {
            stepper.computed.clear();
        }
        let is_watched = stepper.watched != UNWATCHED;
        if !matches!(next, Next::Reduced | Next::Substitute) {
            stepper.watched = UNWATCHED;
            let is_way = |item| matches!(next, Next::Item(it) | Next::Sweep(it, _) if it == item);
            let way = ask.inside.iter().find(|way| is_way(way.0) && !is_watched);
            return way.map(|way| way.1).ok_or_else(|| Break::Exit(None).into());
        } else if is_watched || self.has_jumped() {
            return Err(Break::Answered(next).into());
        }
        let stepper = &mut self.stepper;
        let (rule, mut result) = (stepper.rule, stepper.take_result(&redex, false));
        stepper.spare.keep(redex);
        if next == Next::Substitute
            && let Err(fault) = stepper.substitute_in(0, &mut result)
        {
            return Err(Break::Fault(Some(result), fault).into());
        }
        self.stepped(result, rule, ask)
    }

    #[inline(always)]
    fn count_step(&mut self, rule: &'static Named, is_out_of_sight: bool) {
        self.steps_left -= 1;
        self.last_rule = Some(rule);
        self.stats.expansions += u64::from(rule.expansion);
        self.stats.reductions += u64::from(!rule.expansion);
        let ahead = &mut self.stepper.effects.ahead;
        if !(is_out_of_sight | rule.quiet | self.is_hidden) {
            self.stats.shown += 1;
            ahead.shown = Shown::Present;
        } else if matches!(ahead.shown, Shown::Present) {
            ahead.shown_at(ahead.at);
        }
    }

    #[inline(always)]
    fn stepped(
        &mut self,
        mut result: Term,
        rule: &'static Named,
        Ask { redex, then, .. }: &Ask,
    ) -> Onward {
        let flags = match &result.0 {
            Repr::Group(node) => node.flags,
            Repr::Boxed(boxed) => boxed.flags(),
            _ => result.summary().0,
        };
        let is_quiet = mem::take(&mut self.stepper.effects.quiet);
        self.count_step(rule, is_quiet | then.is_hidden | (flags & HIDDEN != 0));
        let effects = &mut self.stepper.effects;
        if effects.slow | !effects.output.is_empty() {
            self.next_tick = self.steps_left;
            // A register would keep a large object alive for longer than the machine does.
            if effects.slow && result.as_number().is_none() {
                result.inherit(redex.mark());
                return Err(Break::Exit(Some(result)).into());
            }
        }
        if flags & (VALUE | HIDDEN) != VALUE {
            result.inherit(redex.mark());
            return self.have(result, then);
        }
        self.stepper.core.seal(&result);
        effects.ahead.push(result);
        Ok(then.next)
    }

    /// Goes on with a term in the place of the focus.
    #[inline(never)]
    fn have(&mut self, term: Term, then: &Then) -> Onward {
        if !term.is_value() {
            return Err(Break::Result(term, *then).into());
        } else if term.is_hidden() {
            return Err(Break::Exit(Some(term)).into());
        }
        self.stepper.core.seal(&term);
        self.stepper.effects.ahead.push(term);
        Ok(then.next)
    }
}

//! Has the rules take a step in a plan, as the machine's `descend` and `take_step` would.

use super::follow::Break;
use super::{Ask, Operand, Then};
use crate::Fault;
use crate::machine::{Machine, take_result};
use crate::rules::choice::UNWATCHED;
use crate::rules::{Mode, Named, Next, Shown};
use crate::term::flag::{FRESH, HIDDEN, MUTED, OWN, VALUE};
use crate::term::{Mark, Term, WIDTH};
use resugar_analysis::s6_fuse::MAX_STEPS;
use std::mem;

/// The next op, unless the plans must break off.
pub(super) type Onward = Result<u32, Box<Break>>;

impl Machine {
    #[inline(always)]
    pub(super) fn ask(&mut self, ask: &Ask, index: u32) -> Onward {
        let (core, stepper) = (self.stepper.core, &mut self.stepper);
        let registers = &stepper.effects.ahead.registers[stepper.effects.ahead.base..];
        let mut shortcuts = ask.shortcuts.iter();
        let shortcut = loop {
            match shortcuts.next() {
                Some(shortcut) if !shortcut.applies(registers, core) => {}
                Some(shortcut) if self.steps_left > MAX_STEPS as u64 => break shortcut,
                _ => return self.ask_rules(ask, index),
            }
        };
        let mark = ask.redex.mark();
        (stepper.effects.redex, stepper.mode) = (mark, Mode::Run);
        let Some(result) = shortcut.take(stepper) else {
            let fault = stepper.fault.take().unwrap_or_else(|| Fault::no_rule(&ask.redex));
            return Err(Break::Fault(None, fault).into());
        };
        if self.has_jumped() {
            self.stepper.reduce(shortcut.rule, result);
            return Err(Break::Answered(Next::Reduced).into());
        }
        self.stats.reductions += 1;
        self.stepped(result, shortcut.rule, mark, &ask.then)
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
                let get = |item: &Operand| item.get(registers, core);
                let item = |at: usize| items.get(at).map_or_else(Term::default, get);
                let parts = [item(0), item(1), item(2), item(3)];
                stepper.spare.marked(parts, items.len(), node.flags & OWN & !FRESH, node.mark)
            }
            _ => ask.redex.fill(registers, core),
        };
        if redex.is_value() {
            return self.have(redex, &ask.then);
        } else if self.steps_left <= MAX_STEPS as u64 {
            return Err(Break::Exit(None).into());
        }
        let mark = redex.mark();
        stepper.effects.redex = mark;
        let next = stepper.ask(&redex, Mode::Run).map_err(|fault| Break::Fault(None, fault))?;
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
        let (rule, mut result) = (stepper.rule, take_result(stepper));
        if rule.expansion && redex.is(MUTED) {
            result.mute_new();
        }
        stepper.spare.keep(redex);
        if next == Next::Substitute
            && let Err(fault) = stepper.substitute_in(0, &mut result)
        {
            return Err(Break::Fault(Some(result), fault).into());
        }
        self.stats.expansions += u64::from(rule.expansion);
        self.stats.reductions += u64::from(!rule.expansion);
        self.stepped(result, rule, mark, &ask.then)
    }

    #[inline(always)]
    fn stepped(
        &mut self,
        mut result: Term,
        rule: &'static Named,
        redex: Mark,
        then: &Then,
    ) -> Onward {
        self.steps_left -= 1;
        self.last_rule = Some(rule);
        let effects = &mut self.stepper.effects;
        let flags = if result.as_int().is_some() { VALUE } else { result.summary().0 };
        let is_quiet = mem::take(&mut effects.quiet) | rule.quiet;
        if !(is_quiet | self.is_hidden | then.is_hidden | (flags & HIDDEN != 0)) {
            self.stats.shown += 1;
            effects.ahead.shown = Shown::Present;
        } else if matches!(effects.ahead.shown, Shown::Present) {
            effects.ahead.shown_at(effects.ahead.at);
        }
        if effects.slow | !effects.output.is_empty() {
            self.until_tick = 0;
            // A register would keep a large object alive for longer than the machine does.
            if effects.slow && result.as_number().is_none() {
                result.inherit(redex);
                return Err(Break::Exit(Some(result)).into());
            }
        }
        if flags & (VALUE | HIDDEN) != VALUE {
            result.inherit(redex);
            return self.have(result, then);
        }
        self.stepper.core.seal(&result);
        effects.ahead.registers.push(result);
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
        self.stepper.effects.ahead.registers.push(term);
        Ok(then.next)
    }
}

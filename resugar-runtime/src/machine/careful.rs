//! The steps that the machine's own loop cannot find by going on from the last redex: those of a term
//! that is watched, of a rule with an evaluation context, and of a choice.

use super::{Event, Machine, Snapshot};
use crate::rules::choice::{Choice, UNWATCHED};
use crate::rules::{Mode, Next, Rules, StepFn};
use crate::{Fault, Limit, deep};
use std::mem;

/// How the machine settles a choice.
#[derive(Default)]
pub(crate) enum Chooser {
    /// It takes an alternative that has a step: the first, unless the run has a seed.
    #[default]
    Any,
    /// For one step it takes these, and the first of each further choice, which it adds.
    Script { picks: Vec<Pick>, at: usize },
    /// It takes these, the last first, and is then like `Any`.
    Once(Vec<Pick>),
    /// It stops as if the program had ended, and then becomes `Any`.
    Pause,
}

#[derive(Clone, Copy)]
pub(crate) struct Pick {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

/// What the stepper's `watched` is between steps, unless a rule lowers it.
pub(super) fn least_watched(layer: &Rules) -> u32 {
    let definitions = layer.compiled.definitions;
    if definitions.watches_root { 0 } else { UNWATCHED - u32::from(definitions.rechecks) }
}

impl Machine {
    /// Goes back to the outermost term that asked for it, and on from there.
    #[inline(never)]
    pub(super) fn advance_watched(&mut self) -> Result<Option<Event>, Fault> {
        let least = least_watched(&self.stepper.layer);
        let watched = mem::replace(&mut self.stepper.watched, least);
        while self.stepper.effects.stack.summary().1 > watched && self.step_out().is_some() {}
        self.stepper.skips &= least == UNWATCHED;
        self.carefully()
    }

    #[inline(never)]
    pub(super) fn carefully(&mut self) -> Result<Option<Event>, Fault> {
        self.stepper.choice.count = 0;
        self.descend::<true>()
    }

    /// Moves to the term around the focus, and returns the path back.
    pub(super) fn step_out(&mut self) -> Option<crate::rules::Path> {
        self.stepper.effects.stack.step_out(&mut self.focus, self.stepper.core)
    }

    fn restore(&mut self, Snapshot { focus, context }: Snapshot) {
        (self.focus, self.stepper.effects.stack) = (focus, context.into());
    }

    /// The answer of the rules for the focus. For a rule around it, the machine has moved there.
    pub(super) fn answer(&mut self, mode: Mode, climbs: &mut usize) -> Result<Next, Fault> {
        let definitions = self.stepper.layer.compiled.definitions;
        self.stepper.choice = Choice { wanted: self.stepper.choice.wanted, ..Choice::default() };
        if definitions.watches_root && self.stepper.effects.stack.is_empty() {
            match self.ask_with(definitions.root, mode)? {
                Next::NoRule => {}
                next => return Ok(next),
            }
        }
        let next = self.stepper.ask(&self.focus, mode)?;
        if next != Next::Outer {
            return Ok(next);
        }
        // Contexts that lead to each other's holes take no step, and would go on for ever.
        *climbs += 1;
        if *climbs > self.stepper.effects.limits.depth {
            return Err(Limit::Depth(self.stepper.effects.limits.depth).into());
        }
        let start = self.snapshot();
        self.stepper.route = Some(Default::default());
        let outer = self.climb(mode);
        self.stepper.route = None;
        if let Some(next) = outer? {
            self.stepper.choice.count = 0;
            return Ok(next);
        }
        self.restore(start);
        if self.stepper.has_choices() {
            return Ok(Next::Choices);
        }
        self.stepper.choice.has_climbed = true;
        let next = self.stepper.ask(&self.focus, mode);
        self.stepper.choice.has_climbed = false;
        next
    }

    fn ask_with(&mut self, rules: StepFn, mode: Mode) -> Result<Next, Fault> {
        self.stepper.mode = mode;
        let next = rules(&self.focus, &mut self.stepper);
        next.ok_or_else(|| self.stepper.fault.take().unwrap_or_else(|| Fault::no_rule(&self.focus)))
    }

    /// Asks each term around the focus, the nearest first. Choices add up on the way.
    fn climb(&mut self, mode: Mode) -> Result<Option<Next>, Fault> {
        let definitions = self.stepper.layer.compiled.definitions;
        let decided =
            |next| Some(next).filter(|next| !matches!(next, Next::NoRule | Next::Choices));
        while let Some(path) = self.step_out() {
            let (stepper, focus) = (&mut self.stepper, &self.focus);
            let is_sugar = stepper.layer.is_sugar(focus);
            // A sugar that stands for such a term must expand before its rule can apply.
            let delimits = |_: &mut _, term: &_, _: &_| Ok((definitions.delimits)(term));
            if is_sugar && stepper.aside(|stepper| stepper.passes(focus, &path, delimits))? {
                stepper.skips = false;
                return if mode == Mode::Look {
                    Ok(Some(Next::Here))
                } else {
                    stepper.ask(focus, Mode::Expand).map(Some)
                };
            }
            stepper.climb_over(focus, &path)?;
            if !is_sugar && let Some(next) = decided(self.ask_with(definitions.outer, mode)?) {
                return Ok(Some(next));
            }
        }
        self.ask_with(definitions.root, mode).map(decided)
    }

    /// Takes a step by one of the alternatives that the rules have just counted.
    pub(super) fn choose(&mut self) -> Result<Option<Event>, Fault> {
        let count = self.stepper.choice.count;
        self.stepper.watch();
        let first = match &mut self.chooser {
            Chooser::Script { picks, at } => {
                picks.extend((*at == picks.len()).then_some(Pick { index: 0, count }));
                self.stepper.choice.wanted = Some(picks[*at].index);
                *at += 1;
                return deep(|| self.carefully());
            }
            Chooser::Pause if count > 1 => {
                self.chooser = Chooser::Any;
                return Ok(None);
            }
            Chooser::Once(picks) if !picks.is_empty() => picks.pop().map_or(0, |pick| pick.index),
            _ if self.is_seeded => (self.stepper.effects.random() % count as u64) as usize,
            _ => 0,
        };
        let (start, mut failure) = (self.snapshot(), None);
        for index in (first..count).chain(0..first) {
            self.restore(start.clone());
            self.stepper.bindings.clear();
            self.stepper.choice.wanted = Some(index);
            match deep(|| self.carefully()) {
                Err(fault) if fault.is_stuck() => {
                    _ = failure.get_or_insert((fault, self.snapshot()));
                }
                done => return done,
            }
        }
        let (fault, place) = failure.expect("a choice has an alternative");
        self.restore(place);
        Err(fault)
    }
}

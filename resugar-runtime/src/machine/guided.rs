//! Steps in the sugars that take long to look through. Each gets a guide, and the machine goes
//! from one of its holes straight to the next.

use super::Machine;
use crate::rules::choice::UNWATCHED;
use crate::rules::{Found, Guide, Path};
use crate::term::{Frozen, Term, fitting};
use crate::{Fault, meter};
use std::mem;

#[derive(Default)]
pub(super) struct Guides {
    /// Those whose holes are being evaluated, the outermost first.
    waiting: Vec<Waiting>,
    spent: Option<Spent>,
}

struct Waiting {
    guide: Guide,
    hole: Path,
    /// The stack's depth at the sugar, and at the hole.
    around: usize,
    depth: usize,
}

/// A guide that has found no hole, so that its sugar's expansion is the next after so many `steps`.
struct Spent {
    guide: Guide,
    around: usize,
    steps: u64,
}

impl Machine {
    /// Goes on from an answer of `Next::Through`, and tells whether it has entered a hole of the focus.
    #[inline(never)]
    pub(super) fn enter_through(&mut self) -> Result<bool, Fault> {
        let (guide, hole) = match self.recall() {
            Some((guide, hole)) => (Some(guide), hole),
            None => self.look()?,
        };
        let (around, steps) = (self.stepper.effects.stack.depth(), self.number());
        let Some(hole) = hole else {
            self.guides.spent = guide.map(|guide| Spent { guide, around, steps });
            return Ok(false);
        };
        self.enter_path(&hole);
        if let Some(guide) = guide {
            self.wait(guide, hole, around);
        }
        Ok(true)
    }

    /// The guide that has come to the focus already, and its hole.
    fn recall(&mut self) -> Option<(Guide, Option<Path>)> {
        self.guides.spent.as_ref()?;
        self.drop_stray_guides();
        let Spent { mut guide, around, steps } = self.guides.spent.take()?;
        let length = || self.stepper.effects.stack.path_length_from(around);
        let hole = match self.number().wrapping_sub(steps) {
            _ if self.stepper.watched != UNWATCHED => return None,
            0 if length()? == 0 => None,
            1 => match guide.descend(length()?) {
                Found::Hole(hole) => Some(hole),
                Found::Nothing => None,
                Found::Lost => return None,
            },
            _ => return None,
        };
        self.stepper.result = Term::default();
        Some((guide, hole))
    }

    fn look(&mut self) -> Result<(Option<Guide>, Option<Path>), Fault> {
        let (hole, is_long) = self.stepper.look_and_measure(&self.focus)?;
        if !is_long || self.stepper.watched != UNWATCHED || self.is_short_of_memory() {
            return Ok((None, hole));
        }
        self.drop_stray_guides();
        let (guide, found) = Guide::start(&self.focus, &mut self.stepper);
        debug_assert!(
            found == Found::Lost || found == hole.clone().map_or(Found::Nothing, Found::Hole)
        );
        Ok(((found != Found::Lost).then_some(guide), hole))
    }

    fn wait(&mut self, guide: Guide, hole: Path, around: usize) {
        let stack = &mut self.stepper.effects.stack;
        stack.stop_here();
        self.guides.waiting.push(Waiting { guide, hole, around, depth: stack.depth() });
    }

    /// The next term to look at, for a value at a stop. That is the value itself if it is to leave the hole as usual.
    #[inline(never)]
    pub(super) fn after_stop(&mut self, value: Term) -> Term {
        self.drop_stray_guides();
        let depth = self.stepper.effects.stack.depth();
        let Some(Waiting { mut guide, hole, around, .. }) =
            self.guides.waiting.pop_if(|waiting| waiting.depth == depth)
        else {
            return value;
        };
        match guide.resume(value.clone(), &mut self.stepper) {
            Found::Hole(next) => {
                let term = self.stepper.effects.stack.shift(value, &hole, &next, self.stepper.core);
                self.wait(guide, next, around);
                return term;
            }
            Found::Nothing => {
                self.guides.spent = Some(Spent { guide, around, steps: self.number() });
            }
            Found::Lost => {}
        }
        value
    }

    /// Drops those whose sugars the machine has left by a jump, or to ask a term further out.
    pub(super) fn drop_stray_guides(&mut self) {
        let intact = mem::replace(&mut self.stepper.effects.stack.intact, usize::MAX);
        while self.guides.waiting.pop_if(|waiting| waiting.depth >= intact).is_some() {}
        self.guides.spent.take_if(|spent| spent.around >= intact);
    }

    /// Replaces the context. An escape to one further out leaves the guides around it in force.
    pub(super) fn jump(&mut self, context: Frozen) {
        let stack = &mut self.stepper.effects.stack;
        let escapes = !self.guides.waiting.is_empty() && stack.frozen.extends(&context);
        let intact = if escapes { stack.intact.min(context.depth() + 1) } else { 0 };
        *stack = context.into();
        stack.intact = intact;
        self.drop_stray_guides();
    }

    /// What only saves time makes way for the program.
    pub(super) fn spare_memory(&mut self) {
        fitting::forget();
        if self.is_short_of_memory() {
            self.guides = Guides::default();
        }
    }

    fn is_short_of_memory(&self) -> bool {
        let effects = &self.stepper.effects;
        meter::live().saturating_add(effects.limits.memory / 2) > effects.ceiling
    }
}

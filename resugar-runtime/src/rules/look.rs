//! Finds the next step without taking it, through the sugars whose contexts are only known at run time.

use super::{Back, Mode, Next, Path, Stepper, Way};
use crate::{Fault, Limit, Term};
use std::mem;

/// A sugar term that waits to hear where the next step of a part of its template is.
struct Level {
    sugar: Term,
    inner: Term,
    back: Way,
    /// The part of `inner` that is being asked.
    path: Path,
}

/// The most sugars inside each other that are quicker to look through again than to remember.
const LONG_LOOK: usize = 8;

impl Stepper {
    /// The subterm that one context of `term` selects. `None` if `term` is itself the redex, or stuck.
    pub(crate) fn context_of(&mut self, term: &Term) -> Result<Option<Path>, Fault> {
        match self.ask(term, Mode::Look)? {
            Next::Through => self.look_through(term),
            next => Ok(self.path_of(next)),
        }
    }

    /// The path from `term` to its redex.
    pub(crate) fn redex_of(&mut self, mut term: &Term) -> Result<Vec<usize>, Fault> {
        let mut whole = Vec::new();
        while let Some(path) = self.context_of(term)? {
            term = term.at(&path).expect("a context's hole is within its term");
            whole.extend(path);
        }
        Ok(whole)
    }

    /// Goes on from an answer of `Next::Through` for `sugar`.
    pub(crate) fn look_through(&mut self, sugar: &Term) -> Result<Option<Path>, Fault> {
        if self.fruitless.pop().is_some_and(|next| next == *sugar) {
            self.result = Term::default();
            return Ok(None);
        }
        self.fruitless.clear();
        let mut levels = Vec::new();
        let path = self.look_down(sugar, &mut levels)?;
        // Each of these is about to expand in its turn, and would look through all that follow it again.
        if levels.len() > LONG_LOOK {
            self.fruitless = levels.drain(1..).rev().map(|level| level.sugar).collect();
        }
        Ok(path)
    }

    /// It leaves in `levels` the sugars whose next step is in no argument.
    fn look_down(&mut self, sugar: &Term, levels: &mut Vec<Level>) -> Result<Option<Path>, Fault> {
        let (mut term, mut next) = (sugar.clone(), Next::Through);
        loop {
            if next == Next::Through {
                self.check_depth(levels.len(), &term)?;
                let (inner, back) = (mem::take(&mut self.result), self.back.clone());
                let sugar = mem::replace(&mut term, inner.clone());
                levels.push(Level { sugar, inner, back, path: Path::new() });
            } else {
                let Some(mut path) = self.path_of(next) else { return Ok(None) };
                term = loop {
                    let Some(level) = levels.last_mut() else { return Ok(Some(path)) };
                    level.path.extend(path);
                    path = match level.back.follow(&level.sugar, &level.path) {
                        Back::Argument(path) => path,
                        Back::Template => break level.inner.at(&level.path).cloned(),
                        Back::Nowhere => return Ok(None),
                    };
                    levels.pop();
                }
                .expect("a context's hole is within its term");
            }
            if term.is_value() {
                return Ok(None);
            }
            next = match self.ask(&term, Mode::Look) {
                Ok(next) => next,
                // The expansion is stuck there, and says so once it is reached.
                Err(fault) if fault.is_stuck() => return Ok(None),
                Err(fault) => return Err(fault),
            };
        }
    }

    fn check_depth(&mut self, depth: usize, sugar: &Term) -> Result<(), Fault> {
        if depth >= self.effects.limits.depth {
            return Err(Limit::Depth(self.effects.limits.depth)
                .while_expanding(sugar.sugar_name())
                .into());
        }
        self.effects.slow |= depth > 1000;
        self.effects.reserve(0)
    }
}

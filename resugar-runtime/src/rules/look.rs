//! Finds the next step without taking it, through the sugars whose contexts are only known at run time.

use super::{Back, Mode, Next, Path, Stepper, Way};
use crate::term::WIDTH;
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

/// The most work that is quicker to do again than to remember.
const LONG_LOOK: usize = 16;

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
        self.look_down(sugar, &mut 0)
    }

    /// The same, and whether that was long.
    pub(crate) fn look_and_measure(&mut self, sugar: &Term) -> Result<(Option<Path>, bool), Fault> {
        let mut work = 0;
        Ok((self.look_down(sugar, &mut work)?, work > LONG_LOOK))
    }

    /// `work` counts the terms that are asked, the nodes that their holes lie beyond, and those that a template may have made.
    fn look_down(&mut self, sugar: &Term, work: &mut usize) -> Result<Option<Path>, Fault> {
        let mut levels = Vec::new();
        let (mut term, mut next) = (sugar.clone(), Next::Through);
        loop {
            *work += 1;
            if next == Next::Through {
                self.check_depth(levels.len(), &term)?;
                let (inner, back) = (mem::take(&mut self.result), self.back.clone());
                *work += inner.children().len() / WIDTH;
                let sugar = mem::replace(&mut term, inner.clone());
                levels.push(Level { sugar, inner, back, path: Path::new() });
            } else {
                let Some(mut path) = self.path_of(next) else { return Ok(None) };
                *work += path.iter().sum::<usize>() / WIDTH;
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

    pub(super) fn check_depth(&mut self, depth: usize, sugar: &Term) -> Result<(), Fault> {
        if depth >= self.effects.limits.depth {
            return Err(Limit::Depth(self.effects.limits.depth)
                .while_expanding(sugar.sugar_name())
                .into());
        }
        self.effects.slow |= depth > 1000;
        self.effects.reserve(0)
    }
}

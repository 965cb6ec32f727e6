//! The steps that a term can take when the order of evaluation is left open inside sugars.

use super::GraphError;
use crate::halt::{Cause, catching};
use crate::rules::{Mode, Named, Next, Stepper};
use crate::{Fault, Term, scope};
use rustc_hash::FxHashSet;
use std::mem;

pub(super) struct Move {
    pub(super) rule: &'static Named,
    /// The whole term after the step.
    pub(super) term: Term,
}

impl Stepper {
    /// Where `term` may step: first at its sugars, outermost first, then at its own redex, and
    /// then at the redexes of the sugars' arguments.
    pub(super) fn redexes(&mut self, term: &Term) -> Result<Vec<Vec<usize>>, GraphError> {
        let (mut redexes, mut starts) = (Vec::new(), vec![Vec::new()]);
        // The expressions around the present one, and whether each is a sugar.
        let mut around: Vec<(Vec<usize>, bool)> = Vec::new();
        for (path, closed) in scope::expression_paths(term, &self.layer) {
            while around.pop_if(|(outer, _)| !path.starts_with(outer)).is_some() {}
            if (closed || self.core.open) && around.last().is_some_and(|(_, is_sugar)| *is_sugar) {
                starts.push(path.clone());
            }
            let is_sugar = self.layer.is_sugar(part(term, &path));
            redexes.extend(is_sugar.then(|| path.clone()));
            around.push((path, is_sugar));
        }
        for start in starts.into_iter().filter(|start| !part(term, start).is_value()) {
            let below = unless_stuck(|| self.redex_of(part(term, &start)))?;
            redexes.extend(below.map(|below| [start, below].concat()));
        }
        let mut seen = FxHashSet::default();
        redexes.retain(|path| seen.insert(path.clone()));
        Ok(redexes)
    }

    /// The step at `path`. There is none if that part is stuck, or a sugar that needs a value first.
    pub(super) fn move_at(
        &mut self,
        term: &Term,
        path: &[usize],
    ) -> Result<Option<Move>, GraphError> {
        self.bindings.clear();
        let result = unless_stuck(|| {
            let next = self.ask(part(term, path), Mode::Expand)?;
            let mut result = mem::take(&mut self.result);
            if next == Next::Substitute {
                self.substitute_in(0, &mut result)?;
            }
            Ok(matches!(next, Next::Reduced | Next::Substitute).then_some(result))
        })?;
        if !self.effects.output.is_empty() || self.effects.world.host.version != 0 {
            return Err(GraphError::Effects);
        }
        let whole = |result| Move { rule: self.rule, term: self.core.replace(term, path, result) };
        Ok(result.flatten().map(whole))
    }
}

fn part<'a>(term: &'a Term, path: &[usize]) -> &'a Term {
    term.at(path).expect("the path was found in this term")
}

fn unless_stuck<T>(rules: impl FnOnce() -> Result<T, Fault>) -> Result<Option<T>, GraphError> {
    match catching(rules).flatten().map_err(|fault| *fault.0) {
        Err(Cause::Limit(limit)) => Err(limit.into()),
        Err(Cause::Broken(reason)) => Err(GraphError::Stepper(reason)),
        result => Ok(result.ok()),
    }
}

//! Expands every sugar of a term, outermost first.

use crate::generated::{Mode, Next, Stepper};
use crate::halt::{Stuck, catching};
use crate::term::{Sort, Term};
use crate::{Fault, Halt, Limit, scope};
use std::mem;

/// The full desugaring of a resolved term. Its groups count as written by the user.
pub(crate) fn desugar(term: &Term, stepper: &mut Stepper) -> Result<Term, Halt> {
    let limits = stepper.effects.limits;
    let mut work = Desugaring { stepper, expansions: limits.steps, nodes: limits.size };
    catching(|| work.term(term.clone(), 0))
        .unwrap_or_else(|fault| Err(fault.at(term.clone(), std::iter::empty())))
}

struct Desugaring<'a> {
    stepper: &'a mut Stepper,
    /// What is left of the limits.
    expansions: u64,
    nodes: usize,
}

impl Desugaring<'_> {
    /// `depth` counts the expansions that led here.
    fn term(&mut self, mut term: Term, mut depth: usize) -> Result<Term, Halt> {
        let limits = self.stepper.effects.limits;
        while self.stepper.layer.is_sugar(&term) {
            if depth >= limits.depth {
                return Err(Limit::Depth(limits.depth, term.sugar_name()).into());
            }
            self.expansions = self.expansions.checked_sub(1).ok_or(Limit::Steps(limits.steps))?;
            depth += 1;
            term = self.expand(&term, depth)?;
        }
        self.nodes = self.nodes.checked_sub(1).ok_or(Limit::Size(limits.size))?;
        if term.node().is_none() {
            return Ok(term);
        }
        self.stepper.effects.reserve(0).map_err(|fault| self.report(fault, &term))?;
        let term = term.try_map(0, |item| self.term(item.clone(), depth))?;
        Ok(self.stepper.core.classify(term))
    }

    /// One level, or the same sugar with a strict argument desugared.
    fn expand(&mut self, term: &Term, depth: usize) -> Result<Term, Halt> {
        let next =
            self.stepper.ask(term, Mode::Expand).map_err(|fault| self.report(fault, term))?;
        if next == Next::Reduced {
            return Ok(mem::take(&mut self.stepper.result));
        }
        let Some(path) = self.stepper.path_of(next) else {
            return Err(self.report(Fault::no_rule(term), term));
        };
        let argument = term.at(&path).expect("a context's hole is within its term");
        let value = crate::deep(|| self.term(argument.clone(), depth))?;
        if !value.is_value() {
            let (sugar, argument) = (term.sugar_name(), argument.brief());
            let reason =
                format!("`{sugar}` needs a value in place of {argument} before it can expand");
            return Err(Halt::Stuck(Stuck::new(reason, term.clone())));
        }
        Ok(self.stepper.core.replace(term, &path, value))
    }

    fn report(&self, fault: Fault, term: &Term) -> Halt {
        let shown =
            scope::present(term, self.stepper.layer, true, self.stepper.effects.limits.size);
        fault.at(shown.unwrap_or_else(|_| term.clone()), std::iter::empty())
    }
}

impl crate::generated::Layer {
    /// Whether a sugar's rules decide this term's step. A sugar may share its name with a form.
    pub(crate) fn is_sugar(&'static self, term: &Term) -> bool {
        let Some(word) = term.head().or(term.word()) else { return false };
        word.sort != Sort::Primitive && self.layers().any(|layer| (layer.is_own_sugar)(term))
    }
}

impl crate::generated::Core {
    /// `term` with `new` at `path`.
    pub(crate) fn replace(&self, term: &Term, path: &[usize], new: Term) -> Term {
        let mut stack = crate::machine::Stack::default();
        path.iter().fold(term.clone(), |term, &index| stack.enter(term, index, true, false));
        stack.around(new, self)
    }
}

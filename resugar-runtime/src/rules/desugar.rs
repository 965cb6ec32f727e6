//! Expands every sugar of a term, outermost first.

use super::{Mode, Next, Path, Stepper};
use crate::halt::{Stuck, catching};
use crate::term::flag::DOTTED;
use crate::term::{Node, Term};
use crate::{Fault, Halt, Limit, scope};
use std::mem;

/// About what a frame takes, with its items.
const FRAME_BYTES: usize = 256;

/// More expansions, one inside another, than a sugar that is not recursive leads to.
const DEEP: usize = 1000;

/// The full desugaring of a resolved term. Its groups count as written by the user.
pub(crate) fn desugar(term: &Term, stepper: &mut Stepper) -> Result<Term, Halt> {
    let (limits, _quoting) = (stepper.effects.limits, stepper.layer.notation.quoting());
    let mut work =
        Desugaring { stepper, expansions: limits.steps, nodes: limits.size, deep_sugar: None };
    match (catching(|| work.term(term.clone())), work.deep_sugar) {
        (Ok(Err(Halt::Limit(limit))), Some(sugar)) => Err(limit.while_expanding(sugar).into()),
        (Ok(result), _) => result,
        (Err(fault), _) => Err(fault.at(term, std::iter::empty())),
    }
}

struct Desugaring<'a> {
    stepper: &'a mut Stepper,
    /// What is left of the limits.
    expansions: u64,
    nodes: usize,
    /// The sugar that was last met under many expansions, and so is to blame for passing a limit.
    deep_sugar: Option<&'static str>,
}

/// A term that waits for a part of it to be desugared.
struct Frame {
    term: Term,
    /// The expansions that led here.
    depth: usize,
    awaits: Awaits,
}

enum Awaits {
    /// The items of a group. Those that wait are kept last first.
    Items { done: Vec<Term>, waiting: Vec<Term> },
    /// An argument of a sugar, at a strict position.
    Value(Path),
}

impl Desugaring<'_> {
    fn term(&mut self, term: Term) -> Result<Term, Halt> {
        let mut frames = Vec::new();
        let mut result = self.descend(term, 0, &mut frames)?;
        while let Some(Frame { term, depth, awaits }) = frames.pop() {
            let next = match awaits {
                Awaits::Items { mut done, mut waiting } => {
                    done.push(result);
                    let Some(next) = waiting.pop() else {
                        let dotted = term.summary().0 & DOTTED;
                        let group = Node::chain(done.into(), None, dotted);
                        result = self.stepper.core.classify(Term::of(group).marked(term.mark()));
                        continue;
                    };
                    frames.push(Frame { term, depth, awaits: Awaits::Items { done, waiting } });
                    next
                }
                Awaits::Value(path) if result.is_value() => {
                    self.stepper.core.replace(&term, &path, result)
                }
                Awaits::Value(path) => {
                    let (sugar, argument) =
                        (term.sugar_name(), term.at(&path).unwrap_or(&result).brief());
                    let reason = format!(
                        "`{sugar}` needs a value in place of {argument} before it can expand"
                    );
                    return Err(self.placed(Halt::Stuck(Stuck::new(reason, &term)), &term));
                }
            };
            result = self.descend(next, depth, &mut frames)?;
        }
        Ok(result)
    }

    /// Goes down to the first atom, expanding on the way.
    fn descend(
        &mut self,
        mut term: Term,
        mut depth: usize,
        frames: &mut Vec<Frame>,
    ) -> Result<Term, Halt> {
        let limits = self.stepper.effects.limits;
        loop {
            let held = frames.len() * FRAME_BYTES;
            self.stepper.effects.reserve(held).map_err(|fault| self.report(fault, &term))?;
            let (part, awaits) = if self.stepper.layer.is_sugar(&term) {
                self.deep_sugar = (depth >= DEEP.min(limits.depth)).then(|| term.sugar_name());
                if depth >= limits.depth {
                    return Err(Limit::Depth(limits.depth).into());
                }
                self.expansions =
                    self.expansions.checked_sub(1).ok_or(Limit::Steps(limits.steps))?;
                let next = self
                    .stepper
                    .ask(&term, Mode::Expand)
                    .map_err(|fault| self.report(fault, &term))?;
                if next == Next::Reduced {
                    self.stepper.result.inherit(term.mark());
                    (term, depth) = (mem::take(&mut self.stepper.result), depth + 1);
                    continue;
                }
                let Some(path) = self.stepper.path_of(next) else {
                    return Err(self.report(Fault::no_rule(&term), &term));
                };
                (
                    term.at(&path).expect("a context's hole is within its term").clone(),
                    Awaits::Value(path),
                )
            } else {
                self.nodes = self.nodes.checked_sub(1).ok_or(Limit::Size(limits.size))?;
                let mut waiting: Vec<_> = term.children().cloned().collect();
                waiting.reverse();
                let Some(first) = waiting.pop() else { return Ok(term) };
                (first, Awaits::Items { done: Vec::new(), waiting })
            };
            frames.push(Frame { term: mem::replace(&mut term, part), depth, awaits });
        }
    }

    fn report(&self, fault: Fault, term: &Term) -> Halt {
        let shown =
            scope::present(term, &self.stepper.layer, true, self.stepper.effects.limits.size);
        self.placed(fault.at(shown.as_ref().unwrap_or(term), std::iter::empty()), term)
    }

    fn placed(&self, mut halt: Halt, term: &Term) -> Halt {
        if let Halt::Stuck(stuck) = &mut halt {
            stuck.place = self.stepper.effects.sources.place(term.mark());
        }
        halt
    }
}

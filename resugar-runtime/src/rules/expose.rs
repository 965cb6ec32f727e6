//! Expands the sugars that a core's rule is about to look at, so that the rule sees what it would in
//! the desugared program.

use super::{Mode, Named, Next, Path, Stepper};
use crate::term::{Sort, Term, probe};
use crate::{Fault, Limit, deep};
use std::{mem, ptr};

/// A sugar that stands in a rule's way, known by its place in memory, and its expansion.
pub(crate) struct Exposed {
    place: *const Term,
    rule: &'static Named,
    expansion: Term,
}

/// How much of a term a rule looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    /// Its outermost node.
    Head,
    /// Whether it is a value, as it may be once the sugars that are evaluated first have expanded.
    Value,
    /// All of it.
    Whole,
}

impl Stepper {
    /// Whether `term` has a sugar in sight. If so, `expose` or `expand` must follow.
    #[inline]
    pub fn sees_sugar(&mut self, term: &Term, sight: Sight) -> Option<bool> {
        if sight == Sight::Whole && term.is_fresh() && probe::gives_up() {
            return None;
        }
        if self.layer.has_sugars() && (sight == Sight::Whole || !term.is_value()) {
            let found = self.aside(|stepper| stepper.find_sugar(term, sight));
            self.exposed = found.map_or_else(|fault| self.fail(fault), Some)?;
        }
        Some(self.has_seen_sugar())
    }

    #[inline]
    pub fn has_seen_sugar(&self) -> bool {
        self.exposed.is_some()
    }

    fn find_sugar(&mut self, mut term: &Term, mut sight: Sight) -> Result<Option<Exposed>, Fault> {
        loop {
            let path = if self.layer.is_sugar(term) {
                match self.ask(term, Mode::Expand) {
                    Ok(Next::Reduced) => {
                        let expansion = mem::take(&mut self.result);
                        return Ok(Some(Exposed { place: term, rule: self.rule, expansion }));
                    }
                    // It needs a value first, which another sugar may stand for.
                    Ok(next) => self.path_of(next),
                    Err(fault) if fault.is_stuck() => None,
                    Err(fault) => return Err(fault),
                }
            } else if sight == Sight::Whole {
                let mut found = term.children().map(|item| deep(|| self.find_sugar(item, sight)));
                return found.find_map(Result::transpose).transpose();
            } else if sight == Sight::Value && !term.is_value() {
                self.awaited = None;
                let paths = self.evaluation_paths(term)?;
                if let Some((_, sugar)) = self.awaited.take().filter(|it| ptr::eq(it.0, term)) {
                    return Ok(Some(sugar));
                }
                paths.into_iter().next()
            } else {
                None
            };
            let Some(inner) = path.and_then(|path| term.at(&path)) else { return Ok(None) };
            (term, sight) = (inner, Sight::Value);
        }
    }

    /// `term` with the sugar that was seen in it expanded. `count` is how often that has been done to it.
    pub fn expose(&mut self, term: &Term, count: &mut usize) -> Option<Term> {
        let Exposed { place, rule, expansion } = self.exposed.take()?;
        let (mut path, most) = (Path::new(), self.effects.limits.depth.min(MOST_EXPANSIONS));
        let is_inside = path_to(term, place, &mut path);
        assert!(is_inside, "a rule looks only at the parts of its term");
        *count += 1;
        if *count > most {
            return self.fail(Limit::Depth(most).while_expanding(rule.name));
        }
        self.rule = rule;
        Some(self.core.replace(term, &path, expansion))
    }

    /// Answers that the step of `term` is the expansion of the sugar that was seen in it.
    pub fn expand(&mut self, term: &Term) -> Option<Next> {
        if self.is_looking() {
            self.awaited = self.exposed.take().map(|sugar| (ptr::from_ref(term), sugar));
            return Some(Next::Here);
        }
        self.result = self.expose(term, &mut 0)?;
        Some(Next::Reduced)
    }

    /// Asks other terms for their steps in the midst of an answer, and leaves no mark on that.
    pub(crate) fn aside<T>(&mut self, ask: impl FnOnce(&mut Stepper) -> T) -> T {
        let (mode, quiet, skips) = (self.mode, self.effects.quiet, mem::take(&mut self.skips));
        let (choice, route, watched) =
            (mem::take(&mut self.choice), self.route.take(), self.watched);
        let answer = deep(|| ask(self));
        (self.mode, self.effects.quiet, self.skips) = (mode, quiet, skips);
        (self.choice, self.route, self.watched) = (choice, route, watched);
        answer
    }

    /// The step of an inherited sugar whose derived contexts no longer hold.
    pub fn without_contexts(&mut self, term: &Term, step: super::StepFn) -> Option<Next> {
        let mode = mem::replace(&mut self.mode, Mode::Expand);
        let next = step(term, self);
        self.mode = mode;
        if mode == Mode::Look && next? == Next::Reduced { Some(Next::Here) } else { next }
    }

    /// Keeps an inherited sugar from taking, with its expansion, steps by rules that no longer come first.
    #[inline]
    pub fn without_skips(&mut self, term: &Term, step: super::StepFn) -> Option<Next> {
        let skips = mem::take(&mut self.skips);
        let next = step(term, self);
        self.skips = skips;
        next
    }

    #[inline]
    pub fn is_sugar(&self, term: &Term) -> bool {
        self.layer.is_sugar(term)
    }
}

/// Each expansion for a metafunction or a side condition starts the search anew, so they are kept few.
const MOST_EXPANSIONS: usize = 20_000;

fn path_to(term: &Term, place: *const Term, path: &mut Path) -> bool {
    ptr::eq(term, place)
        || term.children().enumerate().any(|(index, item)| {
            path.push(index);
            let is_inside = deep(|| path_to(item, place, path));
            path.truncate(path.len() - usize::from(!is_inside));
            is_inside
        })
}

/// For the guard of a `value` rule, which cannot expand anything itself.
pub fn holds_sugar(term: &Term) -> bool {
    term.is_unknown() && probe::gives_up()
        || term.word().is_some_and(|word| word.sort == Sort::Sugar)
        || deep(|| term.children().any(holds_sugar))
}

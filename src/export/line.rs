//! A step as people read it: its term in the language's abbreviations, and what changes after it.

use crate::{Step, StepKind, Term};
use std::ops::Range;

pub(crate) struct Line {
    pub step: Step,
    pub term: Term,
    plain: Term,
}

impl Line {
    pub fn of(step: &Step) -> Line {
        let plain = step.term();
        Line { step: step.clone(), term: step.notation().abbreviate(&plain), plain }
    }

    /// The text at a width, and the bytes of the part at each path.
    pub fn layout(&self, width: usize, paths: &[&[usize]]) -> (String, Vec<Range<usize>>) {
        self.step.notation().layout(&self.term, width, paths)
    }

    pub fn is_start(&self) -> bool {
        self.step.kind() == StepKind::Start
    }

    /// Whether this says again what `before` says, as the list that `'(a b)` evaluates to does.
    /// A term that really steps to itself does not.
    pub fn restates(&self, before: &Line) -> bool {
        let (step, last) = (&self.step, &before.step);
        let is_new_value =
            || step.gave_value() && !(last.gave_value() && last.path() == step.path());
        !self.is_start()
            && is_alike(&self.term, &before.term)
            && (step.is_value() || is_new_value() || !is_alike(&self.plain, &before.plain))
    }

    /// The path of the smallest part that holds all that happens on the way to `next`.
    pub fn change_to(&self, next: &Line) -> Vec<usize> {
        let result = next.step.path();
        // A step that leaves its part looking the same, as the lookup of a function does, is none.
        let is_seen = |path: &Vec<usize>| {
            let parts = self.term.at(path).zip(next.term.at(path));
            parts.is_none_or(|(old, new)| !is_alike(old, new))
        };
        let redex = self.step.next_redex().filter(is_seen).unwrap_or_else(|| result.clone());
        let (mut old, mut new, mut path) = (&self.term, &next.term, Vec::new());
        for (&index, _) in redex.iter().zip(&result).take_while(|(a, b)| a == b) {
            let mut pairs = old.items().zip(new.items()).enumerate();
            let is_alone = old.items().len() == new.items().len()
                && pairs.all(|(at, (a, b))| at == index || a == b || is_alike(a, b));
            let Some(inner) = old.at(&[index]).zip(new.at(&[index])).filter(|_| is_alone) else {
                break;
            };
            (old, new) = inner;
            path.push(index);
        }
        path
    }

    /// The names that a step at `path` uses: the part itself, or its items.
    pub fn names_at(&self, path: &[usize]) -> Vec<&str> {
        let parts = self.term.at(path).into_iter().flat_map(|part| part.items().chain([part]));
        parts.filter_map(Term::as_symbol).collect()
    }
}

fn is_alike(a: &Term, b: &Term) -> bool {
    a.brief() == b.brief() && (a == b || a.to_string() == b.to_string())
}

/// Whether `used` is `name`, or a numbered thing of that name.
pub(crate) fn is_meant(used: &str, name: &str) -> bool {
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    used == name || used.rsplit_once('_').is_some_and(|it| it.0 == name && is_number(it.1))
}

/// Every name in a term.
pub(crate) fn names_in(term: &Term) -> impl Iterator<Item = &str> {
    parts(term).filter_map(Term::as_symbol)
}

/// The term and all that is in it.
pub(crate) fn parts(term: &Term) -> impl Iterator<Item = &Term> {
    let mut waiting = vec![term];
    std::iter::from_fn(move || {
        let part = waiting.pop()?;
        let first = waiting.len();
        waiting.extend(part.items().chain(part.tail()));
        waiting[first..].reverse();
        Some(part)
    })
}

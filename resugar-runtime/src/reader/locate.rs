//! Finds where a subterm stands in a source, by reading it again.

use super::parser::{Build, parse};
use crate::{Notation, ReadError, Term};
use std::ops::Range;
use std::vec::Drain;

impl ReadError {
    /// Places the error at a subterm of `source`. The path's first index is the top-level form.
    pub(crate) fn located(self, source: &str, notation: &Notation, path: &[usize]) -> ReadError {
        match span_of_path(source, notation, path) {
            Some(span) => self.at(source, span),
            None => self,
        }
    }
}

/// The span of the subterm at `path`, whose first index is the top-level form.
pub(crate) fn span_of_path(
    source: &str,
    notation: &Notation,
    path: &[usize],
) -> Option<Range<usize>> {
    let places = Places::of(source, notation);
    let (form, below) = path.split_first()?;
    let item = |place: usize, &index| places.items(place).nth(index);
    Some(places.span(below.iter().try_fold(*places.forms.get(*form)?, item)?))
}

/// A tree whose nodes are numbered, so that dropping it needs no recursion.
#[derive(Default)]
pub(super) struct Places {
    all: Vec<Place>,
    pub(super) forms: Vec<usize>,
}

struct Place {
    span: Range<usize>,
    /// A group's items, last first, so that a tail is spliced in constant time.
    items: Option<Vec<usize>>,
}

impl Places {
    pub(super) fn of(source: &str, notation: &Notation) -> Places {
        let mut places = Places::default();
        places.forms = parse(source, notation, usize::MAX, &mut places).unwrap_or_default();
        places
    }

    pub(super) fn count(&self) -> usize {
        self.all.len()
    }

    pub(super) fn span(&self, place: usize) -> Range<usize> {
        self.all[place].span.clone()
    }

    pub(super) fn items(&self, place: usize) -> impl Iterator<Item = usize> {
        self.all[place].items.as_deref().unwrap_or_default().iter().rev().copied()
    }
}

impl Build for Places {
    type Item = usize;

    fn atom(&mut self, _: Term, span: Range<usize>) -> usize {
        self.all.push(Place { span, items: None });
        self.all.len() - 1
    }

    fn group(&mut self, items: Drain<'_, usize>, tail: Option<usize>, span: Range<usize>) -> usize {
        let spliced = |tail: usize| self.all[tail].items.take().unwrap_or_else(|| vec![tail]);
        let mut all = tail.map(spliced).unwrap_or_default();
        all.extend(items.rev());
        self.all.push(Place { span, items: Some(all) });
        self.all.len() - 1
    }
}

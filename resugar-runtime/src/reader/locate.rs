//! Finds where a subterm stands in a source, by reading it again.

use super::parser::{Build, parse};
use crate::Notation;
use crate::Term;
use std::ops::Range;
use std::vec::Drain;

/// The span of the subterm at `path`, whose first index is the top-level form.
pub(crate) fn span_of_path(
    source: &str,
    notation: &Notation,
    path: &[usize],
) -> Option<Range<usize>> {
    let mut places = Places(Vec::new());
    let forms = parse(source, notation, usize::MAX, &mut places).ok()?;
    let (form, below) = path.split_first()?;
    let item =
        |place: usize, &index| places.0[place].items.as_ref()?.iter().nth_back(index).copied();
    let place = below.iter().try_fold(*forms.get(*form)?, item)?;
    Some(places.0.swap_remove(place).span)
}

/// A tree whose nodes are numbered, so that dropping it needs no recursion.
struct Places(Vec<Place>);

struct Place {
    span: Range<usize>,
    /// A group's items, last first, so that a tail is spliced in constant time.
    items: Option<Vec<usize>>,
}

impl Build for Places {
    type Item = usize;

    fn atom(&mut self, _: Term, span: Range<usize>) -> usize {
        self.0.push(Place { span, items: None });
        self.0.len() - 1
    }

    fn group(&mut self, items: Drain<'_, usize>, tail: Option<usize>, span: Range<usize>) -> usize {
        let spliced = |tail: usize| self.0[tail].items.take().unwrap_or_else(|| vec![tail]);
        let mut all = tail.map(spliced).unwrap_or_default();
        all.extend(items.rev());
        self.0.push(Place { span, items: Some(all) });
        self.0.len() - 1
    }
}

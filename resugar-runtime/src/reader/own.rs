//! Calls a language's own reader, and makes terms and places of what it hands over.

use super::parser::Build;
use crate::halt::{catching, theirs};
use crate::syntax::Shape;
use crate::{ReadError, Syntax, Term, deep};
use std::ops::Range;

/// The stack that a reader gets for each byte of its text, and the least and the most that it gets.
const STACK_PER_BYTE: usize = 16 << 10;
const STACK: Range<usize> = 512 << 10..64 << 20;

impl Syntax {
    /// Hands the parts to `build`, in the order of the reader of S-expressions.
    fn build<B: Build>(
        &self,
        source: &str,
        (depth, max_depth): (usize, usize),
        build: &mut B,
    ) -> Result<B::Item, ReadError> {
        let span = self.span();
        if source.get(self.span()).is_none() {
            return Err(misplaced(&span));
        }
        let (mut items, mut tail) = (Vec::new(), None);
        let mut part = |part: &Syntax| deep(|| part.build(source, (depth + 1, max_depth), build));
        match &self.shape {
            Shape::Term(atom) if atom.node().is_none() => return Ok(build.atom(atom.clone(), span)),
            _ if depth >= max_depth => return Err(ReadError::too_deep(max_depth).at(source, span)),
            Shape::Term(group) => {
                let mut part = |term: &Term| part(&Syntax::term(term, self.span()));
                group.items().try_for_each(|item| part(item).map(|item| items.push(item)))?;
                tail = group.tail().map(part).transpose()?;
            }
            Shape::Group(group) => items = group.0.iter().map(part).collect::<Result<_, _>>()?,
        }
        Ok(build.group(items.drain(..), tail, span))
    }
}

fn misplaced(span: &Range<usize>) -> ReadError {
    ReadError::new(format!(
        "the language's reader gave the span {span:?}, which is not in the text"
    ))
    .with_help("a span counts bytes, and starts and ends between two characters")
}

pub(super) fn parse<B: Build>(
    reader: fn(&str) -> Result<Vec<Syntax>, ReadError>,
    source: &str,
    max_depth: usize,
    build: &mut B,
) -> Result<Vec<B::Item>, ReadError> {
    let stack = source.len().saturating_mul(STACK_PER_BYTE).clamp(STACK.start, STACK.end);
    let read = || stacker::maybe_grow(stack, stack, || theirs(|| reader(source)));
    match catching(read) {
        Ok(Ok(forms)) if !forms.is_empty() => {
            forms.iter().map(|form| form.build(source, (0, max_depth), build)).collect()
        }
        _ if source.trim().is_empty() => Err(ReadError::empty(source)),
        Ok(Ok(_)) => Ok(Vec::new()),
        Ok(Err(error)) => Err(error.of_reader(source)),
        Err(panic) => Err(ReadError::new(panic.reason().replace("a rule", "the reader"))),
    }
}

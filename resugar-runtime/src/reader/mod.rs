//! Reads a text into terms: as S-expressions, or through a language's own reader.

mod escape;
mod hash;
mod lexer;
mod locate;
mod own;
mod parser;
mod sources;
#[cfg(test)]
mod tests;

pub(crate) use hash::dialect_of;
pub(crate) use locate::span_of_path;
pub(crate) use sources::Sources;

use crate::Notation;
use crate::{Limits, ReadError, Term};
use parser::{Build, parse};
use std::ops::Range;
use std::str::FromStr;
use std::vec::Drain;

/// The top-level forms of `source`.
pub(crate) fn read(
    source: &str,
    notation: &Notation,
    max_depth: usize,
) -> Result<Vec<Term>, ReadError> {
    parse(source, notation, max_depth, &mut Terms)
}

struct Terms;

impl Build for Terms {
    type Item = Term;

    fn atom(&mut self, atom: Term, _: Range<usize>) -> Term {
        atom
    }

    fn group(&mut self, items: Drain<'_, Term>, tail: Option<Term>, _: Range<usize>) -> Term {
        Term::dotted(items, tail.unwrap_or_default())
    }
}

/// Reads exactly one term. No language checks it.
impl FromStr for Term {
    type Err = ReadError;

    fn from_str(source: &str) -> Result<Term, ReadError> {
        match <[Term; 1]>::try_from(read(source, &Notation::default(), Limits::default().depth)?) {
            Ok([term]) => Ok(term),
            Err(none) if none.is_empty() => {
                Err(ReadError::new("expected one term, but there is none").at(source, 0..0))
            }
            Err(_) => Err(ReadError::new("expected one term, but here is a second").located(
                source,
                &Notation::default(),
                &[1],
            )),
        }
    }
}

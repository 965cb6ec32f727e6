//! What a language's own reader hands over: terms with their spans.

use crate::{Term, deep};
use std::ops::Range;
use std::rc::Rc;
use std::{fmt, mem};

/// The stack that is kept back from a reader.
const SPARE_STACK: usize = 128 << 10;

/// A term, with the bytes of the source that each of its parts was read from. A language's
/// [`reader`](crate::Notation::reader) makes these. Cloning takes constant time.
///
/// ```
/// # use resugar::Syntax;
/// // What a parser makes of `x + 1`.
/// let sum = Syntax::form("+", [Syntax::name("x", 0..1), Syntax::term(1, 4..5)], 0..5);
/// assert_eq!(sum.to_term().to_string(), "(+ x 1)");
/// ```
#[derive(Clone)]
pub struct Syntax {
    span: Range<usize>,
    pub(crate) shape: Shape,
}

#[derive(Clone)]
pub(crate) enum Shape {
    Term(Term),
    Group(Rc<Group>),
}

pub(crate) struct Group(pub(crate) Vec<Syntax>);

impl Drop for Group {
    fn drop(&mut self) {
        deep(|| drop(mem::take(&mut self.0)));
    }
}

impl Syntax {
    /// A constant, or any term whose parts have no places of their own. A `&str` is a string, not a name.
    pub fn term(term: impl Into<Term>, span: Range<usize>) -> Syntax {
        Syntax { span, shape: Shape::Term(term.into()) }
    }

    /// A variable, a keyword or another name.
    pub fn name(text: &str, span: Range<usize>) -> Syntax {
        Syntax::term(Term::symbol(text), span)
    }

    /// The group `(item ...)`.
    pub fn group(items: impl IntoIterator<Item = Syntax>, span: Range<usize>) -> Syntax {
        Syntax { span, shape: Shape::Group(Rc::new(Group(items.into_iter().collect()))) }
    }

    /// The group `(head argument ...)`: a use of a form or sugar.
    pub fn form(
        head: &str,
        arguments: impl IntoIterator<Item = Syntax>,
        span: Range<usize>,
    ) -> Syntax {
        Syntax::group([Syntax::name(head, span.clone())].into_iter().chain(arguments), span)
    }

    /// The bytes that it was read from.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The term alone.
    pub fn to_term(&self) -> Term {
        match &self.shape {
            Shape::Term(term) => term.clone(),
            Shape::Group(group) => deep(|| Term::group(group.0.iter().map(Syntax::to_term))),
        }
    }

    /// Whether the stack has room for another level of a recursive parser. A reader runs on a stack that
    /// is good for thousands. If it fails once this is false, no text can overflow that.
    pub fn has_room() -> bool {
        stacker::remaining_stack().is_none_or(|left| left > SPARE_STACK)
    }
}

impl fmt::Debug for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}", self.to_term(), self.span)
    }
}

//! What a language's own printer makes of one form.

use crate::Term;
use std::borrow::Cow;

/// The text of one form, with gaps for its parts. A language's [`printer`](crate::Notation::printer) returns it.
///
/// The parts are printed in turn, in brackets where their precedence asks for that. If the form does not fit
/// on its line, each of its [`line`](Self::line)s breaks.
///
/// ```
/// # use resugar::{Doc, Notation, Term};
/// fn print(term: &Term) -> Option<Doc<'_>> {
///     let (head, arguments) = term.as_form()?;
///     Some(match (head, &arguments[..]) {
///         ("+" | "-", [a, b]) => Doc::left(1, a, head, b),
///         ("^", [a, b]) => Doc::right(2, a, head, b),
///         ("max", all) => Doc::new("max(").list(all.iter().copied(), ",").text(")"),
///         _ => return None,
///     })
/// }
///
/// let mut notation = Notation::default();
/// notation.printer = Some(print);
/// let term = "(- (- 1 2) (^ (+ 3 4) (max 5 (+ 6 7))))".parse()?;
/// assert_eq!(notation.print(&term), "1 - 2 - (3 + 4) ^ max(5, 6 + 7)");
/// # Ok::<(), resugar::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Doc<'a> {
    pub(super) pieces: Vec<Piece<'a>>,
    pub(super) precedence: Option<u32>,
    pub(super) brackets: Option<[&'static str; 2]>,
}

#[derive(Clone, Debug)]
pub(super) enum Piece<'a> {
    /// With the least precedence that needs no brackets.
    Part(&'a Term, u32),
    Token(Token<'a>),
}

#[derive(Clone, Debug)]
pub(super) enum Token<'a> {
    Text(Cow<'a, str>),
    /// A place to break, and what stands there otherwise.
    Line(&'static str),
    Newline,
    /// Up to its `Outdent`, new lines start this much further right, or else at the present column.
    Indent(Option<usize>),
    Outdent,
    /// The lines up to its `Close` break together.
    Open,
    Close,
    /// The start and the end of the marked part with this index.
    Start(usize),
    End(usize),
}

impl<'a> Doc<'a> {
    /// A form that starts with this text. Without a [`precedence`](Self::precedence) it is never put in brackets.
    pub fn new(text: impl Into<Cow<'a, str>>) -> Doc<'a> {
        Doc::default().text(text)
    }

    /// `a operator b`, where a chain of operators of this precedence groups to the left.
    pub fn left(precedence: u32, a: &'a Term, operator: &'a str, b: &'a Term) -> Doc<'a> {
        Doc::binary(precedence, (a, 0), operator, (b, 1))
    }

    /// `a operator b`, where a chain groups to the right.
    pub fn right(precedence: u32, a: &'a Term, operator: &'a str, b: &'a Term) -> Doc<'a> {
        Doc::binary(precedence, (a, 1), operator, (b, 0))
    }

    /// `a operator b`, where a chain needs brackets.
    pub fn infix(precedence: u32, a: &'a Term, operator: &'a str, b: &'a Term) -> Doc<'a> {
        Doc::binary(precedence, (a, 1), operator, (b, 1))
    }

    /// Each operand comes with how much tighter it must bind.
    fn binary(own: u32, a: (&'a Term, u32), operator: &'a str, b: (&'a Term, u32)) -> Doc<'a> {
        let right = Doc::default().part(b.0, own.saturating_add(b.1));
        let left = Doc::default().part(a.0, own.saturating_add(a.1));
        left.line().text(operator).text(" ").nest(2 * b.1 as usize, right).precedence(own)
    }

    /// Says how tightly the form binds. A greater number is tighter.
    pub fn precedence(self, precedence: u32) -> Doc<'a> {
        Doc { precedence: Some(precedence), ..self }
    }

    /// The brackets that this form gets where it needs some, in place of round ones.
    pub fn brackets(self, open: &'static str, close: &'static str) -> Doc<'a> {
        Doc { brackets: Some([open, close]), ..self }
    }

    /// Adds text.
    pub fn text(self, text: impl Into<Cow<'a, str>>) -> Doc<'a> {
        self.token(Token::Text(text.into()))
    }

    /// Adds a subterm, from any depth of the form. It gets brackets if its precedence is less than `least`,
    /// and a highlight if it is the redex.
    pub fn part(mut self, term: &'a Term, least: u32) -> Doc<'a> {
        self.pieces.push(Piece::Part(term, least));
        self
    }

    /// Adds a subterm without brackets: after a space if it fits there, or else indented on the next line.
    pub fn indented(self, term: &'a Term) -> Doc<'a> {
        self.group(Doc::default().nest(2, Doc::default().line().part(term, 0)))
    }

    /// Adds subterms without brackets, with `separator` after all but the last: on one line, or one below the other.
    pub fn list(self, terms: impl IntoIterator<Item = &'a Term>, separator: &'a str) -> Doc<'a> {
        let add = |doc: Doc<'a>, term| {
            if doc.pieces.is_empty() { doc } else { doc.text(separator).line() }.part(term, 0)
        };
        let items = terms.into_iter().fold(Doc::default(), add);
        self.align(Doc::default().group(items))
    }

    /// Adds a space, which becomes a line break if the form does not fit.
    pub fn line(self) -> Doc<'a> {
        self.line_or(" ")
    }

    /// Like [`line`](Self::line), with other text in place of the space, such as `""` or `"; "`.
    pub fn line_or(self, text: &'static str) -> Doc<'a> {
        self.token(Token::Line(text))
    }

    /// Adds a line break, whatever the width.
    pub fn newline(self) -> Doc<'a> {
        self.token(Token::Newline)
    }

    /// Adds the contents of `inner`, whose new lines start `indent` columns further right.
    pub fn nest(self, indent: usize, inner: Doc<'a>) -> Doc<'a> {
        self.token(Token::Indent(Some(indent))).append(inner).token(Token::Outdent)
    }

    /// Adds the contents of `inner`, whose new lines start in the column where it does.
    pub fn align(self, inner: Doc<'a>) -> Doc<'a> {
        self.token(Token::Indent(None)).append(inner).token(Token::Outdent)
    }

    /// Adds the contents of `inner`, whose lines break only if it does not fit itself.
    pub fn group(self, inner: Doc<'a>) -> Doc<'a> {
        self.token(Token::Open).append(inner).token(Token::Close)
    }

    fn append(mut self, inner: Doc<'a>) -> Doc<'a> {
        self.pieces.extend(inner.pieces);
        self
    }

    fn token(mut self, token: Token<'a>) -> Doc<'a> {
        self.pieces.push(Piece::Token(token));
        self
    }
}

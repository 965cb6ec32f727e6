//! Prints a term with its language's own printer, which is asked about one form at a time.

mod doc;
mod render;

pub use doc::Doc;

use super::print::BRIEF;
use super::{Inside, Term};
use crate::{Limits, deep};
use doc::{Piece, Token};
use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;
use std::ptr;

pub(crate) type Printer = fn(&Term) -> Option<Doc<'_>>;

thread_local! {
    static IN_FORCE: Cell<Option<Printer>> = const { Cell::new(None) };
}

/// While this lives, [`Term::brief`] uses a language's printer. Whatever runs a language's rules holds one,
/// so that each message is in the language's syntax, those that the rules' own Rust code words included.
#[must_use]
pub(crate) struct Quoting(Option<Printer>);

impl Quoting {
    #[inline]
    pub(crate) fn with(printer: Option<Printer>) -> Quoting {
        Quoting(IN_FORCE.replace(printer))
    }

    pub(crate) fn printer() -> Option<Printer> {
        IN_FORCE.get()
    }
}

impl Drop for Quoting {
    #[inline]
    fn drop(&mut self) {
        // `set` would go through the code that initialises the cell.
        IN_FORCE.replace(self.0);
    }
}

impl Term {
    /// The name at the head of a group, and the arguments after it. This is what a printer matches on.
    ///
    /// ```
    /// let term: resugar::Term = "(+ 1 2)".parse()?;
    /// assert_eq!(term.as_form(), Some(("+", vec![&1.into(), &2.into()])));
    /// # Ok::<(), resugar::ReadError>(())
    /// ```
    pub fn as_form(&self) -> Option<(&str, Vec<&Term>)> {
        let mut items = self.items();
        let head = items.next()?.as_symbol().filter(|_| self.tail().is_none())?;
        Some((head, items.collect()))
    }

    /// The whole text, with no line break that is not asked for.
    pub(crate) fn text(&self, printer: Option<Printer>) -> String {
        printer.map_or_else(|| self.to_string(), |own| self.printed(own, usize::MAX, &[]).0)
    }

    /// The text at a width, and the bytes of the part at each path, or of the last on its way that is printed.
    pub(crate) fn printed(
        &self,
        printer: Printer,
        width: usize,
        paths: &[&[usize]],
    ) -> (String, Vec<Range<usize>>) {
        let (term, _) = self.unfolded(Inside::None, None, Limits::default().size);
        render::render(&Stream::of(&term, printer, None, paths).tokens, width, paths.len())
    }

    /// Whether all is left to the printer but names, numbers and strings.
    pub(crate) fn has_syntax(&self, printer: Printer) -> bool {
        Stream::of(self, printer, None, &[]).has_syntax
    }

    /// The start of the text, on one line.
    pub(super) fn printed_briefly(&self, printer: Printer) -> String {
        let (term, _) = self.unfolded(Inside::None, None, BRIEF);
        let mut text = String::new();
        for token in Stream::of(&term, printer, Some(4 * BRIEF + 1), &[]).tokens {
            match token {
                Token::Text(more) => text += &more,
                Token::Line(flat) => text += flat,
                Token::Newline => text += " ",
                _ => {}
            }
        }
        match text.char_indices().nth(BRIEF) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    }
}

struct Stream<'a> {
    printer: Printer,
    tokens: Vec<Token<'a>>,
    room: Option<usize>,
    has_syntax: bool,
}

/// The index of a mark, and what is left of its path.
type Marked<'p> = (usize, &'p [usize]);

impl<'a> Stream<'a> {
    /// All the tokens of a term, or about `room` bytes of them.
    fn of(term: &'a Term, printer: Printer, room: Option<usize>, paths: &[&[usize]]) -> Self {
        // A printer that calls `brief` must not come back to itself.
        let _quoting = Quoting::with(None);
        let mut stream = Stream { printer, tokens: Vec::new(), room, has_syntax: true };
        stream.term(term, 0, &Vec::from_iter(paths.iter().copied().enumerate()));
        stream
    }

    fn term(&mut self, term: &'a Term, least: u32, marks: &[Marked<'_>]) {
        let term = term.unlabelled();
        let is_shut = term.is_group() && term.items().len() > 0 && !term.prints_items();
        let doc = if is_shut { None } else { (self.printer)(term) };
        self.has_syntax &= doc.is_some()
            || term.as_symbol().or(term.as_str()).is_some()
            || term.as_number().is_some();
        let Doc { pieces, precedence, brackets } = doc.unwrap_or_else(|| self.spelling(term));
        let [open, close] = match precedence {
            Some(own) if own < least => brackets.unwrap_or(["(", ")"]).map(Some),
            _ => [None; 2],
        };
        let ways =
            Vec::from_iter(marks.iter().map(|&(mark, path)| (mark, way(term, &pieces, path))));
        let here = || ways.iter().filter(|way| way.1.is_none()).map(|way| way.0);
        self.tokens.extend(here().map(Token::Start));
        if let Some(open) = open {
            self.push(Token::Text(open.into()));
            self.push(Token::Indent(None));
        }
        self.push(Token::Open);
        for (index, piece) in pieces.into_iter().enumerate() {
            match piece {
                _ if self.room == Some(0) => return,
                Piece::Token(token) => self.push(token),
                // A form may wrap its own usual spelling.
                Piece::Part(part, _) if ptr::eq(part, term) => {
                    self.push(Token::Text(self.atom(term)));
                }
                Piece::Part(part, least) => {
                    let inside = Vec::from_iter(ways.iter().filter_map(|&(mark, way)| {
                        way.filter(|way| way.0 == index).map(|way| (mark, way.1))
                    }));
                    deep(|| self.term(part, least, &inside));
                }
            }
        }
        self.push(Token::Close);
        if let Some(close) = close {
            self.push(Token::Outdent);
            self.push(Token::Text(close.into()));
        }
        self.tokens.extend(here().map(Token::End));
    }

    fn push(&mut self, token: Token<'a>) {
        if let (Token::Text(text), Some(room)) = (&token, &mut self.room) {
            *room = room.saturating_sub(text.len());
        }
        self.tokens.push(token);
    }

    /// A term that the printer has no syntax for, as an S-expression.
    fn spelling(&self, term: &'a Term) -> Doc<'a> {
        let mut items = term.items();
        let Some(head) = items.next().filter(|_| term.prints_items()) else {
            return Doc::new(self.atom(term));
        };
        let rest = items.fold(Doc::default(), |doc, item| doc.line().part(item, u32::MAX));
        let rest = term.tail().into_iter().fold(rest, |doc, it| doc.text(" . ").part(it, u32::MAX));
        Doc::new("(").part(head, u32::MAX).nest(2, rest).text(")")
    }

    /// A name gets no bars, which mean nothing to another reader.
    fn atom(&self, term: &'a Term) -> Cow<'a, str> {
        match term.as_symbol() {
            Some(name) if !name.contains(char::is_control) => name.into(),
            _ if self.room.is_some() => term.brief().into(),
            _ => term.to_string().into(),
        }
    }
}

/// The index of the piece that `path` leads into, and the rest of the path. A part is known by its address.
fn way<'p>(term: &Term, pieces: &[Piece<'_>], path: &'p [usize]) -> Option<(usize, &'p [usize])> {
    let mut below = term;
    for (depth, &index) in path.iter().enumerate() {
        below = below.at(&[index])?;
        let is_it = |piece: &Piece<'_>| matches!(piece, Piece::Part(it, _) if ptr::eq(*it, below));
        if let Some(piece) = pieces.iter().position(is_it) {
            return Some((piece, &path[depth + 1..]));
        }
    }
    None
}

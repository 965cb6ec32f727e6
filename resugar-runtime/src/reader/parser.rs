//! Puts tokens together into groups, with a stack of its own.

use super::ReadError;
use super::lexer::{Lexer, Token};
use crate::Notation;
use crate::syntax::line_column;
use crate::term::Term;
use std::ops::Range;
use std::vec::Drain;

/// What to make of each term that is read.
pub(super) trait Build {
    type Item;

    fn atom(&mut self, atom: Term, span: Range<usize>) -> Self::Item;

    fn group(
        &mut self,
        items: Drain<'_, Self::Item>,
        tail: Option<Self::Item>,
        span: Range<usize>,
    ) -> Self::Item;
}

/// A token that waits for terms.
struct Frame {
    wants: Wants,
    span: Range<usize>,
    /// How many finished items there were before it.
    first: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wants {
    Closer(char),
    /// The one term between a dot and the closer.
    Tail,
    Quoted,
    Discarded,
}

struct Parser<'a, B: Build> {
    lexer: Lexer<'a>,
    build: &'a mut B,
    frames: Vec<Frame>,
    /// The finished items of every frame, after the top-level forms.
    items: Vec<B::Item>,
    depth: usize,
    max_depth: usize,
}

pub(super) fn parse<B: Build>(
    source: &str,
    notation: &Notation,
    max_depth: usize,
    build: &mut B,
) -> Result<Vec<B::Item>, ReadError> {
    if let Some(reader) = notation.reader {
        return super::own::parse(reader, source, max_depth, build);
    }
    let (lexer, frames, items) = (Lexer::new(source, notation)?, Vec::new(), Vec::new());
    let mut parser = Parser { lexer, build, frames, items, depth: 0, max_depth };
    while let Some(token) = parser.lexer.next()? {
        parser.take(token)?;
    }
    let mut waiting = parser.frames.iter().rev();
    if let Some(frame) = waiting.find(|frame| frame.wants != Wants::Tail) {
        return Err(frame.unfinished(source));
    }
    // Comments alone are a program that does nothing.
    if source.chars().all(crate::term::is_blank) {
        return Err(ReadError::empty(source));
    }
    Ok(parser.items)
}

impl<B: Build> Parser<'_, B> {
    fn take(&mut self, token: Token) -> Result<(), ReadError> {
        let has_tail = |frame: &Frame| frame.wants == Wants::Tail && self.items.len() > frame.first;
        if self.frames.last().is_some_and(has_tail)
            && !matches!(token, Token::Close(_) | Token::Discard)
        {
            return Err(self.lexer.error("only one term may follow the dot of a group"));
        }
        match token {
            Token::Atom(atom) => {
                let item = self.build.atom(atom, self.lexer.span());
                self.finish(item);
            }
            Token::Open(closer) => self.open(Wants::Closer(closer))?,
            Token::Close(closer) => self.close(closer)?,
            Token::Quote(name) => {
                self.open(Wants::Quoted)?;
                self.items.push(self.build.atom(Term::named(&name), self.lexer.span()));
            }
            Token::Discard => self.open(Wants::Discarded)?,
            Token::Dot => match self.frames.last() {
                Some(&Frame { wants: Wants::Closer(_), first, .. }) if self.items.len() > first => {
                    self.open(Wants::Tail)?;
                }
                _ => return Err(self.lexer.error("a dot may only follow an item of a group")),
            },
        }
        Ok(())
    }

    fn open(&mut self, wants: Wants) -> Result<(), ReadError> {
        self.depth += usize::from(wants != Wants::Tail);
        if self.depth > self.max_depth {
            let error = ReadError::too_deep(self.max_depth);
            return Err(error.at(self.lexer.source, self.lexer.span()));
        }
        self.frames.push(Frame { wants, span: self.lexer.span(), first: self.items.len() });
        Ok(())
    }

    fn close(&mut self, closer: char) -> Result<(), ReadError> {
        let source = self.lexer.source;
        let tail = match self.frames.pop_if(|frame| frame.wants == Wants::Tail) {
            Some(dot) if self.items.len() == dot.first => return Err(dot.unfinished(source)),
            Some(_) => self.items.pop(),
            None => None,
        };
        let Some(frame) = self.frames.pop() else {
            let error = self.lexer.error(format!("unexpected `{closer}`: no bracket is open"));
            return Err(error.with_help("remove it, or add the opening bracket"));
        };
        match frame.wants {
            Wants::Closer(wanted) if wanted == closer => {
                let group = self.group(&frame, tail);
                self.finish(group);
                Ok(())
            }
            Wants::Closer(wanted) => {
                let (line, column) = line_column(source, frame.span.start);
                let opener = &source[frame.span];
                let message = format!(
                    "mismatched brackets: `{closer}` does not close the `{opener}` at {line}:{column}"
                );
                Err(self.lexer.error(message).with_help(format!("write `{wanted}`")))
            }
            _ => Err(frame.unfinished(source)),
        }
    }

    fn group(&mut self, frame: &Frame, tail: Option<B::Item>) -> B::Item {
        self.depth -= 1;
        let span = frame.span.start..self.lexer.position;
        self.build.group(self.items.drain(frame.first..), tail, span)
    }

    /// Hands a finished term to whatever waits for it.
    fn finish(&mut self, mut item: B::Item) {
        while let Some(quote) = self.frames.pop_if(|frame| frame.wants == Wants::Quoted) {
            self.items.push(item);
            item = self.group(&quote, None);
        }
        match self.frames.pop_if(|frame| frame.wants == Wants::Discarded) {
            Some(_) => self.depth -= 1,
            None => self.items.push(item),
        }
    }
}

impl Frame {
    fn unfinished(&self, source: &str) -> ReadError {
        let token = &source[self.span.clone()];
        let error = match self.wants {
            Wants::Closer(closer) => ReadError::unclosed(format!("this `{token}` is never closed"))
                .with_help(format!("add the missing `{closer}`")),
            _ => ReadError::new(format!("a term must follow this `{token}`")),
        };
        error.at(source, self.span.clone())
    }
}

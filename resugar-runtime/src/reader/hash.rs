//! The tokens that start with `#`, and the header lines.

use super::ReadError;
use super::lexer::{Lexer, Token};
use crate::term::{CHARACTERS, Name, is_blank, is_delimiter};
use crate::{Number, ParseNumberError, Term};

impl Lexer<'_> {
    pub(super) fn after_hash(&mut self) -> Result<Token, ReadError> {
        let notation = self.notation;
        if notation.characters && self.eat("\\") {
            return Ok(Token::Atom(self.character()?.into()));
        }
        let text = self.take_while(|c| !is_delimiter(c));
        let whole = &self.source[self.span()];
        let (message, help) = match text {
            "t" | "true" | "T" => return Ok(Token::Atom(true.into())),
            "f" | "false" | "F" => return Ok(Token::Atom(false.into())),
            _ if text.starts_with('%') => return Ok(Token::Atom(Term::symbol(whole))),
            "<void>" => return Ok(Token::Atom(().into())),
            "" if let Some(head) = notation.vectors
                && self.rest().starts_with(['(', '[']) =>
            {
                self.queued = Some(Term::symbol(head));
                return Ok(Token::Open(if self.bump() == Some('(') { ')' } else { ']' }));
            }
            _ if let Some(head) = notation.keywords.filter(|_| text.starts_with(':')) => {
                self.queued = Some(Term::symbol(whole));
                return Ok(Token::Quote(Name::new(head)));
            }
            _ if let Some(message) = (notation.left_out)(&self.source[self.span().start..]) => {
                return Err(self.error(message));
            }
            _ if text.starts_with('\\') => {
                ("characters are not supported".into(), "use a string, such as \"a\"")
            }
            "" | "u8" if self.eat("(") || self.eat("[") => {
                ("vectors are not supported".into(), "use a list")
            }
            "lang" => (
                "`#lang` cannot stand here".into(),
                "put it first on a line, with a language's name",
            ),
            _ => match Number::from_str_radix(whole, 10, self.has_exact_decimals()) {
                Ok(number) => return Ok(Token::Atom(number.into())),
                Err(ParseNumberError::Malformed) => (
                    format!("`#{}` cannot be read", text.chars().take(20).collect::<String>()),
                    "a `#` starts `#t`, `#f`, or a number such as `#xff` or `#e1.5`",
                ),
                Err(error) => return Err(self.error(error.to_string())),
            },
        };
        Err(self.error(message).with_help(help))
    }

    /// What follows `#\`: one character of any kind, a name, or a code.
    fn character(&mut self) -> Result<char, ReadError> {
        let start = self.position;
        let first = self.bump().ok_or_else(|| self.error("a character must follow `#\\`"))?;
        if !first.is_alphanumeric() || self.take_while(|c| !is_delimiter(c)).is_empty() {
            return Ok(first);
        }
        let text = &self.source[start..self.position];
        let named = CHARACTERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let digits = text.strip_prefix(['x', 'u', 'U']).filter(|it| !it.starts_with('+'));
        let coded = || char::from_u32(u32::from_str_radix(digits?, 16).ok()?);
        named.map(|(_, c)| *c).or_else(coded).ok_or_else(|| {
            let error = self.error(format!(
                "`#\\{}` is no character",
                text.chars().take(20).collect::<String>()
            ));
            error.with_help("write one such as `#\\a`, `#\\space`, `#\\newline` or `#\\x41`")
        })
    }

    pub(super) fn has_exact_decimals(&self) -> bool {
        self.dialect.is_some_and(|dialect| self.notation.exact_decimals.contains(&dialect))
    }

    /// Any line may be one, since files get joined, as by `cat`.
    pub(super) fn at_header_line(&self) -> bool {
        let starts = |start: &&str| self.rest().starts_with(start);
        let before =
            || self.source[..self.position].rsplit(['\n', '\r']).next().unwrap_or_default();
        self.notation.headers.iter().any(starts) && before().chars().all(is_blank)
    }

    pub(super) fn header_line(&mut self) -> Result<(), ReadError> {
        let start = self.position;
        let line = self.take_while(|c| c != '\n' && c != '\r');
        let refused = |message| ReadError::new(message).at(self.source, start..self.position);
        self.dialect = (self.notation.dialect)(line).map_err(refused)?.or(self.dialect);
        Ok(())
    }
}

/// The dialect that the header lines before the first term choose.
pub(crate) fn dialect_of(source: &str, notation: &crate::Notation) -> Option<&'static str> {
    let mut lexer = Lexer::new(source, notation).ok().filter(|_| notation.reader.is_none())?;
    lexer.next().ok()?;
    lexer.dialect
}

//! Cuts a source into tokens.

use super::ReadError;
use crate::Notation;
use crate::term::{Name, Term, is_blank, is_delimiter, number};
use crate::{Number, ParseNumberError};
use rustc_hash::FxHashMap;
use std::mem;
use std::ops::Range;

pub(super) enum Token {
    /// With the bracket that closes it.
    Open(char),
    Close(char),
    Dot,
    /// With the name that it abbreviates.
    Quote(Name),
    /// `#;`
    Discard,
    Atom(Term),
}

pub(super) struct Lexer<'a> {
    pub(super) source: &'a str,
    /// Where the last token starts.
    start: usize,
    pub(super) position: usize,
    pub(super) notation: &'a Notation,
    /// What the last header line chose.
    pub(super) dialect: Option<&'static str>,
    /// An atom that the last token brought with it.
    pub(super) queued: Option<Term>,
    /// So that equal literals are one string.
    strings: FxHashMap<&'a str, Term>,
    /// So that the occurrences of a name share its text.
    names: FxHashMap<&'a str, Name>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a str, notation: &'a Notation) -> Result<Self, ReadError> {
        if let Some(at) = source.find('\0') {
            let error = ReadError::new("this is binary data, not a program: it holds a zero byte");
            return Err(error.at(source, at..at + 1));
        }
        let (names, strings) = Default::default();
        Ok(Lexer {
            source,
            start: 0,
            position: 0,
            notation,
            dialect: notation.assumed,
            queued: None,
            strings,
            names,
        })
    }

    /// The span of the last token.
    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.position
    }

    pub(super) fn next(&mut self) -> Result<Option<Token>, ReadError> {
        if let Some(atom) = self.queued.take() {
            return Ok(Some(Token::Atom(atom)));
        }
        self.skip_blanks()?;
        self.start = self.position;
        let Some(first) = self.bump() else { return Ok(None) };
        Ok(Some(match first {
            '(' => Token::Open(')'),
            '[' => Token::Open(']'),
            ')' | ']' => Token::Close(first),
            '{' if self.notation.braces => Token::Open('}'),
            '}' if self.notation.braces => Token::Close(first),
            '\'' => Token::Quote(Name::Fixed(&"quote")),
            '`' => Token::Quote(Name::Fixed(&"quasiquote")),
            ',' if self.eat("@") => Token::Quote(Name::Fixed(&"unquote-splicing")),
            ',' => Token::Quote(Name::Fixed(&"unquote")),
            '"' => {
                let text = self.quoted('"')?;
                Token::Atom(
                    self.strings
                        .entry(&self.source[self.span()])
                        .or_insert_with(|| text.into())
                        .clone(),
                )
            }
            '#' if self.eat(";") => Token::Discard,
            '#' => self.after_hash()?,
            _ if first != '|' && is_delimiter(first) => return Err(self.foreign(first)),
            _ => self.word()?,
        }))
    }

    /// A dot, a number or a name.
    fn word(&mut self) -> Result<Token, ReadError> {
        self.position = self.start;
        let text = self.take_while(|c| !is_delimiter(c));
        if self.rest().starts_with('|') {
            let after_text = mem::replace(&mut self.position, self.start);
            let whole = self.take_while(|c| c == '|' || !is_delimiter(c));
            if self.notation.barred.contains(&whole) {
                return Ok(Token::Atom(Term::symbol(whole)));
            }
            self.position = after_text;
            let mut name = text.to_owned();
            while self.eat("|") {
                name += &self.quoted('|')?;
                name += self.take_while(|c| !is_delimiter(c));
            }
            return Ok(Token::Atom(Term::symbol(&name)));
        }
        match number(text) {
            Ok(number) if !number.is_exact() && self.has_exact_decimals() => {
                let exact = Number::from_str_radix(text, 10, true);
                Ok(Token::Atom(exact.map_err(|error| self.error(error.to_string()))?.into()))
            }
            Ok(number) => Ok(Token::Atom(number.into())),
            Err(ParseNumberError::Malformed) if text == "." => Ok(Token::Dot),
            Err(ParseNumberError::Malformed)
                if let Some(message) = (self.notation.left_out)(text) =>
            {
                Err(self.error(message))
            }
            Err(ParseNumberError::Malformed) => {
                let name = self.names.entry(text).or_insert_with(|| Name::new(text));
                Ok(Token::Atom(Term::named(name)))
            }
            Err(error) => Err(self.error(error.to_string())),
        }
    }

    /// The error for a character that no token may hold.
    fn foreign(&self, c: char) -> ReadError {
        let (message, help) = match c {
            '{' | '}' => ("braces are not supported".into(), "use round or square brackets"),
            '‘' | '’' => (format!("`{c}` is a curly quote"), "write the straight quote `'`"),
            '“' | '”' | '„' => {
                (format!("`{c}` is a curly quote"), "write the straight quote `\"`")
            }
            _ => (
                format!("the control character U+{:04X} cannot stand in a program", u32::from(c)),
                "the input may be binary data and not text",
            ),
        };
        self.error(message).with_help(help)
    }

    fn skip_blanks(&mut self) -> Result<(), ReadError> {
        loop {
            self.take_while(is_blank);
            match self.source.as_bytes()[self.position..] {
                [b';', ..] => self.skip_line(),
                [b'#', b'|', ..] => self.skip_block_comment()?,
                [b'#', b'l' | b'r' | b'!', ..] if self.at_header_line() => self.header_line()?,
                _ => return Ok(()),
            }
        }
    }

    fn skip_line(&mut self) {
        self.take_while(|c| c != '\n' && c != '\r');
    }

    fn skip_block_comment(&mut self) -> Result<(), ReadError> {
        let (start, mut depth) = (self.position, 0usize);
        loop {
            if self.eat("#|") {
                depth += 1;
            } else if self.eat("|#") {
                depth -= 1;
            } else if self.bump().is_none() {
                let error = ReadError::unclosed("this `#|` comment is never closed");
                return Err(error.with_help("end it with `|#`").at(self.source, start..start + 2));
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// An error at the last token.
    pub(super) fn error(&self, message: impl Into<String>) -> ReadError {
        ReadError::new(message).at(self.source, self.span())
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.source[self.position..]
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.position += c.len_utf8())
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.position += if found { text.len() } else { 0 };
        found
    }

    pub(super) fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        // Most text needs no decoding.
        let plain = rest.bytes().take_while(|it| it.is_ascii() && accept(char::from(*it))).count();
        let length = match rest.as_bytes().get(plain) {
            Some(0x80..) => {
                rest[plain..].find(|c| !accept(c)).map_or(rest.len(), |more| plain + more)
            }
            _ => plain,
        };
        self.position += length;
        &rest[..length]
    }
}

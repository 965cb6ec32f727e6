//! How atoms are spelt, which the reader and the printer must agree on.

use crate::{Number, ParseNumberError};
use std::fmt::{self, Write};

/// Each letter that may follow a backslash, and what the two stand for.
pub(crate) const ESCAPES: [(char, char); 8] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\x0b'),
    ('f', '\x0c'),
    ('r', '\r'),
    ('e', '\x1b'),
];

/// The characters that have a name after `#\`. The first name of each is the one that is printed.
pub(crate) const CHARACTERS: [(&str, char); 15] = [
    ("space", ' '),
    ("newline", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("nul", '\0'),
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("escape", '\x1b'),
    ("delete", '\x7f'),
    ("page", '\x0c'),
    ("vtab", '\x0b'),
    ("null", '\0'),
    ("linefeed", '\n'),
    ("altmode", '\x1b'),
    ("rubout", '\x7f'),
];

pub(crate) fn write_character(out: &mut impl Write, c: char) -> fmt::Result {
    match CHARACTERS.iter().find(|(_, meaning)| *meaning == c) {
        Some((name, _)) => write!(out, "#\\{name}"),
        None if c.is_control() || is_blank(c) => write!(out, "#\\x{:x}", u32::from(c)),
        None => write!(out, "#\\{c}"),
    }
}

/// Writes `text` between two of `quote`, on one line.
pub(crate) fn write_quoted(out: &mut impl Write, text: &str, quote: char) -> fmt::Result {
    out.write_char(quote)?;
    for c in text.chars() {
        if c == quote || c == '\\' {
            write!(out, "\\{c}")?;
        } else if !c.is_control() && c != '\u{2028}' && c != '\u{2029}' {
            out.write_char(c)?;
        } else if let Some((letter, _)) = ESCAPES.iter().find(|(_, meaning)| *meaning == c) {
            write!(out, "\\{letter}")?;
        } else {
            write!(out, "\\u{:04X}", u32::from(c))?;
        }
    }
    out.write_char(quote)
}

/// Whether a name reads back as itself without bars around it.
pub(crate) fn is_plain_name(text: &str) -> bool {
    !(text.is_empty() || text == "." || text.starts_with('#') || text.contains(is_delimiter))
        && matches!(number(text), Err(ParseNumberError::Malformed))
}

#[inline]
pub(crate) fn number(text: &str) -> Result<Number, ParseNumberError> {
    match text.as_bytes() {
        [b'0'..=b'9', ..] | [b'+' | b'-' | b'.', _, ..] => text.parse(),
        _ => Err(ParseNumberError::Malformed),
    }
}

/// White space, with the byte-order mark and the zero-width space, which no one can see.
#[inline]
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'
}

#[inline(always)]
pub(crate) fn is_delimiter(c: char) -> bool {
    match c {
        '(' | ')' | '[' | ']' | '{' | '}' | '"' | '\'' | '`' | ',' | ';' | '|' => true,
        '!'..='~' => false,
        '‘' | '’' | '“' | '”' | '„' => true,
        _ => is_blank(c) || c.is_control(),
    }
}

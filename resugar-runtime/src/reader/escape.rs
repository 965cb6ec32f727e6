//! The escapes of strings and of names between bars.

use super::ReadError;
use super::lexer::Lexer;
use crate::term::ESCAPES;

impl Lexer<'_> {
    /// The text from just after one `quote` up to the next.
    pub(super) fn quoted(&mut self, quote: char) -> Result<String, ReadError> {
        let (opener, mut text) = (self.position - 1, String::new());
        loop {
            text += self.take_while(|c| c != quote && c != '\\' && c != '\r');
            match self.bump() {
                Some('\r') => {
                    self.eat("\n");
                    text.push('\n');
                }
                Some('\\') if !self.rest().is_empty() => text.extend(self.escape()?),
                Some(c) if c == quote => return Ok(text),
                _ => return Err(unclosed(quote, &text).at(self.source, opener..opener + 1)),
            }
        }
    }

    /// What follows a backslash. One at the end of a line joins it to the next.
    fn escape(&mut self) -> Result<Option<char>, ReadError> {
        let start = self.position - 1;
        let is_indentation = |c| c == ' ' || c == '\t';
        self.take_while(is_indentation);
        if self.eat("\r\n") || self.eat("\n") || self.eat("\r") {
            self.take_while(is_indentation);
            return Ok(None);
        }
        self.position = start + 1;
        let meaning = self.bump().and_then(|c| match c {
            '"' | '\'' | '|' | '\\' => Some(c),
            // R7RS ends the digits with a semicolon, and Racket takes two.
            'x' if self.rest().as_bytes().get(self.hex_digits(8)) == Some(&b';') => {
                self.code_point(8).filter(|_| self.eat(";"))
            }
            'x' => self.code_point(2),
            'u' => self.code_point(4),
            'U' => self.code_point(8),
            _ => ESCAPES.iter().find(|(letter, _)| *letter == c).map(|(_, meaning)| *meaning),
        });
        meaning.map(Some).ok_or_else(|| {
            let span = start..self.position;
            let text = self.source[span.clone()].replace(char::is_control, "");
            let error = ReadError::new(format!("`{text}` is not an escape"));
            error.with_help("write `\\\\` for a backslash").at(self.source, span)
        })
    }

    fn hex_digits(&self, most: usize) -> usize {
        self.rest().bytes().take(most).take_while(u8::is_ascii_hexdigit).count()
    }

    fn code_point(&mut self, most: usize) -> Option<char> {
        let digits = &self.rest()[..self.hex_digits(most)];
        self.position += digits.len();
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    }
}

fn unclosed(quote: char, text: &str) -> ReadError {
    let what = if quote == '"' { "string" } else { "name between bars" };
    let cause = if text.contains(['“', '”']) { "; a curly quote does not end it" } else { "" };
    ReadError::unclosed(format!("this {what} is never closed{cause}"))
        .with_help(format!("end it with `{quote}`"))
}

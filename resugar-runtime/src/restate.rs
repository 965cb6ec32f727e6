//! Puts the patterns and templates in the text of a rule into a language's own syntax.

use crate::{Notation, reader};
use std::borrow::Cow;

impl Notation {
    /// The text, with each S-expression in it as the [`printer`](Self::printer) writes it. A guard is Rust, and stays.
    pub(crate) fn restate<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.printer.is_none() {
            return text.into();
        }
        let (mut words, mut in_guard) = (Vec::new(), false);
        for (index, (word, readable)) in split(text).into_iter().enumerate() {
            in_guard = word != "→" && (in_guard || index > 0 && word == "if");
            let end = if word.ends_with(',') { "," } else { "" };
            let own = readable.strip_suffix(end).filter(|_| !in_guard);
            words.push(own.and_then(|it| self.own(it)).map_or(word.into(), |own| own + end));
        }
        words.join(" ").into()
    }

    fn own(&self, text: &str) -> Option<String> {
        let plain = Notation { barred: self.barred.clone(), ..Notation::default() };
        let [term] = &reader::read(text, &plain, usize::MAX).ok()?[..] else { return None };
        let own = self.print(term.is_group().then_some(term).or(term.as_bool().map(|_| term))?);
        // A printer expects no ellipsis, and may pass over one.
        let is_whole = own.matches("...").count() == text.matches("...").count();
        is_whole.then(|| Vec::from_iter(own.lines().map(str::trim_start)).join(" "))
    }
}

/// Splits at the spaces outside brackets and strings. Each word also comes with its `{ rust }` quoted as a name.
fn split(text: &str) -> Vec<(&str, String)> {
    let (mut words, mut start, mut readable) = (Vec::new(), 0, String::new());
    let (mut depth, mut braces, mut in_string, mut escaped) = (0_usize, 0_usize, false, false);
    for (at, c) in text.char_indices() {
        let was_rust = braces > 0;
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '"' => in_string = !in_string,
            _ if in_string => escaped = c == '\\',
            '{' => braces += 1,
            '}' => braces = braces.saturating_sub(1),
            _ if was_rust => {}
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            ' ' if depth == 0 => {
                words.push((&text[start..at], std::mem::take(&mut readable)));
                start = at + 1;
                continue;
            }
            _ => {}
        }
        match (was_rust, braces > 0) {
            (false, true) => readable.extend(['|', c]),
            (true, false) => readable.extend([c, '|']),
            (true, true) if matches!(c, '|' | '\\') => readable.extend(['\\', c]),
            _ => readable.push(c),
        }
    }
    words.push((&text[start..], readable));
    words
}

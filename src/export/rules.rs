//! Groups rules by their sugar, and lays out one that is too long for a line.

use crate::Rule;
use unicode_width::UnicodeWidthStr;

pub(crate) fn is_helper(rules: &[Rule]) -> bool {
    rules.iter().any(Rule::is_hidden)
}

/// Each sugar's name and rules, in the order of their definition.
pub(crate) fn by_sugar(rules: &[Rule]) -> Vec<(&'static str, Vec<Rule>)> {
    let mut groups: Vec<(&str, Vec<Rule>)> = Vec::new();
    for rule in rules {
        match groups.iter_mut().rfind(|group| group.0 == rule.sugar()) {
            Some(group) => group.1.push(*rule),
            None => groups.push((rule.sugar(), vec![*rule])),
        }
    }
    groups
}

/// The text in lines of `width` columns, broken at the outermost spaces that will do.
pub(crate) fn wrapped(text: &str, width: usize) -> String {
    let mut lines = Lines { text: String::new(), column: 0, width };
    lines.fill(text, 2, 0);
    lines.text
}

struct Lines {
    text: String,
    column: usize,
    width: usize,
}

impl Lines {
    /// Adds the parts of `text`. `closers` columns must stay free after the last.
    fn fill(&mut self, text: &str, indent: usize, closers: usize) {
        let (parts, mut was_broken) = (parts(text), false);
        for (index, part) in parts.iter().enumerate() {
            let closers = if index + 1 == parts.len() { closers } else { 0 };
            let needed = part.width() + closers;
            if index > 0 && (was_broken || self.column + 1 + needed > self.width) {
                self.column = 0;
                self.text.push('\n');
                self.push(&" ".repeat(indent));
            } else if index > 0 {
                self.push(" ");
            }
            // Indenting any further would only make the lines longer.
            was_broken = self.column + needed > self.width && self.column < self.width * 3 / 4;
            match part.find(['(', '{', '"']).zip(part.rfind([')', '}'])) {
                Some((open, close))
                    if was_broken && open < close && !part[open..].starts_with('"') =>
                {
                    self.push(&part[..=open]);
                    let after = closers + part[close..].width();
                    self.fill(&part[open + 1..close], self.column + 1, after);
                    self.push(&part[close..]);
                }
                _ => self.push(part),
            }
        }
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.width();
    }
}

/// Splits at the spaces outside brackets and strings. An ellipsis stays with what it repeats, and
/// an arrow with what it points to.
fn parts(text: &str) -> Vec<&str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    for (at, c) in text.char_indices() {
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '"' => in_string = !in_string,
            _ if in_string => escaped = c == '\\',
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            ' ' if depth == 0 && &text[start..at] != "→" && !text[at..].starts_with(" ...") => {
                parts.push(&text[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

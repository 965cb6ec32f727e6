//! The `rules` command, and the layout of a rule that is too long for a line.

use super::report::printable;
use super::{Failure, Output};
use crate::{Rule, RuleKind, StandAlone};
use clap::ValueEnum;
use console::{measure_text_width, style};
use std::io::{self, Write};

/// The columns before a rule's text.
const MARGIN: usize = 11;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// What was derived for each sugar
    Text,
    /// A document of the whole language, core and derived
    Latex,
}

/// The sugars are chosen as for `rules`.
pub(super) fn stand_alone(
    mut rules: Vec<StandAlone>,
    sugars: &[String],
    all: bool,
    width: usize,
    output: &Output,
) -> Result<(), Failure> {
    if let Some(unknown) = sugars.iter().find(|name| rules.iter().all(|rule| rule.sugar != **name))
    {
        return Err(Failure::Usage(format!("`{unknown}` is no sugar that reduces")));
    }
    rules.retain(|rule| {
        sugars.contains(&rule.sugar) || sugars.is_empty() && (all || !rule.is_helper)
    });
    for rule in rules {
        writeln!(output, "{}", wrapped(&printable(&rule.to_string()), width));
        if !rule.remaining.is_empty() {
            let remark = format!("  must keep: {}", rule.remaining.join(" "));
            writeln!(output, "{}", style(printable(&remark)).dim());
        }
    }
    Ok(())
}

/// Lists the rules of `sugars`. If none is named, those of all, and of hidden helpers if `all` is set.
pub(super) fn rules(
    lang: &crate::RuleSet,
    sugars: &[String],
    all: bool,
    width: usize,
    output: &Output,
) -> Result<(), Failure> {
    let groups = by_sugar(&lang.rules());
    let is_listed = |rules: &[Rule]| all || !is_helper(rules);
    if let Some(unknown) = sugars.iter().find(|name| groups.iter().all(|group| group.0 != *name)) {
        let known = Vec::from_iter(groups.iter().filter(|it| is_listed(&it.1)).map(|it| it.0));
        let known = if known.is_empty() { "none".to_owned() } else { known.join(" ") };
        return Err(Failure::Usage(format!("`{unknown}` is no sugar; the language has {known}")));
    }
    let wanted = groups.iter().filter(|(name, rules)| {
        sugars.iter().any(|sugar| sugar == name) || sugars.is_empty() && is_listed(rules)
    });
    for (index, (name, rules)) in wanted.enumerate() {
        writeln!(output, "{}{}", if index == 0 { "" } else { "\n" }, style(printable(name)).bold());
        for rule in rules {
            let (text, width) =
                (printable(&rule.to_string()).into_owned(), width.saturating_sub(MARGIN));
            let text = match text.split_once(", then ") {
                Some((premises, conclusion))
                    if rule.kind() == RuleKind::Typing && measure_text_width(&text) > width =>
                {
                    let lines =
                        format!("{},\nthen {conclusion}", premises.replace(" and Γ", "\nand Γ"));
                    Vec::from_iter(lines.lines().map(|line| wrapped(line, width))).join("\n")
                }
                _ => wrapped(&text, width),
            };
            let text = text.replace('\n', &format!("\n{:MARGIN$}", ""));
            writeln!(output, "  {:7}  {text}", style(rule.kind()).dim());
        }
    }
    if groups.is_empty() {
        let _ = writeln!(io::stderr(), "the language has no sugars");
    }
    Ok(())
}

pub(super) fn is_helper(rules: &[Rule]) -> bool {
    rules.iter().any(Rule::is_hidden)
}

/// Each sugar's name and rules, in the order of their definition.
pub(super) fn by_sugar(rules: &[Rule]) -> Vec<(&'static str, Vec<Rule>)> {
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
pub(super) fn wrapped(text: &str, width: usize) -> String {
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
            let needed = measure_text_width(part) + closers;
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
                    let after = closers + measure_text_width(&part[close..]);
                    self.fill(&part[open + 1..close], self.column + 1, after);
                    self.push(&part[close..]);
                }
                _ => self.push(part),
            }
        }
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += measure_text_width(text);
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

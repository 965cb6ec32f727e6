//! The `rules` command.

use super::{Failure, Output};
use crate::export::printable::printable;
use crate::export::rules::{by_sugar, is_helper, wrapped};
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

//! Printing and formatting.

use super::arguments::*;
use crate::scheme::format::format;
use crate::scheme::print::{Style, show};
use crate::{Effects, Term};

super::procedures! { |effects, name|
    "display" (a: Term) => put(effects, &a, Style::Display, "")?;
    "write write-simple write-shared" (a: Term) => put(effects, &a, Style::Write, "")?;
    "print" (a: Term) => put(effects, &a, Style::Print, "")?;
    "displayln pretty-display" (a: Term) => put(effects, &a, Style::Display, "\n")?;
    "writeln write-line pretty-write pp" (a: Term) => put(effects, &a, Style::Write, "\n")?;
    "println pretty-print" (a: Term) => put(effects, &a, Style::Print, "\n")?;
    "newline" () => effects.print("\n");
    "write-string" (text: Text) => effects.print(&text);
    "write-char" (c: char) => effects.print(&c.to_string());
    "flush-output collect-garbage" () => ();
    "%time" (start: i64, a: Term) => {
        let spent = crate::clock::now().as_millis() as i64 - start;
        effects.print(&format!("cpu time: {spent} real time: {spent} gc time: 0\n"));
        a
    };
    "format" (template: Text, all: Vec<Term>) => format(effects, &template, &all)?;
    "printf" (template: Text, all: Vec<Term>) => print(effects, &template, &all)?;
    // MIT Scheme and Guile first say whether to print the text or to return it.
    "format" (is_printed: bool, template: Text, all: Vec<Term>) => match is_printed {
        true => Outcome::from(print(effects, &template, &all)?),
        false => format(effects, &template, &all)?.into(),
    };
    "~a" (all: Vec<Term>) => joined(effects, &all, Style::Display, "")?;
    "~s" (all: Vec<Term>) => joined(effects, &all, Style::Write, " ")?;
    "~v" (all: Vec<Term>) => joined(effects, &all, Style::Print, " ")?;
}

fn put(effects: &mut Effects, value: &Term, style: Style, end: &str) -> Result<(), Refusal> {
    let text = show(effects, value, style)?;
    effects.print(&(text + end));
    Ok(())
}

fn print(effects: &mut Effects, template: &str, values: &[Term]) -> Result<(), Refusal> {
    format(effects, template, values).map(|text| effects.print(&text))
}

fn joined(
    effects: &mut Effects,
    values: &[Term],
    style: Style,
    between: &str,
) -> Result<String, Refusal> {
    let is_keyword = |value: &&Term| cast::<Symbol>(value).is_ok_and(|name| name.starts_with("#:"));
    if let Some(keyword) = values.iter().find(is_keyword) {
        return Err(
            format!("`{}` is not supported here", show(effects, keyword, Style::Display)?).into()
        );
    }
    let parts: Result<Vec<_>, _> = values.iter().map(|value| show(effects, value, style)).collect();
    Ok(parts?.join(between))
}

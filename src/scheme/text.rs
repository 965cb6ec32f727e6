//! The primitives on strings, and values as `display` and `write` print them.

use super::value::{elements, halves, is_procedure, symbol};
use crate::{Effects, Fault, Items, Number, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Strings and symbols stand for themselves.
    Display,
    /// Strings and symbols can be read back.
    Write,
}

/// What is left to print of a list or pair whose bracket is open.
enum Open<'a> {
    Elements(Items<'a>),
    Cdr(&'a Term),
    Nothing,
}

pub(super) fn print(effects: &mut Effects, value: &Term, style: Style) -> Result<(), Fault> {
    let text = show(effects, value, style)?;
    effects.print(&text);
    Ok(())
}

pub(super) fn print_line(effects: &mut Effects, value: &Term) -> Result<(), Fault> {
    print(effects, value, Style::Display)?;
    effects.print("\n");
    Ok(())
}

pub(super) fn show(effects: &mut Effects, mut value: &Term, style: Style) -> Result<String, Fault> {
    let (mut text, mut open) = (String::new(), Vec::new());
    loop {
        // A list that shares its parts can print far larger than it is.
        effects.reserve(4 * text.len())?;
        if let Some((car, rest)) = Open::start(value) {
            text.push('(');
            open.push(rest);
            value = car;
            continue;
        }
        text += &atom(value, style);
        value = loop {
            let Some(rest) = open.last_mut() else { return Ok(text) };
            if let Some((separator, next)) = rest.next() {
                text += separator;
                break next;
            }
            text.push(')');
            open.pop();
        };
    }
}

impl<'a> Open<'a> {
    /// The `car` of a pair, and what follows it.
    fn start(value: &'a Term) -> Option<(&'a Term, Open<'a>)> {
        match elements(value) {
            Some(mut items) => Some((items.next()?, Open::Elements(items))),
            None => halves(value).map(|(car, cdr)| (car, Open::Cdr(cdr))),
        }
    }

    /// The next value before the closing bracket, and what stands in front of it.
    fn next(&mut self) -> Option<(&'static str, &'a Term)> {
        match self {
            Open::Elements(items) => Some((" ", items.next()?)),
            Open::Cdr(value) => {
                let (next, rest) = match halves(value) {
                    Some((car, cdr)) => ((" ", car), Open::Cdr(cdr)),
                    None => ((" . ", *value), Open::Nothing),
                };
                *self = rest;
                Some(next)
            }
            Open::Nothing => None,
        }
    }
}

fn atom(value: &Term, style: Style) -> String {
    match value.as_str().or_else(|| symbol(value)) {
        Some(text) if style == Style::Display => text.to_owned(),
        Some(_) => value.items().last().unwrap_or(value).to_string(),
        None if elements(value).is_some() => "()".to_owned(),
        // A procedure that has a name prints as that name.
        None if is_procedure(value) => match value.brief() {
            name if name.starts_with(['(', '#']) => "#<procedure>".to_owned(),
            name => format!("#<procedure:{name}>"),
        },
        None => value.to_string(),
    }
}

pub(super) fn append(effects: &mut Effects, strings: &[&str]) -> Result<String, Fault> {
    effects.reserve(strings.iter().map(|string| string.len()).sum())?;
    Ok(strings.concat())
}

pub(super) fn substring(string: &str, start: i64, end: Option<i64>) -> Result<&str, String> {
    let offset = |index: i64| {
        let mut offsets = string.char_indices().map(|(offset, _)| offset).chain([string.len()]);
        offsets.nth(usize::try_from(index).ok()?)
    };
    let range = offset(start).zip(end.map_or(Some(string.len()), offset));
    range.and_then(|(start, end)| string.get(start..end)).ok_or_else(|| {
        let length = string.chars().count();
        format!("`substring` expects a start and an end in order, from 0 to {length}")
    })
}

fn checked(radix: i64) -> Result<u32, String> {
    let fitting = u32::try_from(radix).ok().filter(|radix| (2..=16).contains(radix));
    fitting.ok_or_else(|| format!("a radix is between 2 and 16, not {radix}"))
}

/// `number->string` with a radix.
pub(super) fn spell(integer: i64, radix: i64) -> Result<String, String> {
    let radix = checked(radix)?;
    let shifted = |n: &u64| Some(n / u64::from(radix)).filter(|n| *n > 0);
    let digits: Vec<char> = std::iter::successors(Some(integer.unsigned_abs()), shifted)
        .filter_map(|n| char::from_digit((n % u64::from(radix)) as u32, radix))
        .chain((integer < 0).then_some('-'))
        .collect();
    Ok(digits.into_iter().rev().collect())
}

/// `string->number`.
pub(super) fn number(text: &str) -> Term {
    text.parse::<Number>().map_or(false.into(), Term::from)
}

/// `string->number` with a radix.
pub(super) fn integer(text: &str, radix: i64) -> Result<Term, String> {
    use std::num::IntErrorKind::{NegOverflow, PosOverflow};
    match i64::from_str_radix(text, checked(radix)?) {
        _ if radix == 10 => Ok(number(text)),
        Err(error) if matches!(error.kind(), PosOverflow | NegOverflow) => {
            Err("with a radix, `string->number` reads integers of up to 64 bits".to_owned())
        }
        result => Ok(result.map_or(false.into(), Term::from)),
    }
}

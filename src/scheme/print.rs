//! Values as `display`, `write` and `print` spell them, and the directives of `format`.

use super::library::{Refusal, records, tables};
use super::value::{self, BOX, PAIR, VALUES, VECTOR, deep, halves, is_null, symbol_name};
use crate::{Effects, Fault, Term};
use rustc_hash::FxHashMap;
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Strings, characters and symbols stand for themselves.
    Display,
    /// They can be read back.
    Write,
    /// The same with a quote in front of data, as Racket prints a result.
    Print,
}

/// What stands before the parts of a value, the parts, and what stands after them.
pub(super) type Brackets = (String, Vec<Term>, &'static str);

fn brackets(value: &Term) -> Option<Brackets> {
    let of =
        |class, open: &str, close| Some((open.to_owned(), value.fields(class)?.to_vec(), close));
    (of(&VECTOR, "#(", ")").or_else(|| of(&BOX, "#&", "")).or_else(|| of(&VALUES, "", "")))
        .or_else(|| records::brackets(value))
        .or_else(|| tables::brackets(value))
}

struct Printer<'a> {
    effects: &'a mut Effects,
    style: Style,
    text: String,
    /// The objects that hold themselves, by address, each with its label once it has been printed.
    cycles: FxHashMap<usize, Option<usize>>,
    labels: usize,
}

pub(super) fn show(effects: &mut Effects, value: &Term, style: Style) -> Result<String, Fault> {
    let is_data = is_null(value)
        || symbol_name(value).is_some()
        || [&PAIR, &VECTOR, &BOX].into_iter().any(|class| value.fields(class).is_some())
        || tables::is_table(value);
    let text = if style == Style::Print && is_data { "'" } else { "" }.to_owned();
    let mut printer = Printer { effects, style, text, cycles: cycles(value), labels: 0 };
    printer.value(value)?;
    Ok(printer.text)
}

/// The objects at which a depth-first walk comes back to where it has been and not yet left.
fn cycles(value: &Term) -> FxHashMap<usize, Option<usize>> {
    let (mut cycles, mut is_open) = (FxHashMap::default(), FxHashMap::default());
    // A table's entries are made for the walk, and are kept so that no address is used twice.
    let (mut pending, mut kept) = (vec![(value.clone(), false)], Vec::new());
    while let Some((value, is_leaving)) = pending.pop() {
        let Some(address) = value.address() else { continue };
        match is_open.get(&address) {
            _ if is_leaving => drop(is_open.insert(address, false)),
            Some(true) => drop(cycles.insert(address, None)),
            Some(false) => {}
            None => {
                let parts = halves(&value).map(|(car, cdr)| vec![car, cdr]);
                let Some(parts) = parts.or_else(|| Some(brackets(&value)?.1)) else { continue };
                is_open.insert(address, true);
                kept.push(value.clone());
                pending.push((value, true));
                pending.extend(parts.into_iter().rev().map(|part| (part, false)));
            }
        }
    }
    cycles
}

impl Printer<'_> {
    fn value(&mut self, value: &Term) -> Result<(), Fault> {
        // A list that shares its parts can print far larger than it is.
        self.effects.reserve(4 * self.text.len())?;
        if let Some(label) = value.address().and_then(|address| self.cycles.get_mut(&address)) {
            let is_known = label.is_some();
            let label = *label.get_or_insert(self.labels);
            self.labels += usize::from(!is_known);
            let _ = write!(self.text, "#{label}{}", if is_known { '#' } else { '=' });
            if is_known {
                return Ok(());
            }
        }
        if let Some((car, cdr)) = halves(value) {
            return deep(|| self.pair(&car, cdr));
        }
        let Some((open, parts, close)) = brackets(value) else {
            self.text += &atom(value, self.style);
            return Ok(());
        };
        self.text += &open;
        let is_named = !open.is_empty() && !open.ends_with(['(', '&']);
        for (index, part) in parts.iter().enumerate() {
            self.text += if index > 0 || is_named { " " } else { "" };
            deep(|| self.value(part))?;
        }
        self.text += close;
        Ok(())
    }

    fn pair(&mut self, car: &Term, mut rest: Term) -> Result<(), Fault> {
        self.text.push('(');
        self.value(car)?;
        while let Some((car, cdr)) = halves(&rest)
            && !rest.address().is_some_and(|address| self.cycles.contains_key(&address))
        {
            self.text.push(' ');
            self.value(&car)?;
            rest = cdr;
        }
        if !is_null(&rest) {
            self.text += " . ";
            self.value(&rest)?;
        }
        self.text.push(')');
        Ok(())
    }
}

fn atom(value: &Term, style: Style) -> String {
    let plain = value::text(value).unwrap_or_else(|| value.clone());
    match plain.as_str().or_else(|| symbol_name(value)) {
        Some(text) if style == Style::Display => text.to_owned(),
        Some(_) => plain.items().last().unwrap_or(&plain).to_string(),
        None if let Some(c) = value.as_char().filter(|_| style == Style::Display) => c.to_string(),
        None if is_null(value) => "()".to_owned(),
        None if let Some(name) = records::type_name(value) => format!("#<{name}>"),
        None if super::library::is_promise(value) => "#<promise>".to_owned(),
        // A procedure that has a name prints as that name.
        None if value::is_procedure(value) => match value.brief() {
            name if name.starts_with(['(', '#']) => "#<procedure>".to_owned(),
            name => format!("#<procedure:{name}>"),
        },
        None => value.to_string(),
    }
}

/// How many values the directives of a format string take.
pub(super) fn directives(template: &str) -> usize {
    let mut chars = template.chars();
    std::iter::from_fn(|| chars.find(|c| *c == '~').and_then(|_| chars.next()))
        .filter(|letter| "asvecbox".contains(letter.to_ascii_lowercase()))
        .count()
}

pub(super) fn format(
    effects: &mut Effects,
    template: &str,
    values: &[Term],
) -> Result<String, Refusal> {
    let wanted = directives(template);
    if wanted != values.len() {
        let (template, count) = (Term::from(template).brief(), values.len());
        return Err(format!(
            "the format {template} has places for {wanted} values, but was given {count}"
        )
        .into());
    }
    let (mut text, mut chars, mut values) =
        (String::new(), template.chars().peekable(), values.iter());
    while let Some(c) = chars.next() {
        let Some(letter) = chars.next_if(|_| c == '~').map(|letter| letter.to_ascii_lowercase())
        else {
            text.push(c);
            continue;
        };
        let mut next =
            |style| values.next().map_or(Ok(String::new()), |value| show(effects, value, style));
        text += &match letter {
            'a' | 'c' => next(Style::Display)?,
            's' => next(Style::Write)?,
            'v' | 'e' => next(Style::Print)?,
            'b' | 'o' | 'x' => {
                let radix = if letter == 'b' {
                    2
                } else if letter == 'o' {
                    8
                } else {
                    16
                };
                let digits =
                    values.next().and_then(Term::as_number).and_then(|n| n.to_string_radix(radix));
                digits.ok_or_else(|| format!("`~{letter}` takes an exact number"))?
            }
            'n' | '%' => "\n".to_owned(),
            '~' => "~".to_owned(),
            _ if letter.is_whitespace() => {
                while chars.next_if(|c| c.is_whitespace()).is_some() {}
                String::new()
            }
            _ => return Err(format!("`~{letter}` is no directive of a format").into()),
        };
        effects.reserve(text.len())?;
    }
    Ok(text)
}

//! Values as `display`, `write` and `print` spell them.

use super::dialects::{BEGINNING, STANDARD, TEACHING};
use super::library::{records, tables};
use super::value::{self, BOX, VALUES, VECTOR, deep, halves, is_null, symbol_name};
use crate::{Effects, Fault, Number, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Strings, characters and symbols stand for themselves.
    Display,
    /// They can be read back.
    Write,
    /// As the dialect prints a result: in Racket, as an expression that would make it.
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

/// Checks the memory limit for so many more bytes.
type Reserve<'a> = &'a mut dyn FnMut(usize) -> Result<(), Fault>;

struct Printer<'a> {
    reserve: Reserve<'a>,
    dialect: Option<&'a str>,
    style: Style,
    text: String,
    /// The objects that hold themselves, by address, each with its label once it has been printed.
    cycles: FxHashMap<usize, Option<usize>>,
    labels: usize,
    /// Whether the present part stands under a quote.
    is_quoted: bool,
    /// The objects that no quote can stand for, by address.
    made: FxHashSet<usize>,
}

pub(super) fn show(effects: &mut Effects, value: &Term, style: Style) -> Result<String, Fault> {
    spell(value, style, effects.dialect(), &mut |bytes| effects.reserve(bytes))
}

fn spell(
    value: &Term,
    style: Style,
    dialect: Option<&str>,
    reserve: Reserve<'_>,
) -> Result<String, Fault> {
    let is_written = style == Style::Print && dialect == Some(STANDARD);
    let style = if is_written { Style::Write } else { style };
    let (cycles, made) = survey(value, style);
    let text = String::new();
    let mut printer =
        Printer { reserve, dialect, style, text, cycles, labels: 0, is_quoted: false, made };
    printer.value(value)?;
    Ok(printer.text)
}

/// What the top level prints of a result: each of its values on a line, and nothing of void.
pub(super) fn echo(
    result: &Term,
    dialect: Option<&str>,
    reserve: Reserve<'_>,
) -> Result<String, Fault> {
    let all = result.fields(&VALUES).map_or(vec![result.clone()], |all| all.to_vec());
    let line = |value: &Term| spell(value, Style::Print, dialect, reserve);
    let lines: Result<Vec<_>, _> = all.iter().filter(|it| !it.is_void()).map(line).collect();
    Ok(lines?.join("\n"))
}

fn parts(value: &Term) -> Option<Vec<Term>> {
    halves(value).map(|(car, cdr)| vec![car, cdr]).or_else(|| Some(brackets(value)?.1))
}

/// The objects at which a depth-first walk comes back to where it has been and not yet left,
/// and for `Print` those that are or hold a transparent record.
fn survey(value: &Term, style: Style) -> (FxHashMap<usize, Option<usize>>, FxHashSet<usize>) {
    let mut made = FxHashSet::default();
    let (mut cycles, mut is_open) = (FxHashMap::default(), FxHashMap::default());
    // A table's entries are made for the walk, and are kept so that no address is used twice.
    let (mut pending, mut kept) = (vec![(value.clone(), false)], Vec::new());
    while let Some((value, is_leaving)) = pending.pop() {
        let Some(address) = value.address() else { continue };
        match is_open.get(&address) {
            _ if is_leaving => {
                is_open.insert(address, false);
                if style == Style::Print && is_made(&value, &made) {
                    made.insert(address);
                }
            }
            Some(true) => drop(cycles.insert(address, None)),
            Some(false) => {}
            None => {
                let Some(parts) = parts(&value) else { continue };
                is_open.insert(address, true);
                kept.push(value.clone());
                pending.push((value, true));
                pending.extend(parts.into_iter().rev().map(|part| (part, false)));
            }
        }
    }
    (cycles, made)
}

fn is_made(value: &Term, known: &FxHashSet<usize>) -> bool {
    let is_known = |part: &Term| part.address().is_some_and(|it| known.contains(&it));
    let inner = tables::arguments(value).or_else(|| parts(value)).unwrap_or_default();
    records::contents(value).is_some() || inner.iter().any(is_known)
}

impl Printer<'_> {
    fn value(&mut self, value: &Term) -> Result<(), Fault> {
        // A list that shares its parts can print far larger than it is.
        (self.reserve)(4 * self.text.len())?;
        if let Some(label) = value.address().and_then(|address| self.cycles.get_mut(&address)) {
            let is_known = label.is_some();
            let label = *label.get_or_insert(self.labels);
            self.labels += usize::from(!is_known);
            let _ = write!(self.text, "#{label}{}", if is_known { '#' } else { '=' });
            if is_known {
                return Ok(());
            }
        }
        if self.style == Style::Print && !self.is_quoted {
            return deep(|| self.expression(value));
        }
        self.datum(value)
    }

    /// A call that would make the value, or else the value under a quote.
    fn expression(&mut self, value: &Term) -> Result<(), Fault> {
        let is_teaching = self.is_teaching();
        let is_call = is_teaching || value.address().is_some_and(|it| self.made.contains(&it));
        if is_call && let Some((name, arguments)) = self.call(value) {
            let _ = write!(self.text, "({name}");
            for argument in &arguments {
                self.text.push(' ');
                self.value(argument)?;
            }
            self.text.push(')');
        } else if is_teaching && let Some(text) = taught(value) {
            self.text += &text;
        } else {
            let is_symbol = symbol_name(value).is_some();
            self.text +=
                if is_symbol || is_null(value) || parts(value).is_some() { "'" } else { "" };
            self.is_quoted = true;
            self.datum(value)?;
            self.is_quoted = false;
        }
        Ok(())
    }

    fn call(&self, value: &Term) -> Option<(String, Vec<Term>)> {
        if let Some((car, mut rest)) = halves(value) {
            let (mut all, is_beginning) = (vec![car], self.dialect == Some(BEGINNING));
            while let Some((car, cdr)) = self.plain_halves(&rest).filter(|_| !is_beginning) {
                all.push(car);
                rest = cdr;
            }
            let is_list = is_null(&rest) && !is_beginning;
            all.extend((!is_list).then_some(rest));
            let name = if all.len() == 2 { "cons" } else { "list*" };
            return Some((if is_list { "list" } else { name }.to_owned(), all));
        }
        let of = |class, name: &str| Some((name.to_owned(), value.fields(class)?.to_vec()));
        let name = if self.is_teaching() { records::maker } else { records::type_name };
        (of(&VECTOR, "vector").or_else(|| of(&BOX, "box")))
            .or_else(|| Some(("hash".to_owned(), tables::arguments(value)?)))
            .or_else(|| Some((name(value)?, records::contents(value)?.1)))
    }

    fn is_teaching(&self) -> bool {
        self.dialect.is_some_and(|it| TEACHING.contains(&it))
    }

    /// Both halves of a pair that needs no label.
    fn plain_halves(&self, pair: &Term) -> Option<(Term, Term)> {
        halves(pair).filter(|_| !pair.address().is_some_and(|it| self.cycles.contains_key(&it)))
    }

    /// The prefix and the datum of a list such as `(quote a)`, which `print` abbreviates.
    fn abbreviation(&self, car: &Term, cdr: &Term) -> Option<(&'static str, Term)> {
        let prefix = match symbol_name(car).filter(|_| self.style == Style::Print)? {
            "quote" => "'",
            "quasiquote" => "`",
            "unquote" => ",",
            "unquote-splicing" => ",@",
            _ => return None,
        };
        self.plain_halves(cdr).filter(|(_, end)| is_null(end)).map(|(datum, _)| (prefix, datum))
    }

    fn datum(&mut self, value: &Term) -> Result<(), Fault> {
        if let Some((car, cdr)) = halves(value) {
            let Some((prefix, datum)) = self.abbreviation(&car, &cdr) else {
                return deep(|| self.pair(&car, cdr));
            };
            self.text += prefix;
            return deep(|| self.value(&datum));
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
        while let Some((car, cdr)) = self.plain_halves(&rest) {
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

/// The atoms that HtDP's languages spell in a way of their own.
fn taught(value: &Term) -> Option<String> {
    if let Some(number) = value.as_number() {
        return if number.is_exact() { decimal(&number) } else { Some(format!("#i{number}")) };
    }
    if let Some(formals) = value::formals(value) {
        let names = (1..=formals.items().len()).map(|n| format!("a{n}"));
        return Some(format!("(lambda ({}) ...)", Vec::from_iter(names).join(" ")));
    }
    match value.as_bool() {
        Some(truth) => Some(format!("#{truth}")),
        None if value.is_void() => Some("(void)".to_owned()),
        None => value::is_procedure(value).then(|| value.brief()),
    }
}

/// The digits of a fraction, if they come to an end.
fn decimal(number: &Number) -> Option<String> {
    // Each factor 2 or 5 of the denominator asks for at most one digit, and takes at least one bit.
    let places = number.denominator().filter(|_| !number.is_integer())?.bits().max(64);
    let scaled = number.abs() * Number::from(10).pow(&places.into())?;
    let digits = scaled.is_integer().then(|| scaled.to_string())?;
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, part) = digits.split_at(digits.len() - places);
    let sign = if *number < Number::from(0) { "-" } else { "" };
    Some(format!("{sign}{whole}.{}", part.trim_end_matches('0')))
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

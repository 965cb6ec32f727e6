//! The value of a variable, and the names that are constants unless the program defines them.

use crate::scheme::dialects::is_teaching;
use crate::scheme::errors;
use crate::scheme::value::{self, NATIVE, symbol_name};
use crate::{Effects, Fault, Term};
use std::f64::consts;

/// The symbol that a variable of `letrec` holds until it is assigned.
const UNASSIGNED: &str = "%unassigned";

#[inline]
pub(in crate::scheme) fn of_variable(
    effects: &mut Effects,
    variable: &Term,
) -> Result<Term, Fault> {
    match effects.get(variable) {
        Ok(value) if value.head_symbol() == Some("lambda") || value.as_int().is_some() => Ok(value),
        value => of_rarer(effects, variable, value),
    }
}

#[inline(never)]
fn of_rarer(
    effects: &mut Effects,
    variable: &Term,
    value: Result<Term, Fault>,
) -> Result<Term, Fault> {
    let value = value.or_else(|unbound| constant(effects, variable, unbound))?;
    if symbol_name(&value) == Some(UNASSIGNED) {
        return Err(format!("`{variable}` is used before its definition").into());
    }
    if value.fields(&NATIVE).is_some_and(|fields| fields[0].as_symbol() == variable.as_symbol()) {
        effects.be_quiet();
    }
    Ok(value)
}

#[cold]
fn constant(effects: &Effects, variable: &Term, unbound: Fault) -> Result<Term, Fault> {
    match variable.as_symbol().unwrap_or_default() {
        "true" => Ok(true.into()),
        "false" => Ok(false.into()),
        "null" | "empty" | "nil" | "the-empty-stream" | "stream-nil" | "empty-stream" => {
            Ok(value::null())
        }
        "pi" => Ok(consts::PI.into()),
        "e" if is_teaching(effects) || effects.dialect().is_none() => Ok(consts::E.into()),
        dots if dots.len() > 1 && dots.bytes().all(|byte| byte == b'.') => {
            Err(format!("`{dots}` stands for a part of a template that is not finished").into())
        }
        name => Err(errors::feature_of(name).map_or(unbound, |it| errors::left_out(name, it))),
    }
}

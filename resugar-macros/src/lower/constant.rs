//! Booleans, numbers and strings, spelt as in a program.

use crate::errors::Errors;
use crate::syntax::{Node, Sexp};
use crate::tree::Const;

/// `None` after an error, and `Some(None)` for a name or a group.
pub fn constant(sexp: &Sexp, errors: &mut Errors) -> Option<Option<Const>> {
    let help = "constants are written `#t`, `#f`, `12`, `-1/2`, `1.5` and `\"text\"`";
    read(sexp).map_err(|fault| errors.add(sexp.site, fault, help)).ok()
}

pub fn is_name(sexp: &Sexp) -> bool {
    sexp.atom().is_some() && read(sexp) == Ok(None)
}

fn read(sexp: &Sexp) -> Result<Option<Const>, String> {
    let text = match &sexp.node {
        Node::String(text) => return Ok(Some(Const::String(text.clone()))),
        Node::Atom(text) => text,
        _ => return Ok(None),
    };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let fraction =
        unsigned.split_once('/').filter(|(above, below)| is_digits(above) && is_digits(below));
    let starts_as_number =
        unsigned.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit());
    Ok(Some(match &**text {
        "#t" | "#true" => Const::Bool(true),
        "#f" | "#false" => Const::Bool(false),
        "+inf.0" | "-inf.0" | "+nan.0" => Const::Number(text.clone()),
        _ if text.starts_with('#') => return Err(format!("`{text}` is no constant")),
        _ if !starts_as_number => return Ok(None),
        _ if let Ok(integer) = text.parse() => Const::Int(integer),
        _ if fraction.is_some_and(|(_, below)| below.bytes().all(|byte| byte == b'0')) => {
            return Err(format!("`{text}` divides by zero"));
        }
        _ if fraction.is_some() || unsigned.parse::<f64>().is_ok() => Const::Number(text.clone()),
        _ if unsigned.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '.') => {
            return Err(format!("`{text}` is no constant"));
        }
        _ => return Ok(None),
    }))
}

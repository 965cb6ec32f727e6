//! Booleans, numbers and strings, spelt as in a program.

use crate::model::errors::Errors;
use crate::model::spelling::{Numeral, numeral};
use crate::model::tree::Const;
use crate::s1_syntax::{Node, Sexp};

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
    let starts_as_number =
        unsigned.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit());
    Ok(Some(match &**text {
        "#t" | "#true" => Const::Bool(true),
        "#f" | "#false" => Const::Bool(false),
        _ if text.starts_with('#') => return Err(format!("`{text}` is no constant")),
        _ if let Ok(integer) = text.parse() => Const::Int(integer),
        _ if let Some(numeral) = numeral(text) => match numeral {
            Numeral::Exact { below, .. } if below.bytes().all(|byte| byte == b'0') => {
                return Err(format!("`{text}` divides by zero"));
            }
            _ => Const::Number(text.clone()),
        },
        _ if !starts_as_number => return Ok(None),
        _ if unsigned.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '.') => {
            return Err(format!("`{text}` is no constant"));
        }
        _ => return Ok(None),
    }))
}

//! How Scheme is read, and the dialects that a `#lang` or `#reader` line chooses.

use super::value::{self, VECTOR_LITERAL};
use crate::{Effects, Notation, Number, Term};

/// HtDP's Beginning Student, which prints a list as `cons`es, and all its languages.
pub(super) const BEGINNING: &str = "htdp/bsl";
pub(super) const TEACHING: [&str; 2] = [BEGINNING, "htdp"];
/// The reports' languages and that of SICP.
pub(super) const STANDARD: &str = "scheme";

pub(super) fn notation(notation: &mut Notation) {
    notation.dialect = dialect;
    notation.exact_decimals = &TEACHING;
    notation.echo = Some(super::print::echo);
    notation.characters = true;
    notation.vectors = Some(VECTOR_LITERAL);
    notation.keywords = Some("quote");
    notation.braces = true;
    (notation.reserved, notation.distinct) = (false, true);
    notation.body = Some(|sequence| Term::group([Term::symbol("let"), Term::group([]), sequence]));
    notation.macros = Some(["define-syntax", "syntax-rules"]);
    notation.named_loop = Some("let");
    notation.left_out = left_out;
    notation.arrange = super::modules::arrange;
    notation.allocate = Some(value::allocate);
    super::writing::declare(notation);
}

pub(super) fn is_teaching(effects: &Effects) -> bool {
    effects.dialect().is_some_and(|it| TEACHING.contains(&it))
}

fn dialect(line: &str) -> Result<Option<&'static str>, String> {
    if line.starts_with("#reader") {
        if line.contains("wxme") {
            return Err("this file holds images or boxes, and this Scheme has none; save it as text in DrRacket".into());
        }
        let level = if line.contains("htdp-beginner-reader") { BEGINNING } else { "htdp" };
        return Ok(line.contains("\"htdp-").then_some(level));
    }
    let name = line
        .strip_prefix("#lang")
        .and_then(|rest| rest.split_whitespace().next())
        .unwrap_or_default();
    match name.split('/').next().unwrap_or_default() {
        "htdp" => Ok(Some(if name == BEGINNING { BEGINNING } else { "htdp" })),
        "racket" | "scheme" | "mzscheme" => Ok(Some("racket")),
        "sicp" | "r5rs" | "r6rs" | "r7rs" | "planet" => Ok(Some(STANDARD)),
        "lazy" | "typed" | "plai-typed" | "plait" | "scribble" | "datalog" | "algol60"
        | "frtime" | "pie" => Err(format!(
            "`#lang {name}` is not supported: its programs mean something else in Scheme"
        )),
        _ => Ok(None),
    }
}

fn left_out(text: &str) -> Option<String> {
    let prefixes = [
        ("bytevectors", &["#u8(", "#vu8(", "#\""][..]),
        ("regular expressions", &["#rx", "#px"]),
        ("macros beyond `syntax-rules`", &["#'", "#`", "#,"]),
        ("literal hash tables", &["#hash"]),
        ("input or ports", &["#!eof"]),
    ];
    let prefixed = || {
        prefixes.iter().find_map(|(feature, all)| {
            Some((*all.iter().find(|it| text.starts_with(**it))?, *feature))
        })
    };
    let (text, feature) = match text.as_bytes().first()? {
        b'#' => prefixed()?,
        b'0'..=b'9' | b'+' | b'-' | b'.' if is_complex(text) => (text, "complex numbers"),
        _ => return None,
    };
    Some(format!("`{text}` is not supported: this Scheme has no {feature}"))
}

/// Whether a name is spelt like `2+5i`, `-i` or `1@2`.
fn is_complex(text: &str) -> bool {
    let is_real = |part: &str| part.parse::<Number>().is_ok();
    let rectangular = |parts: &str| {
        let signs = parts.rmatch_indices(['+', '-']).take(2).map(|(at, _)| parts.split_at(at));
        signs.into_iter().any(|(real, other)| {
            (real.is_empty() || is_real(real)) && (other.len() == 1 || is_real(other))
        })
    };
    text.strip_suffix('i').is_some_and(rectangular)
        || text.split_once('@').is_some_and(|(a, b)| is_real(a) && is_real(b))
}

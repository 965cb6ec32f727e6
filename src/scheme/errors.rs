//! The messages of a Scheme program that goes wrong.

use super::text::{self, Style};
use super::value::{formals, symbol};
use crate::{Effects, Fault, Term};

/// What each primitive takes. The others take one value.
const EXPECTED: &[(&str, &str)] = &[
    ("nothing", "newline"),
    ("two values", "cons eq? eqv? equal?"),
    ("numbers", "+ * gcd lcm"),
    ("one or more numbers", "- / = < > <= >= min max"),
    ("a number", "exact? inexact? zero? positive? negative? abs add1 sub1 square sqrt exp"),
    ("a number", "floor ceiling round truncate numerator denominator sin cos tan asin acos"),
    ("a number", "exact inexact exact->inexact inexact->exact nan? infinite? finite?"),
    ("one or two numbers", "log atan"),
    ("two numbers", "expt"),
    ("an integer", "even? odd?"),
    ("two integers", "quotient remainder modulo floor-quotient floor-remainder"),
    ("two integers", "truncate-quotient truncate-remainder"),
    ("a pair", "car cdr first rest"),
    ("a list", "length reverse list-copy"),
    ("a list that is not empty", "last"),
    ("lists", "append"),
    ("a list and an index", "list-ref list-tail"),
    ("a length and a value", "make-list"),
    ("a value and a list", "memq memv member assq assv assoc"),
    ("a procedure", "call/cc call-with-current-continuation"),
    ("a procedure and a list", "filter"),
    ("a procedure and one or more lists", "map for-each"),
    ("a procedure, a first value and a list", "foldl foldr"),
    ("a procedure and its arguments, the last of them in a list", "apply"),
    ("a string", "string-length string-upcase string-downcase string->symbol string->number"),
    ("a string", "string-copy write-string"),
    ("strings", "string-append string=? string<? string>? string<=? string>=?"),
    ("a string, a start and an end", "substring"),
    ("a number, or an integer of up to 64 bits and a radix", "number->string"),
    ("a symbol", "symbol->string"),
    ("two symbols", "symbol=?"),
    ("two booleans", "boolean=?"),
    ("a message", "error"),
];

/// The features that are left out, and their names. A `*` stands for any text.
const LEFT_OUT: &[(&str, &str)] = &[
    ("bytevectors", "*bytevector* utf8->string string->utf8"),
    ("vectors", "vector* *-vector *->vector"),
    ("mutable pairs", "set-car! set-cdr! list-set! mcons mcar mcdr set-mcar! set-mcdr!"),
    ("mutable strings", "string-set! string-fill! string-copy!"),
    ("characters", "char? char-* char=? char<? char>? char<=? char>=? *->char digit-value"),
    ("characters", "string make-string string-ref string->list list->string"),
    ("characters", "string-map string-for-each write-char"),
    ("hash tables", "hash hash-* make-hash*"),
    ("records", "define-record-type define-struct struct"),
    ("macros", "define-syntax-rule define-macro let-syntax letrec-syntax syntax-rules"),
    ("multiple values", "values *-values floor/ truncate/ exact-integer-sqrt"),
    ("promises", "delay delay-force force make-promise cons-stream"),
    ("exception handlers", "raise raise-continuable guard with-exception-handler with-handlers"),
    ("dynamic extents", "dynamic-wind parameterize make-parameter"),
    ("procedures of several cases", "case-lambda"),
    ("input or ports", "read read-* open-* *-port eof-object*"),
    ("complex numbers", "make-rectangular make-polar real-part imag-part magnitude angle"),
    ("libraries", "import define-library require include load"),
    ("evaluation of data", "eval"),
];

/// The feature that an unbound name belongs to, if it is one that is left out.
pub(super) fn feature_of(name: &str) -> Option<&'static str> {
    let fits = |pattern: &str| match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(_), Some(_)) => name.contains(pattern.trim_matches('*')),
        (Some(end), None) => name.ends_with(end),
        (None, Some(start)) => name.starts_with(start),
        (None, None) => name == pattern,
    };
    LEFT_OUT.iter().find(|(_, names)| names.split(' ').any(fits)).map(|(feature, _)| *feature)
}

pub(super) fn left_out(name: &str, feature: &str) -> Fault {
    format!("`{name}` is not supported: this Scheme has no {feature}").into()
}

/// Why no rule fits a call.
pub(super) fn misuse(callee: &Term, arguments: &[&Term]) -> Fault {
    let (name, count) = (callee.brief(), arguments.len());
    if let Some(formals) = formals(callee) {
        let least = if formals.tail().is_some() { "at least " } else { "" };
        let wanted = formals.items().len();
        let plural = if wanted == 1 { "" } else { "s" };
        return format!("`{name}` expects {least}{wanted} argument{plural}, but was given {count}")
            .into();
    }
    if callee.as_symbol().is_none() && !callee.is_continuation() {
        return format!("{name} is not a procedure, and cannot be called").into();
    }
    let expected = EXPECTED.iter().find(|(_, names)| names.split(' ').any(|other| other == name));
    let expected = expected.map_or("one value", |(expected, _)| expected);
    format!("`{name}` expects {expected}, but was given {}", listed(arguments)).into()
}

fn listed(values: &[&Term]) -> String {
    match values {
        [] => "nothing".to_owned(),
        [value] => value.brief(),
        [first, second] => format!("{} and {}", first.brief(), second.brief()),
        [first, others @ ..] if others.len() < 8 => {
            format!("{}, {}", first.brief(), listed(others))
        }
        _ => format!("{} values", values.len()),
    }
}

/// The fault of `(error message irritant ...)`, or of Racket's `(error 'name message irritant ...)`.
pub(super) fn raised(effects: &mut Effects, first: &Term, others: &[&Term]) -> Result<(), Fault> {
    let mut message = text::show(effects, first, Style::Display)?;
    let named = symbol(first).is_some() && !others.is_empty();
    message += if named { ":" } else { "" };
    for (index, value) in others.iter().enumerate() {
        let style = if named && index == 0 { Style::Display } else { Style::Write };
        effects.reserve(message.len())?;
        message.push(' ');
        message += &text::show(effects, value, style)?;
    }
    Err(message.into())
}

//! The messages of a Scheme program that goes wrong, and the features that are left out.

use super::value::formals;
use crate::{Fault, Term};
use std::borrow::Borrow;

/// The features that are left out, and their names. A `*` stands for any text.
const LEFT_OUT: &[(&str, &str)] = &[
    (
        "bytevectors",
        "*bytevector* utf8->string string->utf8 bytes bytes? bytes-* make-bytes *->bytes*",
    ),
    (
        "input or ports",
        "read read-* peek-* open-* close-* *-port *-port? *-ready? port? port-* *-file",
    ),
    (
        "input or ports",
        "with-output-* with-input-* call-with-output-* call-with-input-* get-output-*",
    ),
    ("input or ports", "eof eof-object* file-* write-u8 write-bytes eprintf fprintf create-dir"),
    ("complex numbers", "make-rectangular make-polar conjugate"),
    ("`eval`", "eval *-environment environment make-base-namespace *namespace*"),
    (
        "images",
        "circle rectangle triangle ellipse star line text text/font polygon regular-polygon",
    ),
    (
        "images",
        "*-triangle rhombus radial-star add-line scene+* empty-scene empty-image bitmap bitmap/*",
    ),
    ("images", "image? image=? image-* place-image* overlay* underlay* above above/align beside*"),
    ("images", "rotate scale scale/xy crop frame flip-* make-color color-* paint einstein"),
    ("images", "big-bang animate run-movie key=? mouse=? universe draw-* clear-solid-* start stop"),
    ("regular expressions", "regexp regexp? regexp-* pregexp"),
    ("classes, contracts or threads", "class new send define/contract thread sleep make-semaphore"),
    (
        "macros beyond `syntax-rules`",
        "define-macro defmacro syntax-case syntax-parse *-macro-transformer",
    ),
    (
        "way to load a file but a top-level form with the file's name in it",
        "load include require provide",
    ),
    ("way to end a program early", "exit emergency-exit"),
    ("libraries of its own", "define-library library module"),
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

/// Why a value that is no procedure of the library cannot be called with so many arguments.
pub(super) fn bad_call(callee: &Term, count: usize) -> String {
    let name = callee.brief();
    let Some(formals) = formals(callee) else {
        return format!("{name} is not a procedure, and cannot be called");
    };
    let least = if formals.tail().is_some() { "at least " } else { "" };
    format!("`{name}` expects {least}{}, but was given {count}", arguments(formals.items().len()))
}

pub(super) fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}

pub(super) fn listed(values: &[impl Borrow<Term>]) -> String {
    if values.len() > 8 {
        return format!("{} values", values.len());
    }
    in_words(values.iter().map(|value| value.borrow().brief()).collect())
}

/// `a, b and c`.
pub(super) fn in_words(mut parts: Vec<String>) -> String {
    match parts.pop() {
        None => "nothing".to_owned(),
        Some(last) if parts.is_empty() => last,
        Some(last) => format!("{} and {last}", parts.join(", ")),
    }
}

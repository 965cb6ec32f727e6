//! Judgments, types through sugars, stand-alone rules, LaTeX and random testing.

mod judgments;
mod kinds;
mod pages;
mod planted;
mod random;
mod typed;

use resugar::{Halt, Language, Program, RuleKind, TypeError};

#[track_caller]
fn parse<L: Language>(source: &str) -> Program {
    L::parse(source).unwrap_or_else(|error| panic!("{source}\n{error}"))
}

#[track_caller]
fn assert_types<L: Language>(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let found = parse::<L>(source).type_of().unwrap_or_else(|halt| panic!("{source}\n{halt}"));
        assert_eq!(found.to_string(), *expected, "{source}");
    }
}

#[track_caller]
fn error<L: Language>(source: &str) -> TypeError {
    match parse::<L>(source).type_of() {
        Err(Halt::IllTyped(error)) => *error,
        other => panic!("{source} gives {other:?}"),
    }
}

/// Each source marks the term at fault with `«` and `»`.
#[track_caller]
fn assert_errors<L: Language>(cases: &[(&str, &str)]) {
    for (marked, message) in cases {
        let (start, end) = (marked.find('«').unwrap(), marked.find('»').unwrap() - '«'.len_utf8());
        let error = error::<L>(&marked.replace(['«', '»'], ""));
        assert_eq!(
            (error.place.unwrap().span(), &*error.message),
            (start..end, *message),
            "{marked}"
        );
    }
}

fn typing_rules<L: Language>(sugar: &str) -> Vec<String> {
    let rules =
        L::rules().into_iter().filter(|it| it.sugar() == sugar && it.kind() == RuleKind::Typing);
    rules.map(|rule| rule.to_string()).collect()
}

//! Textbook programs. Each `programs/NAME.out` is what `racket -f NAME.scm` prints, with Racket 8.7.

use crate::{output, parse, words};
use resugar::{Language, Scheme};
use std::fs;

/// Each program's text and expected output.
fn programs() -> Vec<(String, String)> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/languages/programs");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "scm"))
        .map(|path| [&path, &path.with_extension("out")].map(|it| fs::read_to_string(it).unwrap()))
        .map(|[source, expected]| (source, expected.replace("\r\n", "\n")))
        .collect();
    assert!(programs.len() >= 12);
    programs
}

#[test]
fn programs_print_what_racket_prints() {
    for (source, expected) in programs() {
        assert_eq!(output(&parse::<Scheme>(&source)), expected, "{source}");
    }
}

#[test]
fn a_printed_desugaring_is_core_scheme_with_the_same_output() {
    for (source, expected) in programs() {
        let text = parse::<Scheme>(&source).desugar().unwrap().to_string();
        let mut trace = Scheme::parse(&text).unwrap().trace();
        let mut output = Vec::new();
        trace.finish(&mut output).unwrap_or_else(|halt| panic!("{text}\n{halt}"));
        assert_eq!(String::from_utf8(output).unwrap(), expected, "{text}");
        assert_eq!(trace.stats().expansions, 0, "{text}");
    }
}

#[test]
fn a_trace_shows_no_core_form_or_helper_that_the_program_lacks() {
    for (source, _) in programs() {
        let is_written = |word: &str| {
            words(&source).any(|it| it == word) || word == "lambda" && source.contains("(define ((")
        };
        // A body with definitions shows as a `begin`.
        let foreign: Vec<_> =
            ["lambda", "set!"].into_iter().filter(|word| !is_written(word)).collect();
        // Some terms hold closures within closures, and are very long.
        let mut length = 0;
        let lines = parse::<Scheme>(&source).trace().map(|step| step.unwrap().to_string());
        for line in lines {
            length += line.len();
            if length > 100_000 {
                break;
            }
            let leaks = |word: &str| {
                word.strip_prefix('%').is_some_and(|name| !is_written(name))
                    || foreign.contains(&word)
            };
            assert!(!words(&line).any(leaks), "{line}");
        }
    }
}

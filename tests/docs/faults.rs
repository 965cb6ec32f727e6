//! Compiles the examples in the manual's tables of errors and warnings.
//!
//! Such a table's first heading is `error` or `warning`, and its second is "in MACRO" or "in MACRO over LANGUAGE".
//! A row has a part of the message, unless that is the one above, and the body of the macro.

use crate::page::Page;
use crate::scratch;
use serde_json::Value;

/// Each message of this level, with the invocation that should give it.
fn examples(level: &str) -> Vec<(String, String)> {
    let mut examples: Vec<(String, String)> = Vec::new();
    for table in Page::all().iter().flat_map(Page::tables).filter(|table| table[0][0] == level) {
        let heading = table[0][1].replace('`', "");
        let Some(heading) = heading.strip_prefix("in ") else { continue };
        let (name, parent) = heading.split_once(" over ").unwrap_or((heading, "Lambda"));
        for row in &table[1..] {
            let above = || examples.last().unwrap().0.clone();
            let message = if row[0].is_empty() { above() } else { row[0].clone() };
            let body = row[1].trim_matches('`');
            let source =
                format!("resugar::{name} {{ pub struct L extends resugar::{parent}; {body} }}");
            examples.push((message, source));
        }
    }
    examples
}

/// One crate takes them all, a line each. Warnings need their own, since an error keeps rustc from them.
fn check(level: &str) {
    let examples = examples(level);
    assert!(!examples.is_empty(), "no table of {level}s was found");
    let module =
        |(index, (_, source)): (usize, &(String, String))| format!("mod m{index} {{ {source} }}\n");
    let source = String::from_iter(examples.iter().enumerate().map(module)) + "fn main() {}";
    let done = scratch::build(&format!("{level}s"), &source, &["--message-format=json"]);
    let reports = serde_json::Deserializer::from_slice(&done.stdout).into_iter::<Value>();
    let reports = Vec::from_iter(reports.map(|report| report.unwrap()["message"].take()));
    let mut faults = Vec::new();
    for (index, (message, source)) in examples.iter().enumerate() {
        let own = reports
            .iter()
            .filter(|it| it["level"] == level && it["spans"][0]["line_start"] == index + 1);
        let own = Vec::from_iter(own.filter_map(|report| report["message"].as_str()));
        if !own.first().is_some_and(|first| first.contains(message)) {
            faults.push(format!("{source}\n-- shows {message:?}\n-- gives {own:#?}"));
        }
    }
    assert!(
        faults.is_empty(),
        "\n{}\n{}",
        faults.join("\n"),
        String::from_utf8_lossy(&done.stderr)
    );
}

#[test]
fn every_example_of_an_error_gives_that_error_first() {
    check("error");
}

#[test]
fn every_example_of_a_warning_gives_that_warning_first() {
    check("warning");
}

//! The cases of `scheme.json` and `ibex.json`. Scheme's outputs are those of Racket 8.7.

use crate::{run, surface, words};
use resugar::{Halt, Ibex, Language, Limits, Scheme};
use serde_json::Value;

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap()).collect()
}

fn check<L: Language>(case: &Value) {
    let source = case["program"].as_str().unwrap();
    let mut limits = Limits::default();
    limits.steps = case["steps"].as_u64().unwrap_or(limits.steps);
    let program = L::parse_with(source, limits);
    let (end, output, error) = match program.as_ref().map(run) {
        Ok((output, Ok(value))) if value.is_void() => ("value", output, String::new()),
        Ok((output, Ok(value))) => ("value", format!("{output}{value}\n"), String::new()),
        Ok((output, Err(Halt::Limit(limit)))) => ("limit", output, limit.to_string()),
        Ok((output, Err(halt))) => ("stuck", output, halt.to_string()),
        Err(error) => ("unreadable", String::new(), error.to_string()),
    };
    assert_eq!(end, case["end"], "{source}\n{error}");
    if let Some(expected) = case["output"].as_str() {
        assert_eq!(output, expected, "{source}");
    }
    assert!(texts(&case["error"]).iter().all(|word| error.contains(word)), "{source}\n{error}");

    let Ok(program) = program else { return };
    if let Some(expected) = case["desugared"].as_str() {
        assert_eq!(program.desugar().unwrap().to_string(), expected);
    }
    if case["surface"].is_array() {
        assert_eq!(surface(&program), texts(&case["surface"]));
    }
    if case["in_order"].is_array() {
        let (lines, never) = (surface(&program), texts(&case["never"]));
        let mut later = lines.iter();
        for expected in texts(&case["in_order"]) {
            assert!(later.any(|line| line == expected), "no {expected} in {lines:#?}");
        }
        assert!(!words(&lines.join(" ")).any(|word| never.contains(&word)), "{lines:#?}");
    }
}

fn check_all<L: Language>(json: &str) {
    serde_json::from_str::<Vec<Value>>(json).unwrap().iter().for_each(check::<L>);
}

#[test]
fn scheme_gives_the_expected_outputs_traces_and_desugarings() {
    check_all::<Scheme>(include_str!("scheme.json"));
}

#[test]
fn ibex_gives_the_expected_outputs_traces_and_desugarings() {
    check_all::<Ibex>(include_str!("ibex.json"));
}

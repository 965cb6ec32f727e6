//! IBEX's primitives and sugars.

use crate::{parse, surface};
use resugar::Ibex;

#[track_caller]
fn assert_values(operation: &str, operands: &[&str], expected: &str) {
    let value = |operands| parse::<Ibex>(&format!("({operation} {operands})")).run().unwrap();
    let values: Vec<_> = operands.iter().map(|operands| value(operands).to_string()).collect();
    assert_eq!(values.join(" "), expected, "{operation}");
}

#[test]
fn integer_primitives_compute_and_compare() {
    for (operation, expected) in [
        ("div", "-3 1 3"),
        ("mod", "-1 0 1"),
        ("<", "true false false"),
        ("<=", "true true false"),
        ("=", "false true false"),
        ("!=", "true false true"),
        (">=", "false true true"),
        (">", "false false true"),
    ] {
        assert_values(operation, &["-7 2", "2 2", "7 2"], expected);
    }
    assert_values("*", &["4294967296 4294967296"], "18446744073709551616");
}

#[test]
fn connectives_follow_their_truth_tables() {
    for (operation, expected) in [
        ("band", "false false false true"),
        ("scand", "false false false true"),
        ("bor", "false true true true"),
        ("scor", "false true true true"),
        ("bool=?", "true false false true"),
    ] {
        assert_values(
            operation,
            &["false false", "false true", "true false", "true true"],
            expected,
        );
    }
    assert_values("not", &["false", "true"], "true false");
}

#[test]
fn choose_evaluates_one_branch() {
    let operands =
        ["5 1 (div 1 0) (div 1 0)", "0 (div 1 0) 2 (div 1 0)", "-5 (div 1 0) (div 1 0) 3"];
    assert_values("choose", &operands, "1 2 3");
}

#[test]
fn bindseq_binds_one_variable_at_a_time() {
    let lines = [
        "(bindseq ((a (+ 1 2)) (a (* a a))) a)",
        "(bindseq ((a 3) (a (* a a))) a)",
        "(bindseq ((a (* 3 3))) a)",
        "(bindseq ((a 9)) a)",
        "(bindseq () 9)",
        "9",
    ];
    assert_eq!(surface(&parse::<Ibex>(lines[0])), lines);
}

//! Scheme's traces read like a student's stepper.

use crate::{parse, surface};
use resugar::Scheme;

/// Checks the trace of `lines[0]` after the definitions.
#[track_caller]
fn assert_trace(definitions: &str, lines: &[&str]) {
    assert_eq!(surface(&parse::<Scheme>(&format!("{definitions} {}", lines[0]))), lines);
}

#[test]
fn top_level_forms_are_traced_one_after_another() {
    assert_eq!(
        surface(&parse::<Scheme>("(define (f) 1) (define x (+ 1 2)) (f) x")),
        ["(define x (+ 1 2))", "(define x 3)", "(f)", "1", "x", "3"]
    );
}

#[test]
fn the_steps_of_an_inner_definition_are_shown() {
    assert_trace(
        "",
        &[
            "(let () (define (double n) (* 2 n)) (define a (double 3)) (- a))",
            "(begin #<void> (define a (* 2 3)) (- a))",
            "(begin #<void> (define a 6) (- a))",
            "(- a)",
            "(- 6)",
            "-6",
        ],
    );
}

#[test]
fn a_function_that_follows_another_definition_keeps_its_text() {
    let lines = surface(&parse::<Scheme>("(let () (define a (- 1)) (define (g y) (+ y a)) (g 1))"));
    assert_eq!(lines[1], "(begin (define a -1) (define (g y) (+ y a)) (g 1))");
    assert_eq!(lines.last().unwrap(), "0");
}

#[test]
fn a_begin_that_starts_with_a_definition_is_a_body() {
    let source = "(define x 1) (define (f) (begin (define x 2) x)) (list (f) x)";
    assert_eq!(surface(&parse::<Scheme>(source)).last().unwrap(), "(list 2 1)");
}

#[test]
fn a_lambda_of_several_forms_prints_as_written() {
    assert_trace(
        "",
        &[
            "((lambda (x) (newline) x) (+ 1 2))",
            "((lambda (x) (newline) x) 3)",
            "(let () (newline) 3)",
            "(let () #<void> 3)",
            "3",
        ],
    );
}

#[test]
fn a_closure_that_a_sugar_made_hides_no_step() {
    assert_trace(
        "(define ((add n) m) (+ n m))",
        &[
            "((add 1) (* 2 3))",
            "((lambda (m) (+ 1 m)) (* 2 3))",
            "((lambda (m) (+ 1 m)) 6)",
            "(+ 1 6)",
            "7",
        ],
    );
}

#[test]
fn a_do_shows_its_turns_even_if_a_variable_has_no_step() {
    assert_trace(
        "",
        &[
            "(do ((k 5)) ((> k 0) k))",
            "(do ((k 5 k)) ((> k 0) k))",
            "(let loop ((k 5)) (cond ((> k 0) k) (else (loop k))))",
            "(loop 5)",
            "(cond ((> 5 0) 5) (else (loop 5)))",
            "(cond (#t 5) (else (loop 5)))",
            "5",
        ],
    );
}

#[test]
fn case_tries_its_clauses_in_turn() {
    assert_trace(
        "",
        &[
            "(case (+ 1 1) ((1) 0) ((2 3) (- 4)))",
            "(case 2 ((1) 0) ((2 3) (- 4)))",
            "(case 2 ((2 3) (- 4)))",
            "(- 4)",
            "-4",
        ],
    );
}

#[test]
fn a_quasiquotation_steps_inside_its_unquotes() {
    let lines = surface(&parse::<Scheme>("`(1 ,(+ 1 1) () (a ,@(list (- 3))))"));
    assert_eq!(lines[2], "(quasiquote (1 (unquote 2) () (a (unquote-splicing (list -3)))))");
    assert_eq!(lines.last().unwrap(), "(list 1 2 (list) (list (quote a) -3))");
}

#[test]
fn map_lays_out_its_calls() {
    assert_trace(
        "",
        &[
            "(map - (quote (1 2)))",
            "(map - (list 1 2))",
            "(list (- 1) (- 2))",
            "(list -1 (- 2))",
            "(list -1 -2)",
        ],
    );
}

#[test]
fn a_step_tells_what_it_assigned_and_printed() {
    let trace = parse::<Scheme>("(let ((x 1)) (set! x 2) (display x))").trace();
    let effects = trace
        .map(Result::unwrap)
        .map(|step| format!("{step} {:?} {}", step.changes(), step.output()));
    assert_eq!(
        effects.skip(2).collect::<Vec<_>>(),
        [
            "(let () #<void> (display x)) [(x, 2)] ",
            "(display x) [] ",
            "(display 2) [] ",
            "#<void> [] 2"
        ]
    );
}

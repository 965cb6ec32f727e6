//! Generated Scheme programs with assignment, output and continuations. Their few names collide
//! with each other, with the templates' own variables and with the primitives that templates use.

use crate::{parse, run};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use resugar::{EmulationError, Halt, Limits, Scheme};
use std::cell::Cell;

const NAMES: &[&str] = &["x", "key", "loop", "list", "void"];

/// Each `E` becomes an expression, and `X` and `Y` each one name throughout.
/// Most of these give a number when their parts do, so that most programs run to their end.
const SHAPES: &[&str] = &[
    "(+ E E)",
    "(begin (set! X E) E)",
    "(let ((X E)) (display X) X)",
    "(let ((X E) (Y E)) (set! Y E) (- X Y))",
    "(let* ((X E) (X E) (Y E)) E)",
    "(letrec ((f (lambda (X) (if (< X 1) E (f (- X 2))))) (Y 1)) (f 3))",
    "(letrec* ((X 2) (Y (+ X 1))) E E)",
    "(let f ((X 2) (Y E)) (if (< X 1) Y (f (- X 1) E)))",
    "(let () (define (f X) E) (write 'f) (define g E) (define (h . all) g) (f (h 1)))",
    "(let () (define (f) (g E)) (define (g X) E) (f))",
    "(begin (define g E) (set! X g) E)",
    "((lambda (X . all) (display all) E) E E)",
    "(do ((i 0 (+ i 1)) (X E) (Y 0 E)) ((= i 2) Y) (set! X E))",
    "(or (and (< E E) E) (and #f E) E)",
    "(cond ((< E 2) E E) ((= E 1) => (lambda (X) 7)) ((= 0 1)) (else E))",
    "(case E ((0 1) E) ((x 2) => -) (else E))",
    "(begin (when (< E 2) (display 'w) E) (unless (< E 2) E) (if (< E 1) (newline)) E)",
    "(begin (write `(X ,E (,@'(Y 1) `(,X ,,E)) . ,E)) E)",
    "(call/cc (lambda (k) (+ E (if (< E 2) 1 (k E)))))",
    "(let ((k #f) (n 0)) (+ (call/cc (lambda (c) (set! k c) E)) (if (< n 1) (begin (set! n 1) (k E)) 0)))",
];

fn expression() -> impl Strategy<Value = String> {
    let leaf =
        prop_oneof![select(NAMES).prop_map(String::from), (0..4u8).prop_map(|n| n.to_string())];
    leaf.prop_recursive(2, 12, 3, |inner| {
        let names = proptest::sample::subsequence(NAMES, 2).prop_shuffle();
        (select(SHAPES), names, proptest::collection::vec(inner, 6)).prop_map(fill)
    })
}

fn fill((shape, names, parts): (&str, Vec<&str>, Vec<String>)) -> String {
    let shape = shape.replace('X', names[0]).replace('Y', names[1]);
    parts.iter().fold(shape, |text, part| text.replacen('E', part, 1))
}

fn program() -> impl Strategy<Value = String> {
    let definitions = NAMES.iter().enumerate().map(|(n, name)| format!("(define {name} {n})"));
    let (definitions, names) = (definitions.collect::<String>(), NAMES.join(" "));
    (any::<bool>(), expression(), expression()).prop_map(move |(global, a, b)| {
        let body = format!("{definitions} (display {a}) (display {b}) (display (+ {names}))");
        if global { body } else { format!("(let () {body})") }
    })
}

#[test]
fn sugars_emulate_their_desugaring_with_assignment_and_output() {
    let config =
        Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() };
    let (cases, values) = (config.cases / 4, Cell::new(0));
    let mut limits = Limits::default();
    limits.steps = 2000;
    let check = |source: String| {
        let program = parse::<Scheme>(&source).with_limits(limits);
        match program.check_emulation() {
            Ok(_) => {}
            Err(EmulationError::Limit(_)) => return Ok(()),
            Err(error) => prop_assert!(false, "{error}"),
        }
        let (output, end) = run(&program);
        let (core_output, core_end) =
            run(&parse::<Scheme>(&program.desugar().unwrap().to_string()));
        prop_assert_eq!(output, core_output);
        prop_assert_eq!(matches!(end, Err(Halt::Stuck(_))), core_end.is_err());
        values.set(values.get() + u32::from(end.is_ok()));
        Ok(())
    };
    TestRunner::new(Config { cases, ..config }).run(&program(), check).unwrap();
    assert!(values.get() > cases / 2, "only {} of {cases} programs ran to a value", values.get());
}

//! Nothing overflows the stack of a test's thread, however deep or long a program is.

use resugar::{Language, Paper, Program};

const DEPTH: usize = 100_000;

fn nested(open: &str, middle: &str, close: &str) -> Program {
    Paper::parse(&format!("{}{middle}{}", open.repeat(DEPTH), close.repeat(DEPTH))).unwrap()
}

fn value(program: &Program) -> String {
    program.run().unwrap().to_string()
}

#[test]
fn a_deep_program_is_read_printed_compared_desugared_and_run() {
    let program = nested("(And ", "#t", " #t)");
    assert_eq!(program.to_string().len(), DEPTH * 9 + 2);
    assert!(program.desugar().unwrap().is_equivalent(&nested("(if ", "#t", " #t #f)")));
    assert_eq!(value(&program), "#t");
}

#[test]
fn substitution_reaches_the_bottom_of_a_deep_term() {
    let source = format!("(let (x 1) {}x{})", "(+ 1 ".repeat(DEPTH), ")".repeat(DEPTH));
    assert_eq!(value(&Paper::parse(&source).unwrap()), "100001");
}

#[test]
fn a_deep_value_is_compared_and_dropped() {
    let list = format!("{}{}", "(list ".repeat(DEPTH), ")".repeat(DEPTH));
    assert_eq!(value(&Paper::parse(&format!("(equal? {list} {list})")).unwrap()), "#t");
}

#[test]
fn evaluation_goes_a_million_frames_deep() {
    let count = "(λ (f) (λ (n) (if (= n 0) 0 (+ 1 (+ 1 (+ 1 (+ 1 ((f f) (- n 1)))))))))";
    assert_eq!(value(&Paper::parse(&format!("(({count} {count}) 250000)")).unwrap()), "1000000");
}

#[test]
fn a_recursive_sugar_takes_any_number_of_arguments() {
    let sum = Paper::parse(&format!("(Sum{})", " (+ 1 1)".repeat(DEPTH))).unwrap();
    assert_eq!(value(&sum), "200000");
    let bindings = Paper::parse(&format!("(Let* ((x 0){}) x)", " (x (+ x 1))".repeat(DEPTH)));
    assert_eq!(value(&bindings.unwrap()), "100000");
}

resugar::sugar! {
    struct Pairs;
    (Pairs) => 0;
    (Pairs (t1 t2) more ...) => (+ t1 t2 (Pairs more ...));
}

#[test]
fn a_step_is_found_through_a_long_recursion() {
    let program = Pairs::parse(&format!("(Pairs{} (1 (+ 1 1)))", " (1 1)".repeat(DEPTH))).unwrap();
    assert_eq!(program.step().unwrap().unwrap().path(), [DEPTH + 1, 1]);
}

//! Ways through a long run.

use resugar::{Language, Paper, Scheme, Show, Trace};

const FIB: &str = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))";

fn lines(trace: Trace) -> Vec<String> {
    trace.map(|step| step.unwrap().to_string()).collect()
}

fn scheme(program: &str) -> Trace {
    Scheme::parse(program).unwrap().trace()
}

#[test]
fn a_call_is_one_step_once_its_arguments_are_ready() {
    let trace = scheme(&format!("{FIB} (list (fib (+ 5 5)) (fib 1))")).over("fib");
    let wanted = ["(list (fib (+ 5 5)) (fib 1))", "(list (fib 10) (fib 1))", "(list 55 (fib 1))"];
    assert_eq!(lines(trace), [&wanted[..], &["(list 55 1)"]].concat());
}

#[test]
fn a_sugar_is_one_step_in_the_mixed_sequence_too() {
    let trace = Paper::parse("(+ 1 (Fib 8))").unwrap().trace().show(Show::Mixed).over("Fib");
    assert_eq!(lines(trace).len(), 3);
}

#[test]
fn a_call_ends_when_its_result_is_a_value_in_all_its_parts() {
    let trace = scheme("(define (f x) (list (+ x 1) (+ x 2))) (car (f 1))").over("f");
    assert_eq!(lines(trace), ["(car (f 1))", "(car (list 2 3))", "2"]);
}

#[test]
fn a_jump_out_of_a_call_ends_it() {
    let program = "(define (f k) (k 1)) (+ (call/cc (lambda (k) (f k))) (* 2 3))";
    assert_eq!(
        lines(scheme(program).over("f"))[2..],
        ["(+ (f k) (* 2 3))", "(+ 1 (* 2 3))", "(+ 1 6)", "7"]
    );
}

#[test]
fn the_effects_of_a_call_come_with_its_value() {
    let program = "(define x 0) (define (f) (display 1) (set! x 5) (display 2) 3) (+ (f) 1)";
    let step = scheme(program).over("f").nth(1).unwrap().unwrap();
    assert_eq!((&*step.to_string(), step.output(), step.changes().len()), ("(+ 3 1)", "12", 1));
}

#[test]
fn a_late_start_goes_into_its_call_and_over_the_inner_ones() {
    let lines = lines(scheme(&format!("{FIB} (+ 1 2) (- (fib (* 2 5)))")).from("fib").over("fib"));
    assert_eq!(lines[0], "(- (fib 10))");
    assert_eq!(lines[4..6], ["(- (+ (fib 9) (fib (- 10 2))))", "(- (+ 34 (fib (- 10 2))))"]);
}

#[test]
fn a_call_that_never_comes_gives_no_step() {
    assert_eq!(lines(scheme(&format!("{FIB} (+ 1 2)")).from("fib")), [""; 0]);
}

#[test]
fn a_trace_starts_at_a_form_or_a_primitive() {
    let program = format!("{FIB} (define (f n) (if (> n 9) (abs n) (f (+ n (fib 5))))) (- (f 0))");
    assert_eq!(lines(scheme(&program).from("abs")), ["(- (abs 10))", "(- 10)", "-10"]);
    let program = "(define (f n) (cond ((< n 9) (f (+ n 1))) (else (if n 1 2)))) (- (f 0))";
    assert_eq!(lines(scheme(program).from("if")), ["(- (if 9 1 2))", "(- 1)", "-1"]);
}

#[test]
fn the_forms_of_a_template_count_only_for_a_trace_that_shows_them() {
    let trace = || Paper::parse("(if (Or #f #t) 1 2)").unwrap().trace().from("if");
    assert_eq!(lines(trace()), ["(if #t 1 2)", "1"]);
    assert_eq!(lines(trace().show(Show::Mixed))[0], "(if (if #f #t #t) 1 2)");
}

#[test]
fn the_step_over_a_call_is_where_the_call_was() {
    let program = "(define (up n) (if (= n 0) 0 (cons n (up (- n 1))))) (car (up 9))";
    let step = scheme(program).over("up").nth(1).unwrap().unwrap();
    assert_eq!((step.path(), step.rule()), (vec![1], Some("if")));
}

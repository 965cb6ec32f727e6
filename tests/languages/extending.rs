//! Sugars that a user adds to Scheme.

use crate::{output, parse, surface};

resugar::sugar! {
    struct Imperative extends resugar::Scheme;

    (inc! x) => (set! x (+ x 1));
    (swap! a b) => (let ((old a)) (set! a b) (set! b old));
    (while test body ...) => (let again () (when test body ... (again)));
    (for x (low high) body ...)
        => (let ((end high)) (do ((x low (+ x 1))) ((>= x end)) body ...));
    (twice t) => (begin t t);
    (then t1 t2) => (begin t1 t2);
    (implies t1 t2) => (or (not t1) t2);
}

#[test]
fn added_sugars_assign_and_loop() {
    let source = "
        (define (fibonacci n)
          (let ((a 0) (b 1) (i 0))
            (while (< i n) (swap! a b) (set! b (+ a b)) (inc! i))
            a))
        (for n (5 9) (display (list (fibonacci n))))";
    assert_eq!(output(&parse::<Imperative>(source)), "(5)(8)(13)(21)");
}

#[test]
fn added_sugars_capture_no_name_of_the_program() {
    let source = "
        (define old 1) (define again 2) (define (+ a b) (- a b))
        (swap! old again)
        (while (< again 3) (inc! again))
        (display (list old again))";
    let program = parse::<Imperative>(source);
    assert_eq!(output(&program), "(2 3)");
    assert_eq!(output(&parse::<resugar::Scheme>(&program.desugar().unwrap().to_string())), "(2 3)");
}

#[test]
fn an_added_sugar_stays_while_its_arguments_step() {
    assert_eq!(
        surface(&parse::<Imperative>("(implies (< 1 (+ 1 1)) 'yes)")),
        [
            "(implies (< 1 (+ 1 1)) (quote yes))",
            "(implies (< 1 2) (quote yes))",
            "(implies #t (quote yes))",
            "(or (not #t) (quote yes))",
            "(or #f (quote yes))",
            "(quote yes)",
        ]
    );
}

#[test]
fn an_assignment_by_an_added_sugar_is_reported_and_its_set_is_not_seen() {
    let trace = parse::<Imperative>("(define n 1) (begin (inc! n) n)").trace();
    let steps: Vec<_> = trace.map(Result::unwrap).collect();
    let lines: Vec<_> = steps.iter().map(ToString::to_string).collect();
    assert_eq!(lines, ["(begin (inc! n) n)", "(begin #<void> n)", "n", "2"]);
    assert_eq!(format!("{:?}", steps[1].changes()), "[(n, 2)]");
}

#[test]
fn the_begin_of_an_added_sugar_is_not_seen() {
    assert_eq!(
        surface(&parse::<Imperative>("(then (+ 1 2) (twice (+ 3 4)))")),
        [
            "(then (+ 1 2) (twice (+ 3 4)))",
            "(then 3 (twice (+ 3 4)))",
            "(twice (+ 3 4))",
            "(+ 3 4)",
            "7"
        ]
    );
}

#[test]
fn a_variable_of_an_inherited_template_gives_way_to_a_new_sugar() {
    use resugar::Language;
    resugar::sugar! {
        struct Looping extends resugar::Scheme;
        (loop t) => (list t);
    }
    let core =
        Looping::parse("(do ((i 0 (+ i 1))) ((= i 1) (loop i)))").unwrap().desugar().unwrap();
    assert_eq!(Looping::parse(&core.to_string()).unwrap().run().unwrap().to_string(), "(list 1)");
}

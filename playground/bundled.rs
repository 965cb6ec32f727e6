//! The playground of the bundled languages, and its examples.

use resugar::playground::{Example, Playground};
use resugar::{Ibex, Lambda, Paper, Scheme, Typed};

fn main() -> std::process::ExitCode {
    Playground::new("resugar")
        .language::<Lambda>("lambda", lambda())
        .language::<Paper>("paper", paper())
        .language::<Scheme>("scheme", scheme())
        .language::<Ibex>("ibex", ibex())
        .language::<Typed>("typed", typed())
        .main()
}

fn lambda() -> Vec<Example> {
    vec![
        Example::new("And and Or", "(And (Or #t #f) (And #f #t))")
            .sugars("(And t1 t2) => (if t1 t2 #f);\n(Or t1 t2) => (if t1 #t t2);"),
        Example::new("Hygiene", "(let (x 10) (Add (+ 1 2) x))").sugars(
            "// This x cannot capture the program's.\n(Add t1 t2) => (let (x t1) (+ x t2));",
        ),
        Example::new("Inferred scope", "(Let x (+ 1 2) (Let y (* x x) (+ x y)))")
            .sugars("(Let x t1 t2) => ((λ (x) t2) t1);"),
        Example::new("Any number of arguments", "(Sum (* 2 3) (- 9 5) (* 4 8))")
            .sugars("(Sum) => 0;\n(Sum t1 t2 ...) => (+ t1 (Sum t2 ...));"),
    ]
}

fn paper() -> Vec<Example> {
    vec![
        Example::new("Map", "(Map (λ (x) (* x x)) (list 1 2 3))"),
        Example::new("Odd and Even", "(Odd 5)"),
        Example::new("Combinators", "(S (K (S I)) K 3 (λ (x) (* x x)))"),
        Example::new("A sugar over sugars", "(Implies (Or #f #t) (And #t #f))")
            .sugars("(Implies t1 t2) => (Or (Not t1) t2);"),
    ]
}

fn scheme() -> Vec<Example> {
    vec![
        Example::new("Factorial", include_str!("programs/factorial.scm")),
        Example::new("A counter", include_str!("programs/counter.scm")),
        Example::new("A macro", include_str!("../examples/my-or.scm").trim_end()),
        Example::new("A continuation", "(+ 1 (call/cc (lambda (return) (* 2 (return 3)))))"),
    ]
}

fn ibex() -> Vec<Example> {
    vec![
        Example::new("choose", "((program (x) (choose (- x 10) (* x x) (* x 2) (+ x 1)))\n 15)"),
        Example::new("bindseq", "(bindseq ((a 3) (b (* a a)))\n  (scand (< a b) (< b 10)))"),
    ]
}

fn typed() -> Vec<Example> {
    vec![
        Example::new("A derived typing rule", "(Unless (< 2 1) (+ 1 2) 0)")
            .sugars("(Unless t1 t2 t3) => (if t1 t3 t2);"),
        Example::new("For", "(For (x (cons 1 (cons 2 (nil Int)))) (< x 2))"),
        Example::new("A type error", "(Let* ((x 1) (y (+ x 1)))\n  (And (< x y) y))"),
    ]
}

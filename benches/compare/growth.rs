//! What ten times the input costs.

use crate::{best, map, numbers, resugar};

/// Its name, the larger size, the command, and the program of a size.
type Workload = (&'static str, usize, &'static [&'static str], fn(usize) -> String);

const RUN: &[&str] = &["run"];
const SCHEME: &[&str] = &["run", "--lang", "scheme"];

const WORKLOADS: [Workload; 19] = [
    ("`Odd`", 1_000_000, RUN, |n| format!("(Odd {n})")),
    ("`Map`", 100_000, RUN, map),
    ("`Filter`", 100_000, RUN, |n| {
        format!("(first (Filter (λ (x) (> x 5)) (list{})))", numbers(n))
    }),
    ("`And`, nested", 90_000, RUN, |n| format!("{}#t{}", "(And ".repeat(n), " #t)".repeat(n))),
    ("`All`", 300_000, RUN, |n| format!("(All{})", " (< 1 2)".repeat(n))),
    ("`Sum`", 100_000, RUN, |n| format!("(Sum{})", " (+ 1 1)".repeat(n))),
    ("`Let*`", 100_000, RUN, |n| format!("(Let* ((x 0){}) x)", " (x (+ x 1))".repeat(n))),
    ("a Scheme loop over a list", 100_000, SCHEME, |n| {
        let body = "(if (null? l) sum (loop (cdr l) (+ sum (car l))))";
        format!("(let loop ((l (list{})) (sum 0)) {body})", numbers(n))
    }),
    ("printing the trace of `Odd`", 200_000, &["trace", "--format", "plain"], |n| {
        format!("(Odd {n})")
    }),
    ("a core `let` of many variables", 100_000, RUN, |n| {
        format!(
            "(let ({}) x0)",
            (0..n).map(|index| format!("(x{index} (+ 1 1))")).collect::<String>()
        )
    }),
    ("a Scheme body of many forms", 100_000, SCHEME, |n| {
        format!("((lambda (){}))", " (+ 1 1)".repeat(n))
    }),
    ("one of many definitions", 100_000, SCHEME, |n| {
        let definitions: String =
            (0..n).map(|index| format!("(define x{index} (+ 1 1))")).collect();
        format!("((lambda () {definitions} x0))")
    }),
    ("a quasiquoted list of many unquotes", 100_000, SCHEME, |n| {
        format!("(car `({}))", " ,(+ 1 1)".repeat(n))
    }),
    ("a Scheme `let*`", 100_000, SCHEME, |n| {
        format!("(let* ((x 0){}) x)", " (x (+ x 1))".repeat(n))
    }),
    ("a `cond` of many bare tests", 100_000, SCHEME, |n| {
        format!("(cond{} (else 0))", " ((= 0 1))".repeat(n))
    }),
    ("a macro that evaluates pairs in place", 100_000, SCHEME, |n| {
        let rules = "((_) '()) ((_ (k v) (l w) ...) (cons (cons k v) (m (l w) ...)))";
        format!("{} (caar (m{}))", macro_of(rules), " ((+ 1 1) (+ 1 1))".repeat(n))
    }),
    ("one with a base case of one argument", 100_000, SCHEME, |n| {
        let rules = "((_ a) a) ((_ a b ...) (max a (m b ...)))";
        format!("{} (m{})", macro_of(rules), " (+ 1 1)".repeat(n))
    }),
    ("one that folds from the left", 100_000, SCHEME, |n| {
        let rules = "((_ a b) (- a b)) ((_ a b c ...) (m (- a b) c ...))";
        format!("{} (m{})", macro_of(rules), " (+ 1 1)".repeat(n))
    }),
    ("one that expands when it is read", 100_000, SCHEME, |n| {
        let rules = "((_) #f) ((_ a b ...) (if a #t (m b ...)))";
        format!("(let () {} (m{}))", macro_of(rules), " (= 0 1)".repeat(n))
    }),
];

fn macro_of(rules: &str) -> String {
    format!("(define-syntax m (syntax-rules () {rules}))")
}

pub fn print() {
    println!("\n| workload | size | time | memory | time ratio | memory ratio |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for (name, size, arguments, program) in WORKLOADS {
        let programs = [size / 10, size].map(program);
        let [small, large] =
            best(programs.each_ref().map(|program| (resugar(arguments), &**program)))
                .map(Option::unwrap);
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        println!(
            "| {name} | {size} | {:.2} s | {:.0} MB | {time:.1} | {memory:.1} |",
            large.seconds, large.megabytes
        );
    }
}

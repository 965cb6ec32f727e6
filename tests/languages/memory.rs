//! Loops take no more memory as they go on.

use crate::run;
use resugar::{Halt, Language, Limit, Limits, Scheme, Term};

/// So little that a frame or a cell left behind at each turn passes it.
const MEMORY: usize = 128 << 10;
const TURNS: i64 = 3000;

fn within_the_limit(source: &str) -> Result<Term, Halt> {
    let mut limits = Limits::default();
    limits.memory = MEMORY;
    let source = source.replace("TURNS", &TURNS.to_string());
    run(&Scheme::parse_with(&source, limits).unwrap()).1
}

#[test]
fn every_sugar_keeps_tail_calls() {
    for body in [
        "(cond (#f) (#f 1) (else (and #t (or #f #f (when #t 1 (unless #f (if #t NEXT)))))))",
        "(let ((a 1)) (let* ((b a) (c b)) (letrec ((d 1)) (letrec* ((e d)) NEXT))))",
        "(case n ((-1) 0) (else => (lambda (n) (cond (n => (lambda (n) NEXT))))))",
        "(do ((i 0 (+ i 1))) ((= i 1) (let again () NEXT)))",
        "(call/cc (lambda (k) (apply (lambda all NEXT) '(1))))",
    ] {
        let body = body.replace("NEXT", "(count (+ n 1))");
        let source = format!("(define (count n) (if (= n TURNS) n {body})) (count 0)");
        assert_eq!(within_the_limit(&source).expect(&body).as_int(), Some(TURNS));
    }
}

#[test]
fn the_store_frees_cells_that_only_reach_each_other() {
    let source = "
        (define (count n)
          (define (ping) (pong))
          (define (pong) (if #f (ping) n))
          (define here (call/cc (lambda (k) k)))
          (if (= (ping) TURNS) n (count (+ n 1))))
        (count 0)";
    assert_eq!(within_the_limit(source).unwrap().as_int(), Some(TURNS));
}

#[test]
fn a_call_that_is_no_tail_call_passes_the_same_limit() {
    let end = within_the_limit("(let count ((n 0)) (if (= n TURNS) 0 (+ 1 (count (+ n 1)))))");
    assert!(matches!(end, Err(Halt::Limit(Limit::Memory(MEMORY)))), "{end:?}");
}

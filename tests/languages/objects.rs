//! Values with an identity: `eq?`, mutation, cycles, and how traces and sugars see them.

use crate::{assert_writes, output, parse, run, surface};
use resugar::{Halt, Language, Limit, Limits, Scheme};

#[test]
fn eq_is_exact() {
    assert_writes(&[
        (
            "(let ((l (list 1 2 3))) (list (eq? (cdr l) (cdr l)) (eq? l (cdr (cons 0 l)))))",
            "(#t #t)",
        ),
        ("(let ((new (lambda () (list 0)))) (eq? (new) (new)))", "#f"),
        (
            "(let ((new (lambda () (cons 0 0)))) (let ((l (list (new) (new)))) (eq? (car l) (cadr l))))",
            "#f",
        ),
        ("(let ((constant (lambda () '(0 (1))))) (eq? (cadr (constant)) (cadr (constant))))", "#t"),
        (
            "(let ((l (list 1))) (list (eq? l (list-copy l)) (eq? l (cdr (append '(0) l)))))",
            "(#f #t)",
        ),
        (
            "(let ((l '(a b))) (list (eq? (memq 'b l) (cdr l)) (eq? (list-tail l 1) (cdr l))))",
            "(#t #t)",
        ),
        ("(let ((l (make-list 2 (list 0)))) (eq? (car l) (cadr l)))", "#t"),
        ("(list (eq? \"a\" \"a\") (eq? (string-copy \"a\") \"a\") (eq? '() (list)))", "(#t #f #t)"),
        ("(let ((keep (lambda (n) (lambda () n)))) (eq? (keep 1) (keep 1)))", "#f"),
        (
            "(let ((f (lambda () 1)) (a 0) (b 0)) (set! a f) (set! b f) (list (eq? a b) (eq? a f)))",
            "(#t #t)",
        ),
        ("(list (eq? (vector) 1) (eq? (box 1) (box 1)) (equal? (box 1) (box 1)))", "(#f #f #t)"),
    ]);
}

#[test]
fn a_change_is_seen_through_every_reference() {
    assert_writes(&[
        (
            "(let* ((tail (list 2)) (l (cons 1 tail))) (set-car! tail 'b) (set-cdr! tail '(c)) (list l (length l)))",
            "((1 b c) 3)",
        ),
        (
            "(let* ((l (list 1 2)) (v (vector l))) (set-cdr! l 3) (list v (list? l)))",
            "(#((1 . 3)) #f)",
        ),
        ("((lambda all (set-car! all 0) all) 1 2)", "(0 2)"),
        ("(let ((l (list 1))) (append! l (list 2) '() (list 3)) l)", "(1 2 3)"),
        ("(let* ((s (make-string 2)) (l (list s))) (string-copy! s 0 \"λb\") l)", "(\"λb\")"),
    ]);
}

const RING: &str = "(define (ring . l) (set-cdr! (last-pair l) l) l)";

#[test]
fn cycles_are_printed_compared_and_refused_a_length() {
    let prints = |source: &str| output(&parse::<Scheme>(&format!("{RING} (write {source})")));
    assert_eq!(prints("(cons 0 (ring 1 2))"), "(0 . #0=(1 2 . #0#))");
    assert_eq!(
        prints("(let ((v (vector 1 2))) (vector-set! v 0 v) (list v v))"),
        "(#0=#(#0# 2) #0#)"
    );
    assert_eq!(prints("(let ((l (list 1))) (list l l))"), "((1) (1))");
    assert_eq!(
        prints("(list (equal? (ring 1 2) (ring 1 2 1 2)) (equal? (ring 1) (ring 1 2)))"),
        "(#t #f)"
    );
    assert_eq!(prints("(list (list? (ring 1 2 3)) (list-ref (ring 1 2) 5))"), "(#f 2)");
    let Err(Halt::Stuck(stuck)) = run(&parse::<Scheme>(&format!("{RING} (length (ring 1))"))).1
    else {
        panic!("a ring has no length")
    };
    assert_eq!(stuck.reason, "`length` expects a list, but was given (#0= (cons 1 #0#))");
}

#[test]
fn a_kept_step_shows_an_object_as_it_was_then() {
    let program = parse::<Scheme>("(let ((l (list 1 2))) (list (set-car! l 3) (set-cdr! l l) l))");
    let steps: Vec<_> = program.trace().map(Result::unwrap).collect();
    let lines: Vec<_> = steps.iter().map(ToString::to_string).collect();
    assert_eq!(lines, surface(&program));
    assert_eq!(
        lines[1..],
        [
            "(list (set-car! (list 1 2) 3) (set-cdr! (list 1 2) (list 1 2)) (list 1 2))",
            "(list #<void> (set-cdr! (list 3 2) (list 3 2)) (list 3 2))",
            "(list #<void> #<void> (#0= (cons 3 #0#)))",
        ]
    );
}

#[test]
fn making_an_object_is_no_step_of_a_trace() {
    assert_eq!(
        surface(&parse::<Scheme>("(vector-ref (vector (+ 1 2) (make-posn 3 4)) 1)")),
        [
            "(vector-ref (vector (+ 1 2) (make-posn 3 4)) 1)",
            "(vector-ref (vector 3 (make-posn 3 4)) 1)",
            "(make-posn 3 4)"
        ]
    );
}

resugar::sugar! {
    struct Matching extends resugar::Scheme;

    (total (list)) => 0;
    (total (list v1 v2 ...)) => (+ v1 (total (list v2 ...)));
    (total (cons v1 v2)) => v1;
    (shout s:string) => { s.to_uppercase() };
    (both t) => (let ((x t)) (cons x x));
}

#[test]
fn a_sugar_matches_objects_as_they_are_now() {
    let source = "
        (define l (list 1 2 3)) (define s (string-append \"a\" \"b\"))
        (define (show) (write (list (total l) (shout s))))
        (show) (set-car! (cddr l) 10) (string-copy! s 1 \"c\") (show) (set-cdr! l 0) (show)
        (let ((p (both (list 1)))) (write (eq? (car p) (cdr p))))";
    assert_eq!(output(&parse::<Matching>(source)), "(6 \"AB\")(13 \"AC\")(1 \"AC\")#t");
}

#[test]
fn cycles_that_nothing_reaches_are_freed_and_the_others_are_kept() {
    let mut limits = Limits::default();
    limits.memory = 256 << 10;
    let within =
        |source: &str| run(&Scheme::parse_with(&format!("{RING} {source}"), limits).unwrap()).1;
    let churn = "(define (constant) '(1)) (set-car! (constant) 5) (define kept (ring 1 2))
                 (do ((i 0 (+ i 1))) ((= i 3000) (+ (caddr kept) (car (constant)))) (ring i i i))";
    assert_eq!(within(churn).unwrap().as_int(), Some(6));
    for endless in
        ["(last-pair (ring 1))", "(flatten (ring 1))", "(make-vector 100000)", "(range 0 1 0)"]
    {
        assert!(matches!(within(endless), Err(Halt::Limit(Limit::Memory(_)))), "{endless}");
    }
}

#[test]
fn data_that_doubles_by_sharing_is_compared_at_once_and_too_large_to_show() {
    let source = "
        (define (doubled n) (if (= n 0) '() (let ((half (doubled (- n 1)))) (cons half half))))
        (define (own-key) (let ((table (make-hash))) (hash-set! table table 1) table))
        (write (list (equal? (doubled 100) (doubled 100)) (equal? (own-key) (own-key))))
        (doubled 100)";
    let (output, end) = run(&parse::<Scheme>(source));
    assert_eq!(output, "(#t #t)");
    assert!(matches!(end, Err(Halt::Limit(Limit::Size(_)))), "{end:?}");
}

#[test]
fn long_and_deep_data_need_no_stack() {
    let source = "(define deep (foldl (lambda (k inner) (vector inner)) 0 (range 20000)))
                  (write (list (length (range 200000)) (equal? deep deep) (string-length (~s deep))))";
    assert_eq!(output(&parse::<Scheme>(source)), "(200000 #t 60001)");
}

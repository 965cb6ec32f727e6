//! Records, structs, `define-values` and `match`.

use crate::{assert_writes, output, parse, run, surface};
use resugar::{Halt, Scheme};

#[test]
fn a_record_type_is_distinct_and_opaque() {
    let source = "
        (define-record-type <point> (point y x) point? (x px set-px!) (y py) (tag tag set-tag!))
        (define (fresh) (define-record-type t make t?) (cons (make) t?))
        (define p (point 1 2)) (set-px! p 5) (set-tag! p 'a)
        (write (list (px p) (py p) (tag p) (point? p) (pair? p) (equal? (point 1 2) (point 1 2)) p))
        (write (let ((a (fresh)) (b (fresh))) (list ((cdr a) (car a)) ((cdr a) (car b)))))";
    assert_eq!(output(&parse::<Scheme>(source)), "(5 1 a #t #f #f #<point>)(#t #f)");
}

#[test]
fn a_struct_makes_up_its_names() {
    let source = "#lang racket
        (struct pet (name [age #:mutable]) #:transparent) (struct dog pet (trick) #:mutable #:transparent)
        (define-struct hidden (a))
        (define rex (dog \"Rex\" 3 'sit)) (set-pet-age! rex 4) (set-dog-trick! rex 'beg)
        (write (list rex (pet? rex) (dog? (pet 1 2)) (pet-age rex) (equal? (pet 1 2) (pet 1 2))))
        (write (list (make-hidden 1) (hidden-a (make-hidden 1)) (equal? (make-hidden 1) (make-hidden 1))))";
    assert_eq!(
        output(&parse::<Scheme>(source)),
        "(#(struct:dog \"Rex\" 4 beg) #t #f 4 #t)(#<hidden> 1 #f)"
    );
    assert_writes(&[(
        "(local ((define-struct a (b)) (define c (make-a 1))) (list (a-b c) (equal? c (make-a 1))))",
        "(1 #t)",
    )]);
}

#[test]
fn a_struct_is_traced_by_its_names() {
    let lines = surface(&parse::<Scheme>("(define-struct pet (age)) (pet-age (make-pet (+ 1 2)))"));
    assert_eq!(lines, ["(pet-age (make-pet (+ 1 2)))", "(pet-age (make-pet 3))", "3"]);
}

#[test]
fn no_helper_of_an_eager_form_shows() {
    let source = "(define-values (a b) (values 1 2)) (define-record-type t (make) t?)
                  (match (for/list ((k 2)) k) ((list a b) (+ a b)))";
    let lines = surface(&parse::<Scheme>(source));
    assert!(lines.iter().all(|line| !line.contains('%')), "{lines:#?}");
    assert_eq!(lines[lines.len() - 2..], ["(+ 0 1)", "1"]);
}

#[test]
fn a_misused_struct_is_named() {
    for (source, reason) in [
        ("(pet-age (make-posn 1 2))", "`pet-age` expects a pet, but was given (make-posn 1 2)"),
        ("(pet 1 2)", "`pet` expects 1 argument, but was given 2"),
        ("(set-pet-age! (pet 1) 2)", "`set-pet-age!` is not bound"),
        ("(struct a (b) #:guard list)", "`#:guard` is not supported in a struct"),
        ("(match (pet 1) ((pet 2) 0))", "no clause of `match` fits (pet 1)"),
    ] {
        let source = format!("(struct pet (age)) {source}");
        let Err(Halt::Stuck(stuck)) = run(&parse::<Scheme>(&source)).1 else { panic!("{source}") };
        assert_eq!(stuck.reason, reason);
    }
}

#[test]
fn define_values_takes_any_formals() {
    let definitions = "(define-values (a b . c) (values 1 2 3 4)) (define-values d (values)) (define-values (f) list)
                       (define-values () (values))";
    for source in [
        format!("{definitions} (write (f a b c d))"),
        format!("(let () {definitions} (write (f a b c d)))"),
    ] {
        assert_eq!(output(&parse::<Scheme>(&source)), "(1 2 (3 4) ())");
    }
}

#[test]
fn match_takes_the_first_pattern_that_fits() {
    let source = "
        (struct add (l r))
        (define (sort-of a)
          (match a
            ['() 'empty] [(or 0 \"zero\") 'zero] [(? number? n) #:when (< n 0) (- n)] [(add (add _ x) y) (list x y)]
            [(list (list k v) ... 'end) (list k v)] [(cons head _) head] [(posn x 0) x] [else 'other]))
        (write (map sort-of (list '() 0 -2 2 (add (add 1 2) 3) '((a 1) (b 2) end) '(end) '(7 8) (make-posn 9 0))))";
    assert_eq!(
        output(&parse::<Scheme>(source)),
        "(empty zero 2 other (2 3) ((a b) (1 2)) (() ()) 7 9)"
    );
}

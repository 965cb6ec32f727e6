//! Programs that go wrong.

use crate::{parse, run};
use resugar::{Halt, Ibex, Language, Scheme, Stuck};

#[track_caller]
fn stuck<L: Language>(source: &str) -> Stuck {
    match run(&parse::<L>(source)).1 {
        Err(Halt::Stuck(stuck)) => *stuck,
        other => panic!("{source} ended with {other:?}"),
    }
}

#[track_caller]
fn assert_reasons<L: Language>(cases: &[(&str, &str)]) {
    for (source, reason) in cases {
        assert_eq!(stuck::<L>(source).reason, *reason, "{source}");
    }
}

#[test]
fn a_report_names_the_operation_the_value_and_the_last_surface_term() {
    let stuck = stuck::<Scheme>("(define (f x) (or (null? x) (+ 1 (car x)))) (list (f 'a))");
    assert_eq!(stuck.reason, "`car` expects a pair, but found (quote a)");
    assert_eq!(stuck.redex, "(car (quote a))");
    assert_eq!(stuck.last_shown.unwrap(), "(list (+ 1 (car (quote a))))");
}

#[test]
fn output_printed_before_an_error_stays() {
    let (output, end) =
        run(&parse::<Scheme>("(display 1) (begin (display 2) (car 0) (display 3))"));
    assert_eq!(output, "12");
    assert!(matches!(end, Err(Halt::Stuck(_))));
}

#[test]
fn a_primitive_says_what_it_expects() {
    assert_reasons::<Scheme>(&[
        ("(+ 1 \"2\")", "`+` expects numbers, but was given 1 and \"2\""),
        ("(length (cons 1 2))", "`length` expects a list, but was given (cons 1 2)"),
        ("(cons 1)", "`cons` expects two values, but was given 1"),
        ("(caddr '(1 2))", "`caddr` expects a pair, but found (list)"),
        ("(list-ref '(1 2) 2)", "`list-ref` finds no element 2 in (list 1 2)"),
        ("(not)", "`not` expects one value, but was given nothing"),
    ]);
}

#[test]
fn a_bad_call_names_the_procedure() {
    assert_reasons::<Scheme>(&[
        ("(define (f a b) a) (f 1)", "`f` expects 2 arguments, but was given 1"),
        ("(define (f a . b) a) (f)", "`f` expects at least 1 argument, but was given 0"),
        ("(let loop ((i 0)) (loop))", "`loop` expects 1 argument, but was given 0"),
        ("((+ 1 2) 4)", "3 is not a procedure, and cannot be called"),
    ]);
}

#[test]
fn error_reports_its_message_and_irritants() {
    assert_reasons::<Scheme>(&[
        ("(error \"no such key:\" 'k \"s\" '(1 2))", "no such key: k \"s\" (1 2)"),
        ("(error 'lookup \"no such key\" 7)", "lookup: no such key 7"),
    ]);
}

#[test]
fn a_variable_cannot_be_used_before_its_definition() {
    assert_reasons::<Scheme>(&[
        ("(define a b) (define b 1)", "`b` is used before its definition"),
        ("(letrec ((a b) (b 1)) a)", "`b` is used before its definition"),
        ("(let () (define a (f)) (define (f) 1) a)", "`f` is used before its definition"),
    ]);
}

#[test]
fn an_unbound_name_suggests_the_nearest() {
    assert_eq!(stuck::<Scheme>("(lenght '())").suggestion.as_deref(), Some("length"));
    assert_eq!(stuck::<Scheme>("(define total 1) totl").suggestion.as_deref(), Some("total"));
    assert_eq!(stuck::<Scheme>("(set! nowhere 1)").unbound.as_deref(), Some("nowhere"));
}

#[test]
fn what_is_left_out_is_named() {
    for (source, name, feature) in [
        ("(make-bytevector 3 0)", "make-bytevector", "bytevectors"),
        ("(display 1 (current-output-port))", "current-output-port", "input or ports"),
        ("(eval '(+ 1 2))", "eval", "`eval`"),
        ("(circle 10 \"solid\" \"red\")", "circle", "images"),
    ] {
        let expected = format!("`{name}` is not supported: this Scheme has no {feature}");
        assert_eq!(stuck::<Scheme>(source).reason, expected);
    }
    for (source, feature) in [("#u8(1 2)", "bytevectors"), ("(+ 1 2+5i)", "complex numbers")] {
        assert!(Scheme::parse(source).unwrap_err().to_string().contains(feature));
    }
}

#[test]
fn a_misshapen_form_is_refused_in_the_words_of_the_program() {
    for (source, word) in [
        ("(if)", "`if`"),
        ("(lambda (1) 1)", "`lambda`"),
        ("(define (f 1) 2)", "`define`"),
        ("(let ((x 1 2)) x)", "`let`"),
        ("(let () 1 (define x 1))", "`x` cannot be defined here"),
        ("(define (f) (define x 1))", "`x` cannot be defined here"),
        ("(define (f) (define x) 1)", "(define x) fits no shape"),
        ("(cond (else 1) (#t 2))", "else"),
        ("(case 1 (1 2))", "`case`"),
        ("(do ((i 0 1 2)) (#t))", "`do`"),
        (",x", "`unquote`"),
        ("(let ((x 1) (x 2)) x)", "`x` is bound twice"),
    ] {
        let error = Scheme::parse(source).expect_err(source).to_string();
        assert!(error.contains(word) && !error.contains('%'), "{source}\n{error}");
    }
}

#[test]
fn the_help_for_a_misshapen_form_leaves_out_special_cases() {
    assert_eq!(
        Scheme::parse("(let (x 1) x)").unwrap_err().help(),
        Some("write (let ((x t) ...) body1 body2 ...) or (let f ((x t) ...) body1 body2 ...)")
    );
}

#[test]
fn an_unknown_form_is_named_where_its_parts_are_no_expressions() {
    let stray_else = "the keyword `else` is not an expression";
    let empty = "`()` is not an expression";
    for (source, fault, blame) in [
        ("(f (cnod (else 1)))", stray_else, "`cnod` names no form; did you mean `cond`?"),
        ("(lamda () 1)", empty, "`lamda` names no form; did you mean `lambda`?"),
        ("(f (protect (e (else 1)) 2)) (define f -)", stray_else, "`protect` names no form"),
        ("(display (overloaded (() 1)))", empty, "`overloaded` names no form"),
    ] {
        assert_eq!(
            Scheme::parse(source).expect_err(source).message(),
            format!("{fault}, and {blame}")
        );
    }
    for source in ["(lambda (f) (f (else 1)))", "(unknown (begin (else 1)))"] {
        assert_eq!(Scheme::parse(source).expect_err(source).message(), stray_else);
    }
}

#[test]
fn ibex_names_the_operation_and_its_operands() {
    assert_reasons::<Ibex>(&[
        ("(mod 1 0)", "`mod`: division by zero"),
        ("(+ 1 true)", "`+` cannot be applied to (1 true)"),
        ("(band false 1)", "`band` cannot be applied to (false 1)"),
        ("(scand 1 true)", "`if` expects true or false, but was given 1"),
        ("((program (a b) a) 1)", "the program takes (a b), but was given (1)"),
    ]);
}

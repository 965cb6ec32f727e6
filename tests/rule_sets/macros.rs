//! Scheme's `define-syntax`. Racket gives the same outputs.

use resugar::{Language, Scheme};

#[track_caller]
fn prints(program: &str, expected: &str) {
    let mut output = Vec::new();
    Scheme::parse(program).unwrap().trace().finish(&mut output).unwrap();
    assert_eq!(String::from_utf8(output).unwrap(), expected);
}

#[test]
fn a_top_level_macro_stays_in_the_trace() {
    let program = Scheme::parse(include_str!("../../examples/my-or.scm")).unwrap();
    assert!(program.trace().flatten().any(|step| step.to_string() == "(my-or #f (* 5 2))"));
}

#[test]
fn names_are_kept_apart_both_ways() {
    prints(
        "(define-syntax-rule (swap! a b) (let ((tmp a)) (set! a b) (set! b tmp)))
         (define (twice n) (* 2 n))
         (define-syntax-rule (quadruple v) (twice (twice v)))
         (let ((tmp 1) (let 2) (twice 3) (set! 4)) (swap! tmp let) (write (list tmp let (quadruple twice))))",
        "(2 1 12)",
    );
}

#[test]
fn a_temporary_may_have_the_name_of_a_global() {
    prints(
        "(define-syntax gather (syntax-rules ()
           ((_ () ((x e) ...) (y ...)) (let ((x e) ...) (list (cons y x) ...)))
           ((_ (e more ...) (done ...) ys) (gather (more ...) (done ... (next e)) ys))))
         (define next 5)
         (write (gather (1 next) () (next 2)))",
        "((5 . 1) (2 . 5))",
    );
}

#[test]
fn a_literal_is_no_literal_where_it_is_bound() {
    prints(
        "(define-syntax which (syntax-rules (to) ((_ to) 'literal) ((_ x) 'other)))
         (write (list (which to) (let ((to 1)) (which to))))",
        "(literal other)",
    );
}

#[test]
fn local_macros_and_macros_that_define_macros() {
    prints(
        "(define-syntax define-lister (syntax-rules ()
           ((_ name first) (define-syntax name (syntax-rules () ((_ x (... ...)) (list first x (... ...))))))))
         (define-lister from-zero 0)
         (define (f x) (* x 10))
         (write (let-syntax ((f (syntax-rules () ((_ x) (f (+ x 1)))))) (from-zero (f 1) 2)))",
        "(0 20 2)",
    );
}

#[test]
fn a_use_that_fits_no_clause_is_unreadable() {
    let error = Scheme::parse("(define-syntax-rule (two a b) (list a b))\n(two 1)").unwrap_err();
    assert_eq!(error.line_column(), Some((2, 1)));
    assert!(error.message().contains("`two`"), "{error}");
}

/// Checks the definitions at the top level, where they may be lazy, and in a body, where they are not.
#[track_caller]
fn writes(definitions: &str, expression: &str, expected: &str) {
    prints(&format!("{definitions} (write {expression})"), expected);
    prints(&format!("(write (let () {definitions} {expression}))"), expected);
}

#[test]
fn a_variable_follows_the_innermost_ellipses_around_each_of_its_uses() {
    writes("(define-syntax-rule (m a ...) '((a a ...) ...))", "(m 1 2)", "((1 1 2) (2 1 2))");
    writes(
        "(define-syntax-rule (m (a b ...) ...) (list (list a b) ... ...))",
        "(m (1 2 3) (4 5 6))",
        "((1 2) (4 3) (1 5) (4 6))",
    );
}

#[test]
fn a_vector_is_no_list() {
    writes(
        "(define-syntax m (syntax-rules () ((_ (a b ...)) (list b ...)) ((_ x) 0)))",
        "(list (m #(1 2)) (m (1 2)))",
        "(0 (2))",
    );
}

#[test]
fn a_bound_name_is_no_keyword_in_data_either() {
    prints("(write (let ((unquote 1) (x 2)) `(,x)))", "((unquote x))");
    writes(
        "(define-syntax m (syntax-rules (to) ((_ to) 0) ((_ x) 'x)))",
        "(list (m to) (let ((to 1)) (m to)))",
        "(0 to)",
    );
}

#[test]
fn temporaries_pile_up_in_a_helper() {
    writes(
        "(define-syntax section (syntax-rules (<> <...>)
           ((_ (x ...) (a ...)) (lambda (x ...) (a ...)))
           ((_ (x ...) (a ...) <...>) (lambda (x ... . more) (apply a ... more)))
           ((_ (x ...) (a ...) <> . rest) (section (x ... y) (a ... y) . rest))
           ((_ (x ...) (a ...) e . rest) (section (x ...) (a ... e) . rest))))",
        "(let ((y 0)) ((section () () list <> y <> <...>) 1 2 3 4))",
        "(1 0 2 3 4)",
    );
}

#[test]
fn a_local_macro_tells_a_name_from_a_constant() {
    writes(
        "(define-syntax-rule (name? it)
           (let-syntax ((try (syntax-rules () ((_ it) #t) ((_ other) #f)))) (try anything)))",
        "(list (name? a) (name? 1) (name? if))",
        "(#t #f #t)",
    );
}

#[test]
fn an_error_names_the_macro_of_a_let_syntax() {
    let error =
        Scheme::parse("(let-syntax ((one (syntax-rules () ((_) 1)))) (one 2))").unwrap_err();
    assert_eq!(error.message(), "(one 2) fits no shape of the macro `one`");
}

#[test]
fn a_macro_may_recur_for_ever_in_the_arguments_of_a_sugar() {
    prints(
        "(define-syntax-rule (repeat test step) (and test step (repeat test step)))
         (define n 0)
         (repeat (< n 3) (set! n (+ n 1)))
         (write n)",
        "3",
    );
}

//! Scheme's library and its less common forms trace as terms that a student could have typed.

use crate::reading::assert_text;

/// Checks the trace of `lines[0]` after the definitions.
#[track_caller]
fn assert_after(definitions: &str, lines: &[&str]) {
    assert_text(&format!("{definitions} {}", lines[0]), lines);
}

#[test]
fn filter_asks_about_each_element_once() {
    let lines = [
        "(filter odd? '(1 2))",
        "(append (if (odd? 1) '(1) '()) (if (odd? 2) '(2) '()))",
        "(append (if #t '(1) '()) (if (odd? 2) '(2) '()))",
        "(append '(1) (if (odd? 2) '(2) '()))",
        "(append '(1) (if #f '(2) '()))",
        "(append '(1) '())",
        "'(1)",
    ];
    assert_after("", &lines);
}

#[test]
fn andmap_stops_early_whatever_the_program_calls_and() {
    let lines = [
        "(andmap odd? '(2 3))",
        "(and (odd? 2) (andmap odd? '(3)))",
        "(and #f (andmap odd? '(3)))",
        "#f",
    ];
    assert_after("", &lines);
    assert_after("(define-syntax-rule (and a b) 0)", &lines);
}

#[test]
fn the_library_s_own_code_and_variables_never_show() {
    assert_after("", &["(sort '(2 1) <)", "'(1 2)"]);
    assert_after("", &["(for/list ((i '(1 2))) (* i i))", "'(1 4)"]);
    assert_after("(define (f l) (for/fold ((s 0)) ((x l)) (+ s x)))", &["(f '(1 2))", "3"]);
    assert_after("(define (f l) (match l ((cons a _) (- a))))", &["(f '(1))", "(- 1)", "-1"]);
    assert_after("", &["(let-values (((a) 1) ((b) 2)) (+ a b))", "(+ 1 2)", "3"]);
}

#[test]
fn a_procedure_that_the_library_makes_shows_as_the_call_that_made_it() {
    assert_after("", &["((compose add1 sqr) 3)", "(add1 (sqr 3))", "(add1 9)", "10"]);
    assert_after("", &["((curry - 3) (+ 1 1))", "((curry - 3) 2)", "(- 3 2)", "1"]);
}

#[test]
fn a_quasiquotation_is_built_in_one_step_after_all_its_unquotes() {
    let lines = [
        "`((a ,(- 1)) ,@(cdr '(b c)) . ,(- 2))",
        "`((a ,-1) ,@(cdr '(b c)) . ,(- 2))",
        "`((a ,-1) ,@'(c) . ,(- 2))",
        "`((a ,-1) ,@'(c) . ,-2)",
        "'((a -1) c . -2)",
    ];
    assert_after("", &lines);
}

#[test]
fn a_guard_keeps_its_clauses_while_its_body_runs() {
    let lines = [
        "(guard (e ((odd? e) e)) (- (raise (+ 1 2))))",
        "(guard (e ((odd? e) e)) (- (raise 3)))",
        "(cond ((odd? 3) 3) (else (raise 3)))",
        "(cond (#t 3) (else (raise 3)))",
        "3",
    ];
    assert_after("", &lines);
    assert_after("", &["(with-handlers ((odd? -)) (+ 1 2))", "(with-handlers ((odd? -)) 3)", "3"]);
}

#[test]
fn a_thunk_takes_its_steps_where_it_was_written() {
    let lines = [
        "(call-with-values (lambda () (values 1 (- 2))) +)",
        "(call-with-values (lambda () (values 1 -2)) +)",
        "(+ 1 -2)",
        "-1",
    ];
    assert_after("", &lines);
}

#[test]
fn a_loop_in_a_macro_shows_each_turn_as_the_macro() {
    let lines = [
        "(while (< i 2) (set! i (+ i 1)))",
        "(while (< i 2) (set! i (+ i 1)))  ; i := 1",
        "(while (< i 2) (set! i (+ i 1)))  ; i := 2",
        "#<void>",
    ];
    for template in ["(let loop () (when c b (loop)))", "(when c b (while c b))"] {
        assert_after(&format!("(define i 0) (define-syntax-rule (while c b) {template})"), &lines);
    }
}

#[test]
fn the_definition_of_an_inner_function_takes_no_line() {
    assert_after("", &["(letrec ((f (lambda () (g))) (g (lambda () 1))) (f))", "(f)", "(g)", "1"]);
}

#[test]
fn a_definition_keeps_its_name_beside_two_parameters_of_one_name() {
    let definition = "(define f (case-lambda ((a) (f a 1)) ((a b) (+ a b))))";
    let lines = [definition, "", "(f 2)", "(f 2 1)", "(+ 2 1)", "3"];
    assert_text(&format!("{definition} (f 2)"), &lines);
}

#[test]
fn no_trace_starts_with_an_arrow() {
    let text = crate::resugar("trace --lang scheme", "(define x (match 1 (1 (+ 1 2))))").ok();
    assert_eq!(text, "  (define x (+ 1 2))\n→ (define x 3)\n");
    assert_after("(define-values (a b) (values 1 2))", &["b", "2"]);
}

#[test]
fn a_variable_may_have_the_name_of_a_procedure_that_the_program_does_not_use() {
    let trace = |rest: &str| {
        let program = format!("(let ((count 0)) (set! count 1) {rest})");
        crate::resugar("trace --lang scheme", &program).ok()
    };
    assert!(trace("count").contains("; count := 1"));
    assert!(trace("count) (let () (count odd? '())").contains("; count_1 := 1"));
}

#[test]
fn filter_keeps_the_identity_of_its_elements_in_a_list_that_has_changed() {
    let program = "(define l (list 0)) (filter list l) (set-cdr! l (list (list 1) (list 2)))
        (define kept (filter (lambda (a) (and (pair? a) (set-car! a 3))) l))
        (list kept (eq? (car kept) (cadr l)) (filter (lambda (a) (set-car! a 5)) (list (list 4))))";
    let value = crate::resugar("run --lang scheme --format text", program).ok();
    assert_eq!(value, "(list '((3) (3)) #t '((5)))\n");
}

//! What templates build: repetition, Rust code and hygiene.

use crate::{steps, stuck, traces, value};
use resugar::{Fault, Number, Term, term};

resugar::sugar! {
    struct Repeats;
    (Dot (a ...) (b ...)) => (+ (* a b) ...);
    (Flat (t ...) ...) => (list t ... ...);
    (Table (a b ...) ...) => (list (list (+ a b) ...) ...);
    (Cross (a ...) (b ...)) => (list (list a b ...) ...);
    (Squares t ...) => (list (let (x t) (* x x)) ...);
    (Cons t . others) => (list t . others);
    (Ends t ...) => (list 0 . (t ... 9));
}

#[test]
fn sequences_that_repeat_together_are_zipped() {
    steps::<Repeats>(&[
        "(Dot ((+ 1 1) 3) ((+ 2 2) 5))",
        "(Dot (2 3) ((+ 2 2) 5))",
        "(Dot (2 3) (4 5))",
        "(+ (* 2 4) (* 3 5))",
    ]);
}

#[test]
fn sequences_of_unequal_length_are_stuck() {
    assert_eq!(
        stuck::<Repeats>("(Dot (1 2) (3))"),
        "sequences of 2 and 1 terms cannot repeat together"
    );
}

#[test]
fn two_ellipses_flatten() {
    traces::<Repeats>(&[
        "(Flat (1 (+ 1 1)) () ((+ 1 2)))",
        "(Flat (1 2) () ((+ 1 2)))",
        "(Flat (1 2) () (3))",
        "(list 1 2 3)",
    ]);
}

#[test]
fn an_argument_under_a_further_ellipsis_steps_in_place_only_if_it_is_held_once() {
    steps::<Repeats>(&["(Table ((+ 1 1) 5))", "(Table (2 5))", "(list (list (+ 2 5)))"]);
    steps::<Repeats>(&["(Table ((+ 1 1) 5 6))", "(list (list (+ (+ 1 1) 5) (+ (+ 1 1) 6)))"]);
    steps::<Repeats>(&["(Cross (1) ((+ 1 1) 3))", "(Cross (1) (2 3))", "(list (list 1 2 3))"]);
    assert_eq!(value::<Repeats>("(Cross (1 2) (3 4))"), "(list (list 1 3 4) (list 2 3 4))");
}

#[test]
fn each_repetition_binds_its_own_variable() {
    assert_eq!(value::<Repeats>("(let (x 2) (Squares x (+ x 1)))"), "(list 4 9)");
}

#[test]
fn a_dotted_template_splices_its_tail() {
    traces::<Repeats>(&["(Cons 1 (+ 1 1) 3)", "(Cons 1 2 3)", "(list 1 2 3)"]);
    traces::<Repeats>(&["(Ends (+ 1 1))", "(Ends 2)", "(list 0 2 9)"]);
}

resugar::sugar! {
    struct Computed;
    (Next n:int ...) => (list { n + 1 } ...);
    (Total n:int ...) => { n.iter().sum::<i64>() };
    (Totals (n:int ...) ...) => (list { n.iter().sum::<i64>() } ...);
    (Scale k:int n:int ...) => (list { k * n } ...);
    (Greet s:string b:bool) => { if b { format!("hello, {s}") } else { s.to_uppercase() } };
    (Negate n:number) => { -n };
    (Pair v) => { term!((list {v} {v})) };
    (Root n:int) => { n.checked_isqrt().ok_or("a negative number has no root") };
    (Fail) => { Fault::new("as asked") };
    (Open) => { Term::symbol("x") };
    (Huge) => { Number::from(i64::MAX) + Number::from(1) };
}

#[test]
fn rust_code_runs_once_for_each_element_under_an_ellipsis() {
    assert_eq!(value::<Computed>("(Next 1 (+ 1 1))"), "(list 2 3)");
    assert_eq!(value::<Computed>("(Scale 10 1 2)"), "(list 10 20)");
}

#[test]
fn rust_code_outside_an_ellipsis_sees_a_vec() {
    assert_eq!(value::<Computed>("(list (Total) (Total 1 2))"), "(list 0 3)");
    assert_eq!(value::<Computed>("(Totals (1 2) () (4))"), "(list 3 0 4)");
}

#[test]
fn the_result_of_rust_code_converts_into_a_value() {
    assert_eq!(
        value::<Computed>(r#"(list (Greet "a" #t) (Greet "a" #f))"#),
        r#"(list "hello, a" "A")"#
    );
    assert_eq!(value::<Computed>("(list (Negate 1/2) (Huge))"), "(list -1/2 9223372036854775808)");
    assert_eq!(value::<Computed>("((first (Pair (λ (x) x))) (Root 17))"), "4");
}

#[test]
fn an_error_from_rust_code_is_stuck() {
    assert_eq!(stuck::<Computed>("(Root -1)"), "a negative number has no root");
    assert_eq!(stuck::<Computed>("(Fail)"), "as asked");
}

#[test]
fn rust_code_cannot_reach_a_programs_variable() {
    assert_eq!(value::<Computed>("(let (x 1) (list x (Open)))"), "(list 1 x)");
}

resugar::sugar! {
    struct Hygiene;
    (Const t) => (λ (x) t);
    (Outer y t) => (let (x 1) (let (y 2) (list x t)));
    (Count () t ...) => (list t ...);
    (Count (a b ...) t ...) => (let (x a) (Count (b ...) t ... x));
    (Begin t1 t2) => (let (_ t1) t2);
    (Spelt t) => (lambda (x) t);
}

#[test]
fn a_templates_binder_is_renamed_only_if_it_would_capture() {
    traces::<Hygiene>(&["(Const y)", "(λ (x) y)"]);
    traces::<Hygiene>(&["(Const x)", "(λ (x_1) x)"]);
    traces::<Hygiene>(&["(Const (list x x_1))", "(λ (x_2) (list x x_1))"]);
}

#[test]
fn a_users_binder_captures_nothing_of_the_templates() {
    steps::<Hygiene>(&["(Outer x x)", "(let (x 1) (let (x_1 2) (list x x_1)))"]);
    assert_eq!(value::<Hygiene>("(Outer x x)"), "(list 1 2)");
}

#[test]
fn each_expansion_has_variables_of_its_own() {
    assert_eq!(value::<Hygiene>("(Count (1 2 3))"), "(list 1 2 3)");
}

#[test]
fn a_template_may_bind_an_underscore_for_a_result_that_it_drops() {
    traces::<Hygiene>(&["(Begin (+ 1 1) 3)", "(Begin 2 3)", "3"]);
}

#[test]
fn a_template_keeps_the_spelling_of_an_alias() {
    traces::<Hygiene>(&["(Spelt 1)", "(lambda (x) 1)"]);
}

#[test]
fn the_last_of_two_equal_binders_counts() {
    resugar::sugar! {
        struct Twins;
        (Call x t) => ((λ (x x) t) 1 2);
        (Delay x t) => ((λN (x x) t) 1 2);
        (Bind x t) => (let ((x 1) (x 2)) t);
        (Outer x y) => (let (x 1) (let (y 2) x));
        Same => (Outer z z);
    }
    assert_eq!(
        value::<Twins>("(list (Call a a) (Delay a a) (Bind a a) (Outer z z) Same)"),
        "(list 2 2 2 2 2)"
    );
}

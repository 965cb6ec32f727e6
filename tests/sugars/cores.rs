//! Sugars take their order and scope from whatever core they extend.

use crate::{steps, stuck, traces, unreadable, value};
use resugar::Language;

macro_rules! subtraction {
    ($core:ident, $sugars:ident: $($contexts:tt)*) => {
        resugar::language! {
            struct $core;
            form (if t1 t2 t3);
            form (let (x t1) t2) binds x in t2;
            #[shown] form (- t1 t2);
            value b:bool;
            value n:int;
            context (if C t2 t3);
            context (let (x C) t2);
            $($contexts)*
            reduce (if #t t1 t2) => t1;
            reduce (if #f t1 t2) => t2;
            reduce (let (x v) t) => t[x := v];
            reduce (- a:int b:int) => { a - b };
        }
        resugar::sugar! {
            struct $sugars extends $core;
            (Minus t1 t2) => (- t1 t2);
            (With x t1 t2) => (let (x t1) t2);
        }
    };
}

subtraction!(LeftCore, LeftFirst: context (- C t2); context (- v1 C););
subtraction!(RightCore, RightFirst: context (- t1 C); context (- C v2););

#[test]
fn one_sugar_follows_the_order_of_each_core() {
    let program = "(Minus (- 5 1) (- 3 2))";
    traces::<LeftFirst>(&[program, "(Minus 4 (- 3 2))", "(Minus 4 1)", "(- 4 1)", "3"]);
    traces::<RightFirst>(&[program, "(Minus (- 5 1) 1)", "(Minus 4 1)", "(- 4 1)", "3"]);
}

#[test]
fn a_sugar_binds_as_the_cores_form_does() {
    traces::<LeftFirst>(&[
        "(With x 5 (Minus x (With x 1 x)))",
        "(Minus 5 (With x 1 x))",
        "(Minus 5 1)",
        "(- 5 1)",
        "4",
    ]);
}

#[test]
fn a_constant_without_a_value_rule_is_unreadable() {
    assert!(unreadable::<LeftFirst>(r#"(Minus "a" 1)"#).contains(r#""a""#));
}

resugar::language! {
    struct Backwards;
    #[shown] form (tuple t ...);
    #[shown] form (neg t);
    form (swap t);
    form nothing;
    alias vector = tuple;
    value n:int;
    value nothing;
    value (tuple v ...);
    context (tuple t ... C v ...);
    context (neg C);
    context (swap C);
    #[name = "negate"] reduce (neg n:int) if n != 0 => { -n };
    reduce (neg v) => stuck "cannot negate {v}";
    reduce (swap (tuple v1 v2)) => (tuple v2 v1);
}

resugar::sugar! {
    struct Tuples extends Backwards;
    (Tagged t ...) => (tuple nothing t ...);
    (Rows (t ...) ...) => (tuple (tuple t ...) ...);
    (Nest) => nothing;
    (Nest t1 t2 ...) => (tuple t1 (Nest t2 ...));
}

#[test]
fn an_ellipsis_is_swept_from_right_to_left_if_the_core_says_so() {
    steps::<Tuples>(&[
        "(Tagged (neg 1) 2 (neg 3))",
        "(Tagged (neg 1) 2 -3)",
        "(Tagged -1 2 -3)",
        "(tuple nothing -1 2 -3)",
    ]);
    steps::<Tuples>(&[
        "(Rows ((neg 1)) ((neg 2) (neg 3)))",
        "(Rows ((neg 1)) ((neg 2) -3))",
        "(Rows ((neg 1)) (-2 -3))",
        "(Rows (-1) (-2 -3))",
        "(tuple (tuple -1) (tuple -2 -3))",
    ]);
}

#[test]
fn a_sugar_expands_when_the_next_step_is_its_own_last_recursive_call() {
    steps::<Tuples>(&["(Nest (neg 1))", "(tuple (neg 1) (Nest))", "(tuple (neg 1) nothing)"]);
}

#[test]
fn a_rebuilt_term_keeps_its_alias() {
    traces::<Tuples>(&["(swap (vector 1 (neg 2)))", "(swap (vector 1 -2))", "(vector -2 1)"]);
}

#[test]
fn a_rule_may_have_a_name_a_guard_and_a_message() {
    assert_eq!(Tuples::parse("(neg 1)").unwrap().step().unwrap().unwrap().rule(), Some("negate"));
    assert_eq!(stuck::<Tuples>("(neg 0)"), "cannot negate 0");
}

resugar::language! {
    /// It reduces under `λ`, so substitution meets open terms.
    struct Strong;
    #[shown] form (λ x t) binds x in t;
    #[shown] form (at t1 t2);
    value x:var;
    value (λ x v);
    value (at x:var v);
    reduce (at (λ x t1) t2) => t1[x := t2];
    context (λ x C);
    context (at C t);
    context (at v C);
}

resugar::sugar! {
    struct Open extends Strong;
    (Let x t1 t2) => (at (λ x t2) t1);
    (Fn x t) => (λ x t);
    (Konst t) => (λ y t);
}

#[test]
fn a_sugar_steps_under_a_binder_if_the_core_does() {
    steps::<Open>(&["(Fn a (at (λ b b) a))", "(Fn a a)", "(λ a a)"]);
}

#[test]
fn substituting_an_open_term_renames_a_sugars_binder() {
    steps::<Open>(&["(λ y (at (λ x (Fn y (at x y))) y))", "(λ y (Fn y_1 (at y y_1)))"]);
    assert_eq!(value::<Open>("(Fn y (Let x y (Konst x)))"), "(λ y (λ y_1 y))");
}

resugar::language! {
    /// Its reductions look at terms that are still to be evaluated.
    struct Peeking;
    #[shown] form (times t1 t2);
    #[shown] form (pair t1 t2);
    #[shown] form (left t);
    value n:int;
    value (pair v1 v2);
    reduce (times t 0) => 0;
    context (times C t);
    context (times v C);
    reduce (times a:int b:int) => { a * b };
    reduce (left (pair t1 t2)) => t1;
    context (left C);
    context (pair C t);
    context (pair v C);
}

resugar::sugar! {
    struct Peeks extends Peeking;
    (Times t1 t2) => (times t1 t2);
    (Left t) => (left t);
}

#[test]
fn a_reduction_before_a_context_stops_the_sugar_too() {
    steps::<Peeks>(&["(Times (times 2 3) 0)", "(times (times 2 3) 0)", "0"]);
    steps::<Peeks>(&["(Times (times 2 3) 1)", "(Times 6 1)", "(times 6 1)", "6"]);
}

#[test]
fn a_core_that_peeks_looks_again_after_each_step_inside() {
    steps::<Peeks>(&[
        "(Left (left (pair (pair (times 2 3) 1) 2)))",
        "(Left (pair (times 2 3) 1))",
        "(left (pair (times 2 3) 1))",
        "(times 2 3)",
    ]);
}

resugar::language! {
    struct Cells;
    form (var x t1 t2) binds x in t2;
    #[shown] form (put x t) assigns x;
    form (then t1 t2);
    #[shown] form (t1 t2 ...);
    primitive add;
    value n:int;
    context (var x C t);
    context (put x C);
    context (then C t);
    context (v ... C t ...);
    reduce (var x v t) => t[x := v];
    reduce (put x v) => { |effects| effects.set(x, v) };
    reduce (then v t) => t;
    reduce (add a:int b:int) => { a + b };
    #[quiet] reduce x:var => { |effects| effects.get(x) };
}

resugar::sugar! {
    struct Counters extends Cells;
    (Bump x t) => (put x (add x t));
    (Tally x t) => (var x 0 (then t x));
}

#[test]
fn a_variable_that_a_sugar_assigns_keeps_its_name() {
    traces::<Counters>(&["(Tally n (Bump n 2))", "n", "2"]);
    steps::<Counters>(&[
        "(var n 1 (Bump n 2))",
        "(Bump n 2)",
        "(put n (add n 2))",
        "(put n (add 1 2))",
    ]);
}

#[test]
fn a_program_that_shadows_a_primitive_breaks_no_sugar() {
    assert_eq!(value::<Counters>("(var add 5 (Tally n (Bump n add)))"), "5");
}

#[test]
fn a_form_may_be_named_like_the_sign_of_substitution() {
    resugar::language! {
        struct Imp;
        form (new (x t1) t2) binds x in t2;
        form (:= x t) assigns x;
        form (then t1 t2);
        form (reset x) assigns x;
        value n:int;
        context (then C t);
        reduce (new (x v) t) => t[x := v];
        reduce (:= x v) => { |effects| effects.set(x, v) };
        reduce (then v t) => t;
        reduce (reset x) => (then 0 (:= x 0));
        reduce x:var => { |effects| effects.get(x) };
    }
    assert_eq!(value::<Imp>("(new (a 1) (then (:= a 2) a))"), "2");
    assert_eq!(value::<Imp>("(new (a 1) (then (reset a) a))"), "0");
}

#[test]
fn an_ellipsis_in_binds_stands_for_the_innermost_one() {
    resugar::language! {
        struct Clauses;
        form (each ((f (x ...) t) ...)) binds f ... in t binds x ... in t;
        form (all (((x ...) t) ...)) binds x ... ... in t;
        form (let (x t1) t2) binds x in t2;
        value n:int;
        reduce (let (x v) t) => t[x := v];
    }
    steps::<Clauses>(&[
        "(let (a 1) (each ((f (a b) a) (g (b) a))))",
        "(each ((f (a b) a) (g (b) 1)))",
    ]);
    steps::<Clauses>(&["(let (g 1) (each ((f () g) (g () f))))", "(each ((f () g) (g () f)))"]);
    steps::<Clauses>(&["(let (a 1) (all (((a b) a) ((b) a))))", "(all (((a b) a) ((b) a)))"]);
}

#[test]
fn a_form_may_assign_the_variable_that_it_binds() {
    resugar::language! {
        struct Resets;
        form (let x t1 t2) binds x in t2;
        form (set x t) assigns x;
        form (then t1 t2);
        form (zero x t) binds x in t assigns x;
        value n:int;
        context (then C t);
        reduce (let x v t) => t[x := v];
        reduce (set x v) => { |effects| effects.set(x, v) };
        reduce (then v t) => t;
        #[name="reset"]
        reduce (zero x t) => (let x 1 (then (set x 0) t));
        reduce x:var => { |effects| effects.get(x) };
    }
    resugar::sugar! {
        struct Zeros extends Resets;
        (Zero x t) => (zero x t);
    }
    assert_eq!(value::<Zeros>("(Zero a a)"), "0");
    steps::<Zeros>(&["(let a 5 (then (zero a a) a))", "(then (zero a a) 5)"]);
    assert_eq!(Resets::parse("(zero a a)").unwrap().step().unwrap().unwrap().rule(), Some("reset"));
}

#[test]
fn a_keyword_matches_itself_in_data() {
    resugar::language! {
        struct Operations;
        keyword add;
        form (op d:data);
        value n:int;
        reduce (op add) => 1;
        reduce (op (add n:int)) => n;
        reduce (op d:data) => 0;
    }
    let values = ["(op add)", "(op (add 7))", "(op other)"].map(value::<Operations>);
    assert_eq!(values, ["1", "7", "0"]);
}

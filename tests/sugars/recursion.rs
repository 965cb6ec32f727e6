//! The scope of recursive sugars, whose roles are only known at run time.

use crate::{steps, stuck, unreadable, value};

#[test]
fn a_recursion_that_runs_out_of_arguments_is_stuck_only_if_it_gets_there() {
    resugar::sugar! {
        struct Tables;
        (Find t (key u) more ...) => (if (= t key) u (Find t more ...));
        (Case v ((k:int u) more ...)) => (if (= v k) u (Case v (more ...)));
        (First v t . more) => (if v t (First v . more));
    }
    assert_eq!(value::<Tables>("(let (x 2) (Find x (1 0) (2 x)))"), "2");
    assert_eq!(value::<Tables>("(list (Case 1 ((1 5))) (First #t 6))"), "(list 5 6)");
    assert!(stuck::<Tables>("(Find 3 (1 0) (2 0))").contains("Find"));
    assert!(stuck::<Tables>("(Case 2 ((1 5)))").contains("Case"));
    assert!(unreadable::<Tables>("(Find 3)").contains("Find"));
    assert!(unreadable::<Tables>("(Case 2 ((1 5) (6)))").contains("(Case _ ((6))) fits no shape"));
}

#[test]
fn an_argument_that_a_recursion_only_passes_on_is_an_expression() {
    resugar::sugar! {
        struct Rounds;
        (Keep (t ...) 0) => 0;
        (Keep (t ...) v) => (Keep (t ...) 0);
        (Swap (t u) 0) => 0;
        (Swap (t u) v) => (Swap (u t) 0);
        (Grow (t u) 0) => 0;
        (Grow (t u) v) => (Grow ((list t t) u) 0);
        (Half (t u) ... 0) => (list u ...);
        (Half (t u) ... v) => (Half (t u) ... 0);
        (Drop (t)) => t;
        (Drop (t) u1 u2 ...) => (Drop (t) (+ u1 u2) ...);
        (Note x:var more ...) => (Drop more ...);
        (Twin (t u) 0) => 0;
        (Twin (t u) v) => (Twin ((list u u) (list t t)) 0);
        (Else (t else) 0) => 0;
        (Else (t else) v) => (Else (t else) 0);
        (Skip t (u) more ...) => (if u 0 (Skip t more ...));
    }
    steps::<Rounds>(&["(let (y 1) (Keep (y (- y)) 1))", "(Keep (1 (- 1)) 1)"]);
    steps::<Rounds>(&["(let (y 1) (Swap (y (λ (y) y)) 1))", "(Swap (1 (λ (y) y)) 1)"]);
    steps::<Rounds>(&["(let (y 1) (Grow (y y) 1))", "(Grow (1 1) 1)"]);
    steps::<Rounds>(&["(let (y 1) (Half (y y) 1))", "(Half (1 1) 1)"]);
    steps::<Rounds>(&["(let (y 1) (Drop (0) y))", "(Drop (0) 1)"]);
    steps::<Rounds>(&["(let (y 1) (Note y (y)))", "(Note y (1))"]);
    steps::<Rounds>(&["(let (y 1) (Twin (y y) 1))", "(Twin (1 1) 1)"]);
    steps::<Rounds>(&["(let (y 1) (Else (y else) 1))", "(Else (1 else) 1)"]);
    steps::<Rounds>(&["(let (y #t) (Skip y (y)))", "(Skip #t (#t))"]);
}

#[test]
fn an_endless_recursion_leaves_the_rest_of_its_template_its_scope() {
    resugar::sugar! {
        struct Repeats;
        (Bind () t) => t;
        (Bind ((x u) more ...) t) => (let (x u) (Bind (more ...) t));
        (Again 0 (more ...) t) => 0;
        (Again v (more ...) t) => (list (Again 0 (more ...) t) (Bind (more ...) t));
    }
    assert_eq!(value::<Repeats>("(let (y 1) (Again 1 ((a y) (b a)) (+ b y)))"), "(list 0 2)");
}

#[test]
fn a_binder_passes_through_a_recursion_whose_other_argument_grows() {
    resugar::sugar! {
        struct Folds;
        (Fold t (list) x body) => (let (x t) body);
        (Fold t (list v v_more ...) x body) => (Fold (+ t v) (list v_more ...) x body);
        (WithSum items x body) => (Fold 0 items x body);
    }
    assert_eq!(value::<Folds>("(let (s 5) (WithSum (list 1 s) s (* s s)))"), "36");
}

#[test]
fn nested_ellipses_of_values_pass_through_a_recursion() {
    resugar::sugar! {
        struct Nested;
        (Wait (v ...) ... t) => (if #t t (Wait (v ...) ... t));
        (Each (u ...) ... t) => (list (Wait (u) ... t) ...);
    }
    assert_eq!(value::<Nested>("(let (y 3) (Each (1 y) () y))"), "(list 3 3)");
}

//! `language!` over another language, here always one from another crate or module.

use crate::definitions::Tools;
use crate::{ends, outcomes, parse, traces};

resugar::language! {
    struct Pairs extends resugar::Paper;
    // Old forms get a new value, a new order and a new rule.
    value (cons v1 v2) if v2.at(&[0]).and_then(|head| head.as_symbol()) != Some("list");
    reduce (first (cons v1 v2)) => v1;
    reduce (if 0 t1 t2) => t2;
    context (+ t ... C v ...);
    reduce (n:int v) => (* n v);
    // `Lambda` has a family of this name too.
    class op = min | max;
    form (op t1 t2);
    reduce (op a:int b:int) => { if op == "min" { a.min(b) } else { a.max(b) } };
}

#[test]
fn new_rules_for_old_forms_come_first_and_reach_into_inherited_sugars() {
    ends::<Pairs>(&[
        ("(first (cons 1 (+ 1 1)))", "1"),
        ("(Let x 1 (cons x 2))", "(cons 1 2)"),
        ("(cons 1 (list 2))", "(list 1 2)"),
        ("(- (max 1 5) (min 2 3))", "3"),
        ("(And 0 #t)", "#f"),
        ("(Map 3 (list 1 2))", "(list 3 6)"),
        ("(Sum (first 1) (rest 2))", "stuck: `rest` expects a list with an item, not 2"),
    ]);
}

#[test]
fn an_inherited_sugar_that_no_new_rule_disturbs_stays_lazy() {
    traces::<Pairs>(&["(And (Or #f #t) #f)", "(And #t #f)", "#f"]);
}

resugar::language! {
    struct More extends Tools;
    class T = (List T);
    function (count (List T)) => 10;
    function (cps (not t)) => (λ (k) ((cps t) (λ (a) (k (- a)))));
}

#[test]
fn inherited_rules_see_new_alternatives_and_clauses() {
    ends::<More>(&[("(arity (Int -> (List Int)))", "11"), ("(Cps (+ 1 (not 3)))", "-2")]);
}

resugar::language! {
    struct Strong extends resugar::Paper;
    form (under x t) binds x in t;
    value (under x v);
    context (under x C);
}

#[test]
fn an_extension_may_evaluate_under_a_binder() {
    ends::<Strong>(&[
        ("(under y (Let x y (λ (y) (list x y))))", "(under y (λ (y_1) (list y y_1)))"),
        ("(under y (Or1 #f y))", "(under y y)"),
    ]);
}

resugar::language! {
    struct Racing extends resugar::Scheme;
    form (both t1 t2);
    #[choice] context (both C t) | (both t C);
    reduce (both v1 v2) => v2;
}

#[test]
fn the_search_keeps_each_paths_variables_and_output() {
    let race = "(define n 0) (define (bump) (set! n (+ n 1))) (both (bump) (bump)) n";
    assert_eq!(outcomes(&parse::<Racing>(race)), ["1", "2"]);
    assert_eq!(outcomes(&parse::<Racing>("(both (display 1) (display 2)) 0")), ["120", "210"]);
    let escape = "(+ 1 (call/cc (lambda (k) (both (k 1) (k 2)))))";
    assert_eq!(outcomes(&parse::<Racing>(escape)), ["2", "3"]);
}

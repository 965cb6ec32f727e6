//! Where each check draws its line. The wording and the spans are tested with `trybuild`.

use super::analyse;
use resugar_analysis::model::spelling::nearest;

#[track_caller]
fn rejects(fault: &str, rule_sets: &[&str]) {
    for rules in rule_sets {
        let (faults, _) = analyse(rules);
        assert!(faults.first().is_some_and(|first| first.contains(fault)), "{rules}: {faults:?}");
    }
}

#[track_caller]
fn accepts(rule_sets: &[&str]) {
    for rules in rule_sets {
        assert_eq!(analyse(rules).0, [""; 0], "{rules}");
    }
}

#[test]
fn a_search_that_is_sure_to_come_back_is_cyclic() {
    rejects(
        "cyclic",
        &[
            "A => B; B => A",
            "(A t) => (let (x (A t)) x)",
            "(A v) => (A (list v))",
            "(A t ...) => (list t ... (A t ...))",
            "(A #t) => (A #f); (A #f) => (A #t)",
            "(Id t) => t; (A t) => (Id (A t))",
            "(A t) => (A t t); (A t1 t2) => (A t1)",
            "(A) => 0; (A t1 t2 ...) => (A t2 ... t1)",
            "(A (list v1 v2 ...)) => (A (list v2 ... v1))",
        ],
    );
}

#[test]
fn recursion_that_may_end_or_take_a_step_is_not_cyclic() {
    accepts(&[
        "(A t) => (let (x t) (A x))",
        "(A t) => (list (- 2 1) (A t))",
        "(A) => (list (λ () (A)))",
        "(A 0) => 0; (A n:int) => (A (- n 1))",
        "(A t ...) => (list (A t) ...)",
        "(A t) => t; (A t f g ...) => (A (f t) g ...)",
    ]);
}

#[test]
fn a_clause_that_earlier_ones_cover_is_unreachable() {
    rejects(
        "unreachable",
        &[
            "(A t) => 1; (A v) => 2",
            "(A n:number) => 1; (A 0) => 2",
            "(A #t) => 1; (A #f) => 2; (A b:bool) => 3",
            "(A) => 1; (A t1 t2 ...) => 2; (A t ...) => 3",
            "(A t1 t2 ...) => 1; (A t1 ... t2) => 2",
            "(A (list)) => 1; (A (list v1 v2 ...)) => 2; (A (list v ...)) => 3",
        ],
    );
    accepts(&["(A #t) => 1; (A #f) => 2; (A v) => 3"]);
}

#[test]
fn a_choice_must_not_depend_on_when_it_is_made() {
    rejects(
        "could change",
        &[
            "(A v) => 1; (A t) => 2",
            "(A 0) => 1; (A _) => 2",
            "(A 0 t) => t; (A t 0) => t",
            "(A 0 t ...) => 0; (A t ...) => (list t ...)",
            "(A (t1 t2)) => t1; (A t) => t",
            "(A x:var) => 1; (A t) => t",
            "(A x:var) => 1; (A v) => v",
            "(A 0) => 0; (A (- v1 v2)) => v1",
            "(A v) => v; (A (t1 t2)) => t1",
            "(A (t ...)) => (list t ...); (A 0) => 0",
            "(A (- v 1)) => v; (A 0) => 0",
        ],
    );
    accepts(&[
        "(A 0 t) => t; (A v t) => 0",
        "(A else) => 0; (A t) => t",
        "keyword <-; (A (x <- t) u) => (let (x t) u); (A t u) => (list t u)",
        "(A (x t) u) => (let (x t) u); (A ((x t) ...) u) => ((λ (x ...) u) t ...)",
        "(A d:atom) => 0; (A d:data) => 1",
        "(A 0 u) => u; (A (x t) u) => (let (x t) u); (A ((x t) ...) u) => ((λ (x ...) u) t ...)",
        "(A (d:data ...)) => 0; (A n:int) => n",
        "(A (list) t) => t; (A (- x y) t) => (λ (x y) t)",
    ]);
}

#[test]
fn an_argument_has_one_scope() {
    rejects(
        "two scopes",
        &[
            "(A x t) => (let (x t) t)",
            "(A (x ...) t) => (list (λ (x) t) ...)",
            "(A x y t) => (list (λ (x) (λ (y) t)) (λ (y) (λ (x) t)))",
            "(L x t1 t2) => (let (x t1) t2); (A x t) => (L x t t)",
        ],
    );
    accepts(&[
        "(A x t) => (list (λ (x) t) (λ (x) t))",
        "(A x t) => (let (x 1) (list t (let (x 2) t)))",
        "(A t) => (list t (let (x 1) t))",
        "(A 0 x t) => 0; (A v x t) => (let (x v) t)",
    ]);
}

#[test]
fn an_argument_has_one_role() {
    rejects(
        "two roles",
        &[
            "(A x) => (let (x x) x)",
            "(A (x ...) t) => ((λ (x ...) t) x ...)",
            "(A 0 x t) => (let (x 1) t); (A v x t) => x",
            "(A d:atom) => (list d (quote d))",
        ],
    );
    accepts(&["(A x t) => (let (x t) (let (x (- x 1)) x))"]);
}

#[test]
fn a_use_is_misshapen_only_if_no_length_of_its_ellipses_fits() {
    rejects("fits no shape", &["(A t ...) => (if 1 2 3 4 t ...)"]);
    accepts(&[
        "(A t ...) => (if t ...)",
        "(B a b c d e) => e; (A t ...) => (B t ... (λ (x) x))",
        "keyword then elif; (If a then b else c) => (if a b c);
         (If a then b elif more ...) => (if a b (If more ...))",
    ]);
}

#[test]
fn the_name_of_a_form_is_no_variable_and_no_metavariable() {
    rejects("reserved", &["(A t) => (λ (if) t)", "(A t) => (let (A t) 1)"]);
    rejects("cannot be a metavariable", &["(A f list) => (f list)", "(A list:value) => 1"]);
    accepts(&["(Infix a - b) => (- a b)"]);
}

#[test]
fn a_stray_colon_or_ellipsis_is_no_metavariable() {
    rejects("cannot be a metavariable", &["(A n :int) => n"]);
    rejects("follows no pattern", &["(A ...) => 1", "(A t ... ...) => 1"]);
    accepts(&[
        "(A n: int) => n",
        "(:: a b) => (list a b)",
        "keyword :=; (A (x := t) u) => (let (x t) u); (B t) => (A (y := t) y)",
    ]);
}

#[test]
fn a_template_may_bind_an_underscore_but_not_take_one_from_the_pattern() {
    accepts(&["(A _ t) => (let (_ t) 1)"]);
    rejects("binds nothing", &["(A _) => _"]);
}

#[test]
fn a_misspelt_binding_form_is_one_error() {
    assert_eq!(analyse("(A t) => (lett (y t) y)").0, ["`lett` is not bound here"]);
}

#[test]
fn only_a_likely_slip_gets_a_suggestion() {
    let names = ["let", "<=", "=", "first", "string", "int", "And"];
    let near =
        ["frist", "==", "str", "integer", "and", "set!", "q"].map(|name| nearest(name, names));
    assert_eq!(near.map(Option::unwrap_or_default), ["first", "=", "string", "int", "And", "", ""]);
}

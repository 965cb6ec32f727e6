//! The contexts, reductions and scopes that are derived.

use super::derive;

#[test]
fn a_sugar_evaluates_in_the_order_of_its_core() {
    assert_eq!(
        derive("(Minus t1 t2) => (- t1 t2)"),
        ["(Minus t1 C)", "(Minus C v2)", "(Minus v1 v2) → (- v1 v2)"]
    );
}

#[test]
fn an_argument_that_is_held_twice_gets_no_context() {
    assert_eq!(derive("(Zero t) => (- t t)"), ["(Zero t) → (- t t)"]);
}

#[test]
fn contexts_reach_through_nested_ellipses() {
    assert_eq!(
        derive("(Rows (t ...) ...) => (list (list t ...) ...)"),
        [
            "(Rows (v ...) ... (v′ ... C t ...) (t′ ...) ...)",
            "(Rows (v ...) ...) → (list (list v ...) ...)"
        ]
    );
}

#[test]
fn a_binder_passes_through_another_sugar() {
    let rules = derive("(With x t1 t2) => (let (x t1) t2); (Where t1 y t2) => (With y t2 t1)");
    assert_eq!(rules.last().unwrap(), "(Where t1 y t2) binds y in t1");
}

#[test]
fn a_cycle_is_shown_as_a_chain() {
    assert_eq!(
        derive("(A t) => (if (B t) 1 2); (B t) => (- (A t) t)"),
        ["the sugar `A` is cyclic: (A t) → (B t) → (A t)"]
    );
}

#[test]
fn the_scope_of_a_shape_is_stated_once_after_its_clauses() {
    assert_eq!(
        derive("(Loop 0 x t) => 0; (Loop v x t) => (let (x v) (if x t 0))"),
        [
            "(Loop C x t)",
            "(Loop 0 x t) → 0",
            "(Loop v x t) → (let (x v) (if x t 0))",
            "(Loop v1 x t) binds x in t"
        ]
    );
}

#[test]
fn an_argument_is_data_if_every_shape_around_it_says_so() {
    let rules = derive("(quote (d:data . e:data)) => 0; (Quoted t) => (quote t)");
    assert_eq!(rules[rules.len() - 2..], ["(Quoted t) → (quote t)", "(Quoted t) quotes t"]);
}

#[test]
fn recursion_over_the_shapes_of_an_argument_does_not_multiply_the_cases() {
    let rules = derive(
        "keyword at; (Tree (at t)) => t; (Tree ((at t) . q)) => (- (Tree q) t);
         (Tree (d:atom . q)) => (list (Tree q)); (Tree (p . q)) => (list (Tree p) (Tree q));
         (Tree d:atom) => 0",
    );
    assert!(rules.len() < 25, "{rules:#?}");
    assert!(rules.contains(&"(Tree (p . q)) → (list (Tree p) (Tree q))".into()), "{rules:#?}");
}

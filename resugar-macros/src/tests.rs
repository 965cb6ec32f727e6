//! The stages before code generation, run without a compiler.

use crate::errors::Errors;
use crate::language::Language;
use crate::syntax::Lexer;

const CORE: &str = "
    form (if t1 t2 t3);
    form (let (x t1) t2) binds x in t2;
    form (list t ...);
    form (- t1 t2);
    value b:bool;
    value n:int;
    value (list v ...);
    context (if C t2 t3);
    context (let (x C) t2);
    context (list v ... C t ...);
    context (- t1 C);
    context (- C v2);
    reduce (if #t t1 t2) => t1;
    reduce (if #f t1 t2) => t2;
    reduce (let (x v) t) => t[x := v];
    reduce (- a:int b:int) => { a - b };
";

/// The derived rules, or the first line of each error.
fn derive(sugars: &str) -> Vec<String> {
    let mut errors = Errors::default();
    let core = Lexer::new(&mut errors).items(CORE.parse().unwrap());
    let mut language = Language::core(&core, &mut errors);
    language.check_core(&mut errors);
    let items = Lexer::new(&mut errors).items(sugars.parse().unwrap());
    language.add_sugars(&items, &mut errors);
    language.finish_sugars(&mut errors);
    let faults = errors.messages().into_iter().filter_map(|message| message.lines().next());
    faults.map(String::from).chain(language.table().into_iter().map(|row| row.text)).collect()
}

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

//! Texts of rules: their faults, and their limits.

use resugar::{Lambda, Language, Typed};

#[track_caller]
fn fault(text: &str) -> String {
    Lambda::load(text).unwrap_err().to_string()
}

#[test]
fn each_fault_has_its_line_and_column() {
    let error =
        Lambda::load("(A t) => (frist t);\n// none here\n  (B t ...) => (list t);").unwrap_err();
    let mut places = Vec::from_iter(error.faults().iter().filter_map(|fault| fault.line_column()));
    places.sort_unstable();
    assert_eq!(places, [(1, 11), (3, 22)]);
}

#[test]
fn rust_code_is_refused_with_the_reason() {
    for text in ["(A n:int) => { n + 1 }", "(A n:int) if n > 0 => n"] {
        assert!(fault(text).contains("only a compiler can run it"));
    }
}

#[test]
fn rules_at_the_limits_load_and_larger_ones_are_refused() {
    let nested = |depth| format!("(A t) => {}t{}", "(list ".repeat(depth), ")".repeat(depth));
    assert!(Lambda::load(&nested(120)).unwrap().parse("(A 1)").unwrap().run().is_ok());
    assert!(fault(&nested(100_000)).contains("nest"));
    assert!(
        fault(&format!("(A t) => (list{})", " t".repeat(5000))).contains("more than 2000 atoms")
    );
}

#[test]
fn texts_stack_and_leave_the_earlier_rules_as_they_were() {
    let first = Lambda::load("(Not t) => (if t #f #t)").unwrap();
    let second = first.load("(Not t1 t2) => (Not (if t1 t2 #f))").unwrap();
    assert_eq!(second.parse("(Not #t (Not #t))").unwrap().run().unwrap().to_string(), "#t");
    assert!(first.parse("(Not #t #t)").is_err());
    assert!(
        second.rules().starts_with(&first.rules()) && second.rules().len() > first.rules().len()
    );
}

#[test]
fn a_loaded_sugar_is_typed() {
    let rules = Typed::load("(Either t1 t2) => (if t1 #t t2)").unwrap();
    assert!(rules.parse("(Either #f #t)").unwrap().check_types().is_ok());
    assert!(rules.parse("(Either #f 1)").unwrap().check_types().is_err());
}

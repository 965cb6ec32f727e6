//! `#[opaque]` hides the sugars that a template uses.

use resugar::{Language, Show};

resugar::sugar! {
    struct Veiled extends resugar::Paper;

    (Clear t1 t2) => (Or (And t1 t2) (Sum 1 2 3));
    #[opaque] (Dim t1 t2) => (Or (And t1 t2) (Sum 1 2 3));
    #[opaque] (Both v1 t2) => (Cond (v1 (list v1 t2)) (else #f));
    (Two v) => (list (+ v 1) v);
    #[opaque] (Pair v) => (Two v);
    #[opaque] (Same) => I;

    (Down 0) => 0;
    #[opaque] (Down n:int) => (Let m { n - 1 } #[shown] (Down m));
    (Sink 0) => 0;
    #[opaque] (Sink n:int) => (Let m { n - 1 } (Sink m));
}

#[track_caller]
fn assert_trace(program: &str, later: &[&str]) {
    let program = Veiled::parse(program).unwrap();
    let surface = Vec::from_iter(program.trace().map(|step| step.unwrap().to_string()));
    assert_eq!(surface[1..], *later);
    let mixed = program.trace().show(Show::Mixed).map(Result::unwrap);
    let shown = mixed.filter(|step| step.is_shown()).map(|step| step.to_string());
    assert_eq!(Vec::from_iter(shown), surface);
}

#[test]
fn the_sugars_of_the_template_and_their_expansions_are_hidden() {
    assert!(Veiled::parse("(Clear #f #t)").unwrap().trace().count() > 5);
    assert_trace("(- (Dim (not #t) #t))", &["(- (Dim #f #t))", "(- 6)", "-6"]);
}

#[test]
fn the_template_s_own_shown_forms_and_the_user_s_sugars_are_not() {
    assert_trace(
        "(Both #t (And #t (not #f)))",
        &["(list #t (And #t (not #f)))", "(list #t (not #f))", "(list #t #t)"],
    );
}

#[test]
fn a_value_from_a_hidden_expansion_hides_nothing() {
    assert_trace("(list (Pair 1) (+ 1 2))", &["(list (list 2 1) (+ 1 2))", "(list (list 2 1) 3)"]);
}

#[test]
fn a_bare_sugar_is_hidden_too() {
    assert!(
        Veiled::parse("(list (Same) 1)")
            .unwrap()
            .trace()
            .all(|it| !it.unwrap().to_string().contains('I'))
    );
}

#[test]
fn one_use_can_be_exempt() {
    assert_trace("(Down 2)", &["(Down 1)", "(Down 0)", "0"]);
    assert_trace("(Sink 2)", &["0"]);
}

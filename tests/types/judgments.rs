//! Judgments other than simple typing.

use crate::{assert_errors, assert_types};
use resugar::{Halt, Language, Limit, Limits, Term, term};

resugar::language! {
    struct BigStep extends resugar::Paper;
    keyword has;

    function (larger m:int n:int) if m < n => n;
    function (larger m n) => m;

    judgment eval (t ==> v) gives v;
    judgment member (list_ has item) gives item;
    judgment depth (tree :: n) gives n;
    judgment forever (n ~> m) gives m;

    ------- v ==> v;

    t1 ==> #t    t2 ==> v
    --------------------- IfTrue
    (if t1 t2 t3) ==> v;

    t1 ==> #f    t3 ==> v
    --------------------- IfFalse
    (if t1 t2 t3) ==> v;

    t ==> n:int ...
    ------------------------------------------
    (+ t ...) ==> { n.iter().sum::<i64>() };

    t1 ==> (λ (x) t)    t2 ==> v2    t[x := v2] ==> v
    ------------------------------------------------- Beta
    (t1 t2) ==> v;

    ------- (a b ...) has a;

    (b ...) has c    c != a
    -----------------------
    (a b ...) has c;

    ------- n:int :: 0;

    a :: m    b :: n    k:int = (larger m n)
    ----------------------------------------
    (a b) :: { k + 1 };

    n ~> m
    ------
    n ~> m;
}

fn outputs<L: Language>(name: &str, input: Term) -> Vec<String> {
    L::judge(name, &[input]).map(|found| found.unwrap().outputs()[0].to_string()).collect()
}

#[test]
fn big_step_evaluation_sees_through_sugars() {
    let program = term!(((λ (x) (if (And (Or #f x) #t) (+ 1 2 3) 0)) #t));
    let derivation = BigStep::judge("eval", &[program]).next().unwrap().unwrap();
    assert_eq!((derivation.rule(), derivation.premises().len()), ("Beta", 3));
    assert_eq!(derivation.outputs(), [term!(6)]);
    assert!(outputs::<BigStep>("eval", term!((if 0 1 2))).is_empty());
}

#[test]
fn rules_that_start_alike_share_the_work() {
    let nested = (0..200).fold(term!(#f), |inner, _| term!((if { inner } #t #f)));
    assert_eq!(outputs::<BigStep>("eval", nested), ["#f"]);
}

#[test]
fn every_derivation_is_found() {
    assert_eq!(outputs::<BigStep>("member", term!((1 2 1 3))), ["1", "2", "3"]);
}

#[test]
fn a_premise_may_call_a_metafunction() {
    assert_eq!(outputs::<BigStep>("depth", term!((1 ((2 3) 4)))), ["3"]);
}

#[test]
fn a_search_without_an_end_passes_a_limit() {
    let mut limits = Limits::default();
    limits.depth = 500;
    let end = BigStep::judge("forever", &[term!(1)]).with_limits(limits).next();
    assert!(matches!(end, Some(Err(Halt::Limit(Limit::Depth(500))))));
}

#[test]
fn a_question_that_fits_no_judgment_is_an_error() {
    let refusal = |name, inputs: &[Term]| {
        BigStep::judge(name, inputs).next().unwrap().unwrap_err().to_string()
    };
    assert_eq!(refusal("evaluate", &[]), "the language has no judgment `evaluate`");
    assert_eq!(refusal("eval", &[]), "the judgment `eval` takes 1 input, not 0");
    assert!(refusal("eval", &[term!((if 1))]).contains("fits no shape"));
}

#[test]
fn an_environment_may_be_given() {
    let inputs = [term!(((x Int) (y Bool) (x Bool))), term!((pair x y))];
    let derivation = resugar::Typed::judge("type", &inputs).next().unwrap().unwrap();
    assert_eq!(derivation.outputs(), [term!((Pair Int Bool))]);
}

resugar::language! {
    struct SystemF;

    form Int;
    form (-> t1 t2);
    form (forall X t) binds X in t;
    form (λ (x t_T) t) binds x in t;
    form (Λ X t) binds X in t;
    form (at t t_T);
    form (t1 t2);
    form (twin t1 t2);
    value n:int;

    judgment type (Γ |- t : T) gives T;

    ------- Γ |- n:int : Int;

    x : T in Γ
    ---------------
    Γ |- x:var : T;

    Γ, x : T1 |- t : T2
    -------------------------------
    Γ |- (λ (x T1) t) : (-> T1 T2);

    Γ |- t1 : (-> T1 T2)    Γ |- t2 : T1
    ------------------------------------
    Γ |- (t1 t2) : T2;

    Γ |- t : T
    ----------------------------
    Γ |- (Λ X t) : (forall X T);

    Γ |- t : (forall X T1)
    -----------------------------
    Γ |- (at t T2) : T1[X := T2];

    ------------------------------ Twin
    Γ |- (twin (λ (x T) t) n) : T;
}

resugar::sugar! {
    struct Polymorphic extends SystemF;

    (Id T) => (λ (x T) x);
}

#[test]
fn types_with_binders_are_equal_up_to_renaming() {
    assert_types::<Polymorphic>(&[
        ("((λ (f (forall A (-> A A))) ((at f Int) 1)) (Λ B (Id B)))", "Int"),
        (
            "(Λ B (at (Λ A (Λ B (λ (x A) (λ (y B) x)))) B))",
            "(forall B (forall B_1 (-> B (-> B_1 B))))",
        ),
    ]);
    assert_errors::<Polymorphic>(&[(
        "(Λ A (Λ B (λ (x A) ((Id B) «x»))))",
        "the application expects B here, but x has type A",
    )]);
}

#[test]
fn a_rule_that_looks_inside_its_term_sees_the_expansion_there() {
    assert_types::<Polymorphic>(&[("(twin (Id Int) 1)", "Int")]);
}

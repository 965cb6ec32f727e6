//! Let-polymorphic type inference, in the style of Hindley and Milner. No program has an annotation.
//!
//!     cargo run --example inference -- type -e '(let (id (λ x x)) (pair (id 1) (id #t)))'

resugar::language! {
    struct Ml;

    keyword Int Bool -> Pair;

    #[shown] form (λ x t) binds x in t;
    #[shown] form (t1 t2);
    #[shown] form (pair t1 t2);
    form (let (x t1) t2) binds x in t2;
    form (if t1 t2 t3);

    value n:int;
    value b:bool;
    value (λ x t);
    value (pair v1 v2);

    context (C t);
    context (v C);
    context (pair C t);
    context (pair v C);
    context (let (x C) t);
    context (if C t2 t3);

    reduce ((λ x t) v) => t[x := v];
    reduce (let (x v) t) => t[x := v];
    reduce (if #t t1 t2) => t1;
    reduce (if #f t1 t2) => t2;

    judgment type (Γ |- t : T) gives T;

    ----------------- Int
    Γ |- n:int : Int;

    ------------------- Bool
    Γ |- b:bool : Bool;

    x : S in Γ    T = instantiate S
    ------------------------------- Var
    Γ |- x:var : T;

    fresh T1    Γ, x : T1 |- t : T2
    ------------------------------- Abs
    Γ |- (λ x t) : (-> T1 T2);

    Γ |- t1 : (-> T1 T2)    Γ |- t2 : T1
    ------------------------------------ App
    Γ |- (t1 t2) : T2;

    Γ |- t1 : T1    S = generalize T1 in Γ    Γ, x : S |- t2 : T2
    ------------------------------------------------------------- Let
    Γ |- (let (x t1) t2) : T2;

    Γ |- t1 : T1    Γ |- t2 : T2
    --------------------------------- Pair
    Γ |- (pair t1 t2) : (Pair T1 T2);

    Γ |- t1 : Bool    Γ |- t2 : T    Γ |- t3 : T
    -------------------------------------------- If
    Γ |- (if t1 t2 t3) : T;
}

resugar::sugar! {
    struct Lang extends Ml;

    (Compose t1 t2) => (λ x (t1 (t2 x)));
    (Def (f x) t1 t2) => (let (f (λ x t1)) t2);
    (OnBoth t) => (pair (t 1) (t #t));
}

fn main() -> std::process::ExitCode {
    resugar::cli::main::<Lang>()
}

#[cfg(test)]
fn infer(source: &str) -> String {
    let found = <Lang as resugar::Language>::parse(source).unwrap().type_of();
    found.map_or_else(|halt| halt.to_string(), |found| found.to_string())
}

#[test]
fn a_let_generalizes() {
    assert_eq!(infer("(Def (id x) x (OnBoth id))"), "(Pair Int Bool)");
    assert_eq!(infer("(λ f (λ g (Compose f g)))"), "(-> (-> a b) (-> (-> c a) (-> c b)))");
    assert_eq!(infer("(λ y (Def (k x) y (OnBoth k)))"), "(-> a (Pair a a))");
}

#[test]
fn a_parameter_has_one_type() {
    assert_eq!(
        infer("(λ f (pair (f 1) (f #t)))"),
        "1:21: the application expects Int here, but #t has type Bool"
    );
    assert!(infer("(λ x (x x))").contains("expects a here, but x has type (-> a b)"));
}

#[test]
fn the_rules_are_sound_on_random_programs() {
    resugar::Tester::new::<Lang>().count(100).run().unwrap();
}

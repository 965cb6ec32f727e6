//! Sugars over records, sums, exceptions and subtyping get their rules.

use crate::{assert_errors, assert_types, parse, typing_rules};

resugar::language! {
    struct Data extends resugar::Typed;

    class T = (Sum T T) | (Tuple T ...) | (Record (l:symbol T) ...);

    form (inl T t);
    form (inr T t);
    form (case t (x1 t1) (x2 t2)) binds x1 in t1 binds x2 in t2;
    form (tuple t ...);
    form (record (l:symbol t) ...);
    form (get t l:symbol);
    form (raise t);
    form (try t1 t2);

    Γ |- t : T1
    ------------------------------
    Γ |- (inl T2 t) : (Sum T1 T2);

    Γ |- t : T2
    ------------------------------
    Γ |- (inr T1 t) : (Sum T1 T2);

    Γ |- t : (Sum T1 T2)    Γ, x1 : T1 |- t1 : T    Γ, x2 : T2 |- t2 : T
    --------------------------------------------------------------------
    Γ |- (case t (x1 t1) (x2 t2)) : T;

    Γ |- t : T ...
    -----------------------------------
    Γ |- (tuple t ...) : (Tuple T ...);

    Γ |- t : T ...
    ---------------------------------------------
    Γ |- (record (l t) ...) : (Record (l T) ...);

    Γ |- t : (Record (l1 T1) ...)    l : T in ((l1 T1) ...)
    -------------------------------------------------------
    Γ |- (get t l) : T;

    Γ |- t : Int    fresh T
    -----------------------
    Γ |- (raise t) : T;

    Γ |- t1 : T    Γ |- t2 : (-> Int T)
    -----------------------------------
    Γ |- (try t1 t2) : T;
}

resugar::sugar! {
    struct Kinds extends Data;
    keyword for when;

    (Point t1 t2) => (record (x t1) (y t2));
    (Norm t) => (let (r t) (+ (get r x) (get r y)));
    (Tagged t ...) => (tuple #t t ...);
    (AndThen x t1 t2) => (case t1 (x t2) (e (inr _ e)));
    (Collect t) => (cons t (nil _));
    (Collect t when t1 more ...) => (if t1 (Collect t more ...) (nil _));
    (Collect t for x t1 more ...) => (head (For (x t1) (Collect t more ...)));
    (Returning k t) => (try (let (k (λ (n Int) (raise n))) t) (λ (n Int) n));
}

#[test]
fn records_tuples_and_sums() {
    assert_eq!(
        ["Point", "Tagged", "AndThen"].map(typing_rules::<Kinds>).concat(),
        [
            "if Γ ⊢ t1 : T1 and Γ ⊢ t2 : T2, then Γ ⊢ (Point t1 t2) : (Record (x T1) (y T2))",
            "if Γ ⊢ t : T ..., then Γ ⊢ (Tagged t ...) : (Tuple Bool T ...)",
            "if Γ ⊢ t1 : (Sum T1 T2) and Γ, x : T1 ⊢ t2 : (Sum T3 T2), then Γ ⊢ (AndThen x t1 t2) : (Sum T3 T2)",
        ]
    );
    assert_eq!(
        typing_rules::<Kinds>("Norm"),
        [
            "if Γ ⊢ t : (Record (l T) ...) and x : Int ∈ ((l T) ...) and y : Int ∈ ((l T) ...), then Γ ⊢ (Norm t) : Int"
        ]
    );
    assert_types::<Kinds>(&[
        ("(Norm (Point 1 2))", "Int"),
        ("(Tagged 1 (Tagged))", "(Tuple Bool Int (Tuple Bool))"),
        ("(AndThen n (inl Bool 1) (inl Bool (pair n n)))", "(Sum (Pair Int Int) Bool)"),
    ]);
    assert_errors::<Kinds>(&[
        ("«(Norm (record (x 1)))»", "`Norm` needs `y`, which is not in ((x Int))"),
        ("(get «1» x)", "`get` expects (Record (l1 T1) ...) here, but 1 has type Int"),
        ("(Tagged 1 «z»)", "`z` is not bound"),
    ]);
}

#[test]
fn comprehensions_and_early_return() {
    assert_eq!(
        ["Collect", "Returning"].map(typing_rules::<Kinds>).concat(),
        [
            "if Γ ⊢ t : T, then Γ ⊢ (Collect t) : (List T)",
            "if Γ ⊢ (Collect t more ...) : (List T) and Γ ⊢ t1 : Bool, then Γ ⊢ (Collect t when t1 more ...) : (List T)",
            "if Γ ⊢ t1 : (List T1) and Γ, x : T1 ⊢ (Collect t more ...) : T2, then Γ ⊢ (Collect t for x t1 more ...) : T2",
            "if fresh T and Γ, k : (-> Int T) ⊢ t : Int, then Γ ⊢ (Returning k t) : Int",
        ]
    );
    assert_types::<Kinds>(&[
        (
            "(Collect (pair x y) for x (nil Int) when (< x 1) for y (nil Bool))",
            "(List (Pair Int Bool))",
        ),
        ("(Returning return (+ 1 (return 2)))", "Int"),
    ]);
    assert_errors::<Kinds>(&[
        ("(Collect x for x (nil Int) when «x»)", "`Collect` expects Bool here, but x has type Int"),
        ("(Returning k «#t»)", "`Returning` expects Int here, but #t has type Bool"),
    ]);
}

resugar::language! {
    struct Subtyped;

    class T = Top | Int | Nat | (-> T T);

    form (λ (x T) t) binds x in t;
    form (t1 t2);
    value n:int;
    value (λ (x T) t);
    context (C t);
    context (v C);
    reduce ((λ (x T) t) v) => t[x := v];

    judgment type (Γ |- t : T) gives T;
    judgment subtype (T1 <: T2);

    ------- T <: T;
    ------- T <: Top;
    ------- Nat <: Int;

    T3 <: T1    T2 <: T4
    ------------------------
    (-> T1 T2) <: (-> T3 T4);

    if { n >= 0 }
    -----------------
    Γ |- n:int : Nat;

    if { n < 0 }
    -----------------
    Γ |- n:int : Int;

    x : T in Γ
    ---------------
    Γ |- x:var : T;

    Γ, x : T1 |- t : T2
    -------------------------------
    Γ |- (λ (x T1) t) : (-> T1 T2);

    Γ |- t1 : (-> T1 T2)    Γ |- t2 : T3    T3 <: T1
    ------------------------------------------------
    Γ |- (t1 t2) : T2;
}

resugar::sugar! {
    pub struct Casts extends Subtyped;

    (Upcast t T) => ((λ (x T) x) t);
    (Let x t1 t2) => ((λ (x (typeof t1)) t2) t1);
}

#[test]
fn upcasts_and_a_type_that_is_asked_for() {
    assert_eq!(
        typing_rules::<Casts>("Upcast"),
        ["if Γ ⊢ t : T1 and T1 <: T, then Γ ⊢ (Upcast t T) : T"]
    );
    assert_types::<Casts>(&[
        ("(Upcast (λ (x Int) 1) (-> Nat Top))", "(-> Nat Top)"),
        ("(Let y 1 (Upcast y Int))", "Int"),
        ("(Let y -1 y)", "Int"),
    ]);
    assert_errors::<Casts>(&[("(Upcast «-1» Nat)", "`Upcast` needs Int <: Nat")]);
    let core = parse::<Casts>("(λ (z Nat) (Let y z y))").desugar().unwrap();
    assert_eq!(core.to_string(), "(λ (z Nat) ((λ (y Nat) y) z))");
}

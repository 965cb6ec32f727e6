//! The bundled language `typed`.

use crate::{assert_errors, assert_types, error, parse, typing_rules};
use resugar::{Halt, Language, Limit, Limits, Typed};

resugar::sugar! {
    struct More extends resugar::Typed;

    (Twice t) => (+ t t);
    (Either t1 t2) => (let (x t1) (if x x t2));
    (All) => #t;
    (All t1 t2 ...) => (And t1 (All t2 ...));
    (Apply x t1 t2) => ((λ (x _) t2) t1);
    Empty => (nil _);
    (Both t) => (pair t t);
    (Inc n:int) => { n + 1 };
    (Odd t) => (let (n t) (And (< 0 n) (Even (- n 1))));
    (Even t) => (let (n t) (Or (= 0 n) (Odd (- n 1))));
    (Map t1 t2) => (Let* ((f t1) (xs t2)) (if (nil? xs) (nil _) (cons (f (head xs)) (Map f (tail xs)))));
    (Spin x t) => (let (x t) (Spin x x));
    #[eager] (Neither t1 t2) => (if t1 #f (Not t2));
    #[eager] (Swap t) => (let (p t) (pair (snd p) (fst p)));
}

fn value<L: Language>(source: &str) -> String {
    parse::<L>(source).run().unwrap().to_string()
}

#[test]
fn well_typed_programs_have_their_types() {
    assert_types::<Typed>(&[
        ("(λ (x Int) (And (< x 1) #t))", "(-> Int Bool)"),
        ("(lambda (f (-> Int Bool)) (f 100000000000000000000))", "(-> (-> Int Bool) Bool)"),
        ("(Let* ((a 1) (b (pair a #t))) (LetPair (x y b) (Cond (y x) (else 0))))", "Int"),
        ("(Let* ((x 1) (x (< x 2)) (x (pair x x))) x)", "(Pair Bool Bool)"),
        ("(LetPair (p x (pair 1 #t)) (LetPair (x x (pair x p)) x))", "Int"),
        ("(For (x (cons 1 (nil Int))) (< x 2))", "(List Bool)"),
        (
            "(λ (xs Bool) (For (loop (nil Int)) (For (items (nil Int)) xs)))",
            "(-> Bool (List (List Bool)))",
        ),
        ("(fix (λ (f (-> Int Int)) f))", "(-> Int Int)"),
        ("(λ (x _) (λ (y _) (pair y x)))", "(-> a (-> b (Pair b a)))"),
    ]);
}

#[test]
fn each_sugar_has_the_rule_that_a_textbook_gives() {
    let rules = ["And", "Cond", "Letrec", "LetPair", "For"].map(typing_rules::<Typed>).concat();
    assert_eq!(
        rules,
        [
            "if Γ ⊢ t1 : Bool and Γ ⊢ t2 : Bool, then Γ ⊢ (And t1 t2) : Bool",
            "if Γ ⊢ t : T, then Γ ⊢ (Cond (else t)) : T",
            "if Γ ⊢ t1 : Bool and Γ ⊢ t2 : T and Γ ⊢ (Cond clause ...) : T, then Γ ⊢ (Cond (t1 t2) clause ...) : T",
            "if Γ, f : T ⊢ t1 : T and Γ, f : T ⊢ t2 : T1, then Γ ⊢ (Letrec (f T t1) t2) : T1",
            "if Γ ⊢ t1 : (Pair T1 T2) and Γ, x : T1, y : T2 ⊢ t2 : T3, then Γ ⊢ (LetPair (x y t1) t2) : T3",
            "if Γ ⊢ t1 : (List T1) and Γ, x : T1 ⊢ t2 : T2, then Γ ⊢ (For (x t1) t2) : (List T2)",
        ]
    );
}

#[test]
fn an_error_marks_the_term_that_the_author_must_change() {
    assert_errors::<Typed>(&[
        ("(And #t\n «(+ 1 2)»)", "`And` expects Bool here, but (+ 1 2) has type Int"),
        ("(And «1» 1)", "`And` expects Bool here, but 1 has type Int"),
        ("(Cond (#t 1) (#t 1) («1» 1) (else 1))", "`Cond` expects Bool here, but 1 has type Int"),
        ("(Cond ((< 1 2) 1) (else «#f»))", "`Cond` expects Int here, but #f has type Bool"),
        ("(LetPair (x y «5») x)", "`LetPair` expects (Pair a b) here, but 5 has type Int"),
        ("(Letrec (f Int «#t») f)", "`Letrec` expects Int here, but #t has type Bool"),
        ("(For (x «5») x)", "`For` expects (List a) here, but 5 has type Int"),
        ("(For (x (nil Bool)) (+ «x» 1))", "`+` expects Int here, but x has type Bool"),
        ("(Let* ((a 1)) (Not «a»))", "`Not` expects Bool here, but a has type Int"),
        ("(Or #t «y»)", "`y` is not bound"),
        ("(«1» 2)", "the application expects (-> a b) here, but 1 has type Int"),
        ("(λ (x _) (x «x»))", "the application expects a here, but x has type (-> a b)"),
        ("«(Letrec (f Foo 1) f)»", "`Letrec` expects a term of the class T, but finds Foo"),
        ("«(Cond (#t 1))»", "(Cond (#t 1)) runs out: no clause of `Cond` fits what is left of it"),
    ]);
    assert_errors::<More>(&[
        ("(Either «1» #t)", "`Either` expects Bool here, but 1 has type Int"),
        ("(All #t #f «0» #t)", "`All` expects Bool here, but 0 has type Int"),
        ("(Apply x #t (+ «x» 1))", "`+` expects Int here, but x has type Bool"),
        ("(Not «Empty»)", "`Not` expects Bool here, but Empty has type (List a)"),
        ("(λ (x Int) «(Inc x)»)", "`Inc` needs a value before it can expand"),
    ]);
    let error = error::<Typed>("(Or #f (if #t 1 #f))");
    let fields = [error.sugar, error.expected, error.found].map(Option::unwrap);
    assert_eq!(fields, ["Or", "Int", "Bool"]);
}

#[test]
fn a_derivation_holds_only_the_terms_of_the_program() {
    let derivation =
        parse::<Typed>("(For (x (nil Int)) (LetPair (a b (pair x #t)) b))").typing().unwrap();
    assert_eq!(
        derivation.to_string(),
        "⊢ (For (x (nil Int)) (LetPair (a b (pair x #t)) b)) : (List Bool)  [For]
  ⊢ (nil Int) : (List Int)  [Nil]
  x : Int ⊢ (LetPair (a b (pair x #t)) b) : Bool  [LetPair]
    x : Int ⊢ (pair x #t) : (Pair Int Bool)  [Pair]
      x : Int ⊢ x : Int  [Var]
      x : Int ⊢ #t : Bool  [Bool]
    x : Int, a : Int, b : Bool ⊢ b : Bool  [Var]"
    );
}

#[test]
fn a_sugar_that_expands_when_it_is_read_is_spoken_of_as_written() {
    assert_errors::<More>(&[
        ("(Neither #t «(+ 1 2)»)", "`Neither` expects Bool here, but (+ 1 2) has type Int"),
        ("(Swap «5»)", "`Swap` expects (Pair a b) here, but 5 has type Int"),
        (
            "(+ 1 «(Swap (pair 1 2))»)",
            "`+` expects Int here, but (Swap (pair 1 2)) has type (Pair Int Int)",
        ),
        ("(And (Neither #t #t) «1»)", "`And` expects Bool here, but 1 has type Int"),
    ]);
    let derivation = parse::<More>("(Swap (pair 1 #t))").typing().unwrap();
    let premises = Vec::from_iter(derivation.premises().iter().map(|it| it.conclusion()));
    assert_eq!(derivation.conclusion(), "⊢ (Swap (pair 1 #t)) : (Pair Bool Int)");
    assert_eq!(
        (derivation.rule(), &premises[..]),
        ("Swap", &["⊢ (pair 1 #t) : (Pair Int Bool)".to_owned()][..])
    );
}

#[test]
fn inferred_types_are_written_into_values_and_desugarings() {
    let source = "((λ (n Int) (For (x (cons 1 (cons 3 (nil Int)))) (pair (< x n) x))) 2)";
    assert_eq!(
        value::<Typed>(source),
        "(cons (pair #t 1) (cons (pair #f 3) (nil (Pair Bool Int))))"
    );
    let core = parse::<Typed>(source).desugar().unwrap().to_string();
    assert!(core.contains("(xs (List Int))") && !core.contains('_'), "{core}");
    assert_eq!(
        parse::<More>("(cons 1 Empty)").desugar().unwrap().to_string(),
        "(cons 1 (nil Int))"
    );
}

#[test]
fn a_function_that_doubles_by_sharing_is_typed_once_when_a_sugar_expands() {
    let doublings = "(f (λ (x Int) (f (f x)))) ".repeat(60);
    let source = format!("(Let* ((f (λ (x Int) x)) {doublings}) (For (x (nil Int)) (f x)))");
    assert_eq!(value::<Typed>(&source), "(nil Int)");
}

#[test]
fn each_copy_of_an_argument_has_unknowns_of_its_own() {
    assert_types::<More>(&[("(Both Empty)", "(Pair (List a) (List b))")]);
}

#[test]
fn a_sugar_that_never_stops_expanding_is_checked_by_its_derived_rule() {
    assert_eq!(typing_rules::<More>("Odd"), ["if Γ ⊢ t : Int, then Γ ⊢ (Odd t) : Bool"]);
    let map = "(Map (λ (n Int) (Odd n)) (cons 3 (nil Int)))";
    assert_types::<More>(&[(map, "(List Bool)")]);
    assert_eq!(value::<More>(map), "(cons #t (nil Bool))");
    assert_errors::<More>(&[("(Even «#t»)", "`Even` expects Int here, but #t has type Bool")]);
}

#[test]
fn an_endless_sugar_without_a_rule_ends_at_a_limit() {
    let mut limits = Limits::default();
    limits.depth = 1000;
    let halt = More::parse_with("(Spin x 1)", limits).unwrap().type_of().unwrap_err();
    assert!(matches!(halt, Halt::Limit(Limit::Depth(1000))), "{halt}");
}

/// A step of the check is one goal.
#[test]
fn the_goals_of_a_check_are_in_proportion_to_the_program() {
    let nest = |open: &str, inner: &str, close: &str| open.repeat(500) + inner + &close.repeat(500);
    let sources = [
        nest("(Twice ", "1", ")"),
        nest("(For (x ", "(nil _)", ") x)"),
        nest("(For (x (nil Int)) (nil? ", "(nil Int)", "))"),
        format!("(Let* ((a 1) {}) a)", "(b a) ".repeat(500)),
        format!(
            "(Let* ((a 1) {}) (nil? (cons a (cons a (nil _)))))",
            "(a (pair a a)) ".repeat(500)
        ),
    ];
    for source in sources {
        let mut limits = Limits::default();
        limits.steps = 50 * 500;
        let verdict = More::parse_with(&source, limits).unwrap().check_types();
        assert!(!matches!(verdict, Err(Halt::Limit(_))), "{source}");
    }
}

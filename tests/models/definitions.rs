//! Classes, metafunctions, side conditions and several ellipses.

use crate::{end, ends, parse};
use resugar::Language;

resugar::language! {
    pub struct Tools extends resugar::Paper;

    class T = Int | Bool | (T -> T) | (Pair T T);
    class big = n:int if n > 99;
    form (the T t);
    form (arity T);
    form (same? t1 t2);
    form (pick t ...);
    form (find t1 t2);
    form (sizes t ...);
    form (closed? t);
    form (compose t1 t2);
    form (Cps t);
    form (forever);

    context (find C t) | (find v C) | (compose C t) | (compose v C);

    reduce (the T t) => t;
    reduce (arity T) => (count T);
    reduce (same? t t) => #t;
    reduce (same? t1 t2) => #f;
    reduce (pick t1 ... big t2 ...) => (list big { t1.len() });
    reduce (pick t1 ... t t2 ... t t3 ...) => t;
    reduce (find v (list v1 ... (list v v2) v3 ...)) => v2;
    reduce (sizes t ...) where (n:int ...) = ((size t) ...) if n.len() < 4 where (n ...) != () => (list n ...);
    reduce (closed? t) where () = (free t ()) => #t;
    reduce (closed? t) => #f;
    reduce (compose (λ (x) t1) (λ (y) t2)) => (λ (x) (λ (y) (list t1 t2)));
    reduce (Cps t) => ((cps t) (λ (x) x));
    reduce (forever) => (deeper 0);

    function (count (T1 -> T2)) where n:int = (count T2) => { n + 1 };
    function (count T) => 0;

    function (size (head part ...)) where (n:int ...) = ((size part) ...) => { 1 + n.iter().sum::<i64>() };
    function (size _) => 1;

    function (free x:var (y1 ... x y2 ...)) => ();
    function (free x:var _) => (x);
    function (free (λ (x ...) t) (y ...)) => (free t (x ... y ...));
    function (free (t1 t2) bound) where (x ...) = (free t1 bound) where (y ...) = (free t2 bound) => (x ... y ...);

    function (cps (λ (x) t)) => (λ (k) (k (λ (x) (cps t))));
    function (cps (+ t1 t2)) => (λ (k) ((cps t1) (λ (a) ((cps t2) (λ (b) (k (+ a b)))))));
    function (cps (t1 t2)) => (λ (k) ((cps t1) (λ (f) ((cps t2) (λ (a) ((f a) k))))));
    function (cps x:var) => (λ (k) (k x));
    function (cps n:int) => (λ (k) (k n));

    function (deeper n:int) => (list (deeper { n + 1 }));
}

#[test]
fn a_class_in_a_form_is_data_and_is_checked_when_read() {
    ends::<Tools>(&[
        ("(the (Pair Int Bool) (+ 1 2))", "3"),
        ("(arity (Int -> (Bool -> Int)))", "2"),
    ]);
    let error = Tools::parse("(the (Pair Int) 1)").unwrap_err();
    assert!(error.to_string().contains("(the T t)"), "{error}");
}

#[test]
fn several_ellipses_take_the_leftmost_match() {
    ends::<Tools>(&[
        ("(pick 1 200 3 400)", "(list 200 1)"),
        ("(pick 1 2 3 2 1)", "1"),
        ("(pick 1 2)", "stuck: no rule for `pick` applies"),
        ("(find 2 (list (list 1 10) (list 2 20) (list 2 30)))", "20"),
    ]);
}

#[test]
fn a_repeated_metavariable_means_equal_up_to_renaming() {
    ends::<Tools>(&[
        ("(same? (λ (x) x) (λ (y) y))", "#t"),
        ("(same? (λ (x y) x) (λ (y x) x))", "#f"),
        ("(same? (And a b) (if a b #f))", "#t"),
        ("(same? (Let x 1 x) ((λ (y) y) 1))", "#t"),
    ]);
}

#[test]
fn side_conditions_bind_test_and_refuse() {
    ends::<Tools>(&[
        ("(sizes 1 (+ 1 2) (Not a))", "(list 1 3 4)"),
        ("(sizes)", "stuck: no rule for `sizes` applies"),
        ("(sizes 1 2 3 4)", "stuck: no rule for `sizes` applies"),
        ("(closed? (λ (x) (Let y x (y x))))", "#t"),
        ("(closed? ((λ (x) x) x))", "#f"),
    ]);
}

#[test]
fn a_metafunction_is_hygienic_under_binders() {
    ends::<Tools>(&[
        ("(Cps (((λ (k) (λ (f) (+ k f))) 1) (Let a 2 (+ a a))))", "5"),
        // Both copies of `id` have the same variable, and one ends up inside the other.
        ("(let (id (λ (x) x)) (Cps ((id id) 4)))", "4"),
        ("(let (c (λ (g) (λ (x) (g x)))) (let (d (c (c (λ (n) (+ n 1))))) (Cps (d 1))))", "2"),
        ("(let (id (λ (x) x)) (((compose id id) 1) 2))", "(list 1 2)"),
    ]);
}

#[test]
fn a_call_that_no_clause_fits_or_that_never_ends_is_an_error() {
    ends::<Tools>(&[(
        "(Cps (not #t))",
        "stuck: no clause of the function `cps` fits (cps (not #t))",
    )]);
    assert_eq!(end(&parse::<Tools>("(forever)")), "the depth limit of 20000 was reached");
}

//! Rules that look into a term that has not been evaluated.

use crate::{end, ends, parse};
use resugar::Term;

resugar::language! {
    struct Guarded;
    form (try t1 t2); form (raise); form (+ t1 t2); form (tag t); form (weigh t); form (hold t);
    value n:int;
    value (hold (+ t1 t2));
    value (hold t) if raises(t);
    reduce (try t1 t2) if raises(t1) => t2;
    context (try C t) | (+ C t) | (+ v C);
    reduce (try v t) => v;
    reduce (+ a:int b:int) => { a + b };
    reduce (tag (+ t1 (raise))) => 2;
    reduce (tag v) => 1;
    reduce (tag t) => 0;
    reduce (weigh t) => { t.to_string().len() };
}

fn raises(t: &Term) -> bool {
    match t.items().collect::<Vec<_>>()[..] {
        [head] => head.as_symbol() == Some("raise"),
        [head, a, b] if head.as_symbol() == Some("+") => {
            raises(a) || a.as_int().is_some() && raises(b)
        }
        _ => false,
    }
}

resugar::sugar! {
    struct OverGuarded extends Guarded;
    (Fail) => (raise);
    (One) => 1;
    (Add t1 t2) => (+ t1 t2);
    (Safe t) => (try t 0);
}

#[test]
fn a_guard_is_tried_again_after_a_step_inside() {
    ends::<OverGuarded>(&[
        ("(try (+ (+ 1 2) (raise)) 99)", "99"),
        ("(try (Add (Add 1 2) (Fail)) 99)", "99"),
        ("(+ 1 (Safe (+ (+ 1 2) (raise))))", "1"),
    ]);
}

#[test]
fn patterns_values_and_rust_code_see_through_sugars() {
    ends::<OverGuarded>(&[
        ("(tag (Add 1 (Fail)))", "2"),
        ("(tag (One))", "1"),
        ("(tag (hold (Add 1 2)))", "1"),
        ("(tag (Add 1 2))", "0"),
        ("(weigh (Add (One) 2))", "7"),
        ("(hold (Fail))", "(hold (raise))"),
    ]);
}

resugar::language! {
    struct Normal;
    form (λ (x) t) binds x in t; #[shown] form (t1 t2);
    value x:var; value (λ (x) v);
    value (v1 v2) if v1.at(&[0]).and_then(|head| head.as_symbol()) != Some("λ");
    reduce ((λ (x) t) t1) => t[x := t1];
    context (λ (x) C) | (C t) | (v C);
}

resugar::sugar! {
    struct OverNormal extends Normal;
    (Fn x t) => (λ (x) t);
    (App t1 t2) => (t1 t2);
}

#[test]
fn a_sugar_for_lambda_keeps_the_normal_order() {
    ends::<OverNormal>(&[
        ("((Fn x (x ((λ (w) (w w)) (λ (w) (w w))))) (λ (y) z))", "z"),
        ("(App (Fn x (x ((λ (w) (w w)) (λ (w) (w w))))) (λ (y) z))", "z"),
        ("(App (App (Fn u u) (Fn x (x ((λ (w) (w w)) (λ (w) (w w)))))) (λ (y) z))", "z"),
    ]);
}

resugar::language! {
    struct Recursive;
    form (fun x t) binds x in t; form (rec (x t1) t2) binds x in t1 t2; form (t1 t2); form (eta t);
    value n:int; value (fun x t);
    context (C t) | (v C) | (eta C);
    reduce ((fun x t) v) => t[x := v];
    reduce (rec (x t1) t2) => t2[x := (rec (x t1) t1)];
    reduce (eta (fun x t)) => (fun y t[x := ((fun x x) y)]);
}

#[test]
fn a_rule_that_substitutes_an_open_term_makes_no_other_copy_its_body() {
    // Each call doubles a function by sharing it. Copied, it would pass the limit on size.
    let doubled =
        format!("{}(fun n n){}", "((fun f (fun z (f (f z)))) ".repeat(40), ")".repeat(40));
    assert_eq!(end(&parse::<Recursive>(&format!("((fun big ((fun w 0) big)) {doubled})"))), "0");
    ends::<Recursive>(&[
        ("(rec (f (fun x (x f))) (f (fun g (g (fun h 7)))))", "7"),
        ("(((eta (fun x (fun y x))) 1) 2)", "1"),
    ]);
}

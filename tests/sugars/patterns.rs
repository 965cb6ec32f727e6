//! What each sort of pattern matches, and which clause is chosen.

use crate::{steps, stuck, traces, unreadable, value};
use resugar::Language;

#[test]
fn a_kind_selects_among_values() {
    resugar::sugar! {
        struct Types;
        (Type _:int) => "int";
        (Type _:number) => "number";
        (Type _:bool) => "bool";
        (Type _:string) => "string";
        (Type (list v ...)) => "list";
        (Type _:value) => "other";
    }
    assert_eq!(
        value::<Types>(
            r#"(list (Type (+ 1 2)) (Type 1/2) (Type 100000000000000000000) (Type (not #t))
                     (Type "") (Type (list (+ 1 1))) (Type (λ (x) x)))"#
        ),
        r#"(list "int" "number" "number" "bool" "string" "list" "other")"#
    );
}

#[test]
fn a_constant_matches_itself_once_the_argument_is_evaluated() {
    resugar::sugar! {
        struct Constants;
        (Is -1) => 1;
        (Is #t) => 2;
        (Is "a") => 3;
        (Is 1/2) => 4;
        (Is 1.5) => 5;
    }
    traces::<Constants>(&["(Is (- 1 2))", "(Is -1)", "1"]);
    assert_eq!(
        value::<Constants>(r#"(list (Is #t) (Is "a") (Is 2/4) (Is 1.50))"#),
        "(list 2 3 4 5)"
    );
    assert!(stuck::<Constants>("(Is 3/2)").contains("Is"));
}

#[test]
fn strict_positions_go_from_left_to_right_before_derived_contexts() {
    resugar::sugar! {
        struct Strict;
        (Mix t v1 v2) => (- t v2 v1);
    }
    steps::<Strict>(&[
        "(Mix (+ 1 1) (+ 2 2) (+ 3 3))",
        "(Mix (+ 1 1) 4 (+ 3 3))",
        "(Mix (+ 1 1) 4 6)",
        "(Mix 2 4 6)",
        "(- 2 6 4)",
    ]);
}

#[test]
fn the_first_clause_whose_guard_holds_is_chosen() {
    resugar::sugar! {
        struct Guards;
        (Sign n:int) if n < 0 => -1;
        (Sign n:int) if matches!(n, 1..10) => 1;
        (Sign n:int) if match n { 0 => true, _ => false } => 0;
        (Same v1 v2) if v1 == v2 => #t;
        (Same v1 v2) => #f;
        (Sorted n:int ...) if n.is_sorted() => (list n ...);
    }
    assert_eq!(value::<Guards>("(list (Sign -5) (Sign 5) (Sign 0))"), "(list -1 1 0)");
    assert_eq!(value::<Guards>("(list (Same (list 1) (list 1)) (Same 1 2))"), "(list #t #f)");
    assert_eq!(value::<Guards>("(Sorted 1 (+ 1 1))"), "(list 1 2)");
    assert!(stuck::<Guards>("(Sign 10)").contains("Sign"));
}

#[test]
fn a_wildcard_is_never_evaluated() {
    resugar::sugar! {
        struct Wild;
        (Second _ t _ ...) => t;
    }
    traces::<Wild>(&["(Second (/ 1 0) 2 (/ 1 0))", "2"]);
    traces::<Wild>(&["(let (x 1) (Second x 2 x))", "(Second 1 2 1)", "2"]);
}

#[test]
fn keywords_tell_clauses_apart_unless_a_variable_takes_their_name() {
    resugar::sugar! {
        struct Keywords;
        keyword up down -> =>;
        (Go up t) => (+ t 1);
        (Go down t) => (- t 1);
        (Fn x -> t) => (λ (x) t);
        (Give t => f) => (f t);
    }
    traces::<Keywords>(&[
        "(Go down (Go up 1))",
        "(Go down (+ 1 1))",
        "(Go down 2)",
        "(- 2 1)",
        "1",
    ]);
    assert_eq!(value::<Keywords>("(Give 3 => (Fn x -> (* x x)))"), "9");
    assert!(unreadable::<Keywords>("(Go 1 2)").contains("(Go up t)"));
    assert_eq!(value::<Keywords>("((Fn up -> (Go down up)) 3)"), "2");
    assert!(unreadable::<Keywords>("(Fn up -> (Go up 1))").contains("(Go up t)"));
}

#[test]
fn an_ellipsis_may_stand_anywhere_in_its_group() {
    resugar::sugar! {
        struct Middle;
        (Ends a _ ... z) => (list a z);
        (Flip (list v1 ... v2)) => (list v2 v1 ...);
    }
    assert_eq!(value::<Middle>("(list (Ends 1 2) (Ends 1 2 3 4))"), "(list (list 1 2) (list 1 4))");
    assert_eq!(value::<Middle>("(Flip (cons 1 (list 2 3)))"), "(list 3 1 2)");
    assert!(unreadable::<Middle>("(Ends 1)").contains("Ends"));
}

#[test]
fn a_dotted_pattern_takes_all_that_is_left() {
    resugar::sugar! {
        struct Dotted;
        (Add . terms) => (+ . terms);
        (Fn (x . others) t) => (λ (x) (λ others t));
        (End (_:data ... . end:data)) => { end.to_string() };
    }
    traces::<Dotted>(&["(Add 1 (* 2 3))", "(Add 1 6)", "(+ 1 6)", "7"]);
    assert_eq!(value::<Dotted>("(let (y 9) ((Fn (x y) (- x y)) 5 3))"), "2");
    assert_eq!(value::<Dotted>("(list (End (a b . c)) (End (a b)))"), r#"(list "c" "()")"#);
}

#[test]
fn data_is_neither_evaluated_nor_substituted() {
    resugar::sugar! {
        struct Data;
        (Text d:data) => { d.to_string() };
        (Name d:symbol) => { d };
        (Atom? d:atom) => #t;
        (Atom? d:data) => #f;
    }
    traces::<Data>(&["(let (x 1) (Text (if x)))", "(Text (if x))", r#""(if x)""#]);
    assert_eq!(value::<Data>("(let (x 1) (list (Name x) (Name if)))"), r#"(list "x" "if")"#);
    assert_eq!(value::<Data>("(list (Atom? a) (Atom? ()) (Atom? (a)))"), "(list #t #t #f)");
}

#[test]
fn a_bare_name_and_a_group_are_different_shapes() {
    resugar::sugar! {
        struct Bare;
        Double => (λ (x) (* 2 x));
        Zero => 0;
        (Zero t) => (* 0 t);
    }
    traces::<Bare>(&[
        "(Double Zero)",
        "((λ (x) (* 2 x)) Zero)",
        "((λ (x) (* 2 x)) 0)",
        "(* 2 0)",
        "0",
    ]);
    traces::<Bare>(&["(Zero Zero)", "(Zero 0)", "(* 0 0)", "0"]);
}

#[test]
fn a_sugar_may_share_the_name_of_a_form_or_an_inherited_sugar() {
    resugar::sugar! {
        struct Overloads extends resugar::Paper;
        (if t1 t2) => (if t1 t2 #f);
        (let x t1 t2) => (let (x t1) t2);
        (And t1 t2 t3) => (And t1 (And t2 t3));
    }
    traces::<Overloads>(&["(if (if #t #t #f) 1)", "(if #t 1)", "1"]);
    traces::<Overloads>(&[
        "(let x (+ 1 1) (let (x x) x))",
        "(let x 2 (let (x x) x))",
        "(let (x 2) x)",
        "2",
    ]);
    traces::<Overloads>(&[
        "(And (And #t #t) #t #f)",
        "(And #t #t #f)",
        "(And #t (And #t #f))",
        "(And #t #f)",
        "#f",
    ]);
}

#[test]
fn a_pattern_matches_every_spelling_of_a_form() {
    resugar::sugar! {
        struct Arity;
        (Unary? (λ (x) t)) => #t;
        (Unary? v) => #f;
    }
    assert_eq!(value::<Arity>("(list (Unary? (lambda (x) x)) (Unary? (λ () 1)))"), "(list #t #f)");
}

#[test]
fn names_may_hold_punctuation_and_rusts_keywords() {
    resugar::sugar! {
        struct Names;
        (1+ t) => (+ t 1);
        (list->sum (list v ...)) => (+ v ...);
        (<=> left-side right?) => (- left-side right?);
        (match self fn) => (fn self);
        (Twice type:int) => { r#type * 2 };
        [Square [x t] body] => [let [x [* t t]] body];
    }
    let source = "(match (Twice (1+ (list->sum (list 1 2)))) (λ (n) (Square (y 2) (<=> n y))))";
    assert_eq!(value::<Names>(source), "4");
}

#[test]
fn a_function_in_a_pattern_is_syntax_if_the_template_binds_a_variable_in_it() {
    resugar::sugar! {
        struct Recursion;
        (Letrec (f (λ (x) t1)) t2) => (let (f (Fix (λ (f) (λ (x) t1)))) t2);
        (Fix t) => ((λ (g) (g g)) (λ (g) (t (λ (y) ((g g) y)))));
        (Inline (λ (x) t1) t2) => (let (x t2) t1);
    }
    let source = "(let (f 0) (Letrec (f (λ (n) (if (= n 0) 1 (* n (f (- n 1)))))) (f 4)))";
    assert_eq!(value::<Recursion>(source), "24");
    assert_eq!(value::<Recursion>("(Inline (first (list (λ (x) (* x x)))) 3)"), "9");
}

#[test]
fn a_reduction_that_no_context_overlaps_adds_nothing_to_the_derived_rules() {
    resugar::sugar! {
        struct Total;
        (Total t ...) => (+ t ...);
    }
    let rules: Vec<_> = Total::rules().iter().map(ToString::to_string).collect();
    assert_eq!(rules, ["(Total v ... C t ...)", "(Total v ...) → (+ v ...)"]);
}

#[test]
fn the_head_of_a_dotted_call_is_an_expression() {
    resugar::sugar! {
        struct Calls;
        (Call f . arguments) => (f . arguments);
    }
    assert_eq!(value::<Calls>("(Call (λ (a b) (- a b)) 3 1)"), "2");
    assert_eq!(value::<Calls>("(Call + 1 2)"), "3");
}

#[test]
fn a_name_may_hold_bars() {
    resugar::sugar! {
        struct Bars;
        keyword |;
        (|| t1 t2) => (if t1 #t t2);
        (|> t f) => (f t);
        (Where t1 | x t2) => (let (x t2) t1);
    }
    traces::<Bars>(&["(|| (Where |a b| | |a b| #f) #t)", "(|| #f #t)", "#t"]);
    assert_eq!(value::<Bars>("(|> 1 (λ (x) (+ x 1)))"), "2");
    assert!(unreadable::<Bars>("(|> 1\n (|| 2))").starts_with("2:2: (|| 2) fits no shape"));
}

#[test]
fn a_pattern_may_take_apart_what_a_primitive_builds() {
    resugar::sugar! {
        struct Pairs extends resugar::Scheme;
        (swap (cons v1 v2)) => (cons v2 v1);
        (unpack (list x y) t1 t2) => (apply (lambda (x y) t2) t1);
        (flip (- t1 t2)) => (- t2 t1);
    }
    traces::<Pairs>(&["(flip (- 1 (* 2 2)))", "(flip (- 1 4))", "(- 4 1)", "3"]);
    traces::<Pairs>(&["(swap (cons (+ 1 2) 4))", "(swap (cons 3 4))", "(cons 4 3)"]);
    assert_eq!(value::<Pairs>("(unpack (list a b) '(3 1) (- a b))"), "2");
}

#[test]
fn an_argument_is_evaluated_once_only_clauses_that_ask_for_its_value_are_left() {
    resugar::sugar! {
        struct Products;
        (Mul 0 t) => 0;
        (Mul v1 v2) => (* v1 v2);
        (Double t) => (Mul 2 t);
    }
    traces::<Products>(&["(Mul (- 1 1) (/ 1 0))", "(Mul 0 (/ 1 0))", "0"]);
    traces::<Products>(&["(Double (+ 1 2))", "(Double 3)", "(Mul 2 3)", "(* 2 3)", "6"]);
    traces::<Products>(&["(Mul 2 (+ 1 2))", "(Mul 2 3)", "(* 2 3)", "6"]);
}

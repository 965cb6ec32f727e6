//! A stepper that goes under binders and makes new forms, beside the rules that it takes its steps from.

use crate::trace;
use resugar::{Fault, Language, Term};

macro_rules! calculus {
    ($name:ident $($rules:tt)*) => {
        resugar::language! {
            struct $name;
            #[shown] form (λ (x) t) binds x in t;
            #[shown] form (t1 t2);
            form (let (x t1) t2) binds x in t2;
            #[shown] form (with (x t1) t2) binds x in t2;
            #[shown] form (pair t1 t2);

            value x:var;
            value (λ (x) v);
            value (pair v1 v2);
            $($rules)*
        }
    };
}

calculus! {
    Rules
    context (λ (x) C);
    context (C t);
    context (v C);
    context (let (x C) t);
    context (pair C t);
    context (pair v C);
    reduce ((λ (x) t) v) => t[x := v];
    reduce (let (x v) t) => t[x := v];
    reduce (with (x t1) t2) => (let (x t1) t2);
}

calculus!(Function stepper { step } probe ((λ (x) x) (λ (x) x)););

fn step(term: &Term) -> Result<Term, Fault> {
    let step = Rules::program(term).map_err(Fault::broken)?.step().map_err(Fault::new)?;
    Ok(step.ok_or("a value has no step")?.term())
}

macro_rules! sugars {
    ($name:ident extends $core:ident) => {
        resugar::sugar! {
            struct $name extends $core;
            (Fn x t) => (λ (x) t);
            (With x t1 t2) => (with (x t1) t2);
            (Dup t) => (let (x t) (pair x x));
        }
    };
}

sugars!(Compiled extends Rules);
sugars!(Boxed extends Function);

#[test]
fn a_stepper_may_go_under_binders_where_the_values_ask_for_it() {
    let source = "(Fn y ((λ (x) (Fn y (Dup (pair x y)))) (Dup y)))";
    assert_eq!(trace::<Boxed>(source), trace::<Compiled>(source));
    assert_eq!(trace::<Boxed>("(Fn y (Dup y))")[1], "(Fn y (pair y y))");
}

#[test]
fn a_form_that_a_step_makes_has_the_origin_of_the_redex() {
    assert_eq!(trace::<Boxed>("(with (x a) x)"), ["(with (x a) x)", "(let (x a) x)", "a"]);
    assert_eq!(trace::<Boxed>("(With x a x)"), ["(With x a x)", "(with (x a) x)", "a"]);
}

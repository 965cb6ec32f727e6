//! Steppers with habits that `Lambda` lacks.

use crate::{lambda, trace};
use resugar::{Fault, Term};
use std::sync::atomic::{AtomicUsize, Ordering};

fn items(term: &Term) -> Vec<Term> {
    term.items().cloned().collect()
}

resugar::language! {
    struct Backwards;
    #[shown] form (- t1 t2);
    form (try t1 t2);
    #[shown] form (raised n:int);
    value n:int;
    value (raised n:int);
    stepper { backwards } probe (- 0 0);
}

resugar::sugar! {
    struct Arithmetic extends Backwards;
    (Minus t1 t2) => (- t1 t2);
    (OrZero t) => (try t 0);
}

/// Goes from right to left, has exceptions, and knows no variables.
fn backwards(term: &Term) -> Result<Term, String> {
    let is_raised = |term: &Term| term.at(&[0]).and_then(Term::as_symbol) == Some("raised");
    let [head, a, b] = &items(term)[..] else { return Err(format!("what is {term}?")) };
    let with = |a, b| Ok(Term::group([head.clone(), a, b]));
    match (head.as_symbol(), a.as_int(), b.as_int()) {
        (Some("try"), Some(_), _) => Ok(a.clone()),
        (Some("try"), ..) if is_raised(a) => Ok(b.clone()),
        (Some("try"), ..) => with(backwards(a)?, b.clone()),
        (_, _, None) if is_raised(b) => Ok(b.clone()),
        (_, _, None) => with(a.clone(), backwards(b)?),
        (_, None, _) if is_raised(a) => Ok(a.clone()),
        (_, None, _) => with(backwards(a)?, b.clone()),
        (_, Some(a), Some(b)) => Ok((a - b).into()),
    }
}

#[test]
fn the_order_of_evaluation_is_the_steppers() {
    assert_eq!(
        trace::<Arithmetic>("(Minus (- 5 1) (- 3 2))"),
        ["(Minus (- 5 1) (- 3 2))", "(Minus (- 5 1) 1)", "(Minus 4 1)", "(- 4 1)", "3"]
    );
}

#[test]
fn an_exception_that_is_declared_a_value_passes_through_sugars() {
    assert_eq!(
        trace::<Arithmetic>("(OrZero (Minus (- 5 1) (raised 7)))")[1..],
        ["(OrZero (- (- 5 1) (raised 7)))", "(OrZero (raised 7))", "0"]
    );
}

resugar::language! {
    struct Renaming;
    #[shown] form (λ (x) t) binds x in t;
    alias lambda = λ;
    #[shown] form (t1 t2);
    value (λ (x) t);
    stepper { |term: &Term| Ok::<_, Fault>(rename(&lambda::step(term)?)) }
    probe ((lambda (x) x) (lambda (x) x));
}

resugar::sugar! {
    struct Church extends Renaming;
    (Let x t1 t2) => ((λ (x) t2) t1);
    Id => (λ (x) x);
}

/// Gives every binder a new name and spells `lambda` as `λ`, like a stepper on de Bruijn indices.
fn rename(term: &Term) -> Term {
    static NAMES: AtomicUsize = AtomicUsize::new(0);
    fn replace(term: &Term, old: &Term, new: &Term) -> Term {
        match term.is_group() {
            true => Term::group(term.items().map(|item| replace(item, old, new))),
            false => if term == old { new } else { term }.clone(),
        }
    }
    match &items(term)[..] {
        [] => term.clone(),
        [_, binders, body] => {
            let new = Term::symbol(&format!("g{}", NAMES.fetch_add(1, Ordering::Relaxed)));
            let body = replace(&rename(body), &items(binders)[0], &new);
            Term::group([Term::symbol("λ"), Term::group([new]), body])
        }
        parts => Term::group(parts.iter().map(rename)),
    }
}

#[test]
fn a_stepper_may_rename_binders_and_respell_forms() {
    use resugar::Language;
    let steps = trace::<Church>("(Let k (Id (λ (a) (λ (b) (Id a)))) (k (λ (c) (Let d c d))))");
    let value = Church::parse(steps.last().unwrap()).unwrap();
    let expected = Church::parse("(λ (b) (Id (λ (c) (Let d c d))))").unwrap();
    assert!(value.is_equivalent(&expected), "{value}");
    assert!(steps[1].starts_with("(Let k ((λ (x) x)"), "{steps:?}");
}

//! The checks of the teaching languages and of rackunit. One that fails is noted, and the program goes on.

use super::arguments::*;
use super::conditions;
use crate::scheme::equality::{equal, equal_within, eqv};
use crate::scheme::errors::listed;
use crate::scheme::value::{self, call, is_true, native};
use crate::{Effects, Number, Term};

super::procedures! { |effects, name|
    "check-expect" (got: Term, wanted: Term) => verdict(effects, name, equal(&got, &wanted), &got, || wanted.brief());
    "check-equal? check-eqv? check-eq? check-not-equal? check-not-eqv? check-not-eq?" (got: Term, wanted: Term, note: Option<Term>) => {
        let is_same = if name.ends_with("equal?") { equal(&got, &wanted) } else { eqv(&got, &wanted) };
        let other = if name.contains("not") { "anything but " } else { "" };
        verdict(effects, name, is_same == other.is_empty(), &got, || format!("{other}{}{}", wanted.brief(), noted(note)))
    };
    "check-within check-=" (got: Term, wanted: Term, tolerance: Number, note: Option<Term>) => {
        let is_near = equal_within(&got, &wanted, Some(&tolerance));
        verdict(effects, name, is_near, &got, || format!("{} within {tolerance}{}", wanted.brief(), noted(note)))
    };
    "equal~?" (a: Term, b: Term, tolerance: Number) => equal_within(&a, &b, Some(&tolerance));
    "check-range" (got: Number, low: Number, high: Number) => {
        verdict(effects, name, low <= got && got <= high, &got.into(), || format!("a number from {low} to {high}"))
    };
    "check-member-of" (got: Term, first: Term, more: Vec<Term>) => {
        let all: Vec<Term> = [first].into_iter().chain(more).collect();
        verdict(effects, name, all.iter().any(|it| equal(it, &got)), &got, || format!("one of {}", listed(&all)))
    };
    "check-true check-false" (got: Term, note: Option<Term>) => {
        let wanted = Term::from(name == "check-true");
        verdict(effects, name, eqv(&got, &wanted), &got, || format!("{wanted}{}", noted(note)))
    };
    "check-not-false" (got: Term, note: Option<Term>) => verdict(effects, name, is_true(&got), &got, || format!("anything but #f{}", noted(note)));
    "fail" (note: Option<Term>) => effects.fail_later(format!("`fail` was reached{}", noted(note)));

    // These call a procedure, and then judge its answer.
    "check-satisfied" (got: Term, f: Procedure) => ask(name, &f, vec![got]);
    "check-pred" (f: Procedure, got: Term, note: Option<Term>) => ask(name, &f, vec![got]);
    "check" (f: Procedure, got: Term, wanted: Term, note: Option<Term>) => ask(name, &f, vec![got, wanted]);
    "%judge" (check: Text, f: Term, given: List, answer: Term) => if !is_true(&answer) {
        effects.fail_later(format!("`{}` failed: {} gives #f for {}", &*check, f.brief(), listed(&given.to_vec())));
    };
    "check-exn" (f: Procedure, body: Procedure, note: Option<Term>) => attempt(effects, name, f.0, body.0);
    "check-not-exn" (body: Procedure, note: Option<Term>) => attempt(effects, name, false.into(), body.0);
    "%check-error" (body: Procedure, message: Option<Text>) => {
        attempt(effects, "check-error", message.map_or(true.into(), |it| Term::from(&*it)), body.0)
    };
    "%attempt" (body: Procedure) => Code("(lambda (body) (guard (raised (#t (cons #t raised))) (cons #f (body))))");
    // `wanted` is a predicate, a message, or whether anything should be raised.
    "%judge-raised" (check: Text, wanted: Term, end: Pair) => match (is_true(&value::car(&end.0)), value::cdr(&end.0)) {
        (true, got) if value::is_procedure(&wanted) => ask(&check, &Procedure(wanted), vec![got]),
        (is_raised, got) => {
            // The library words its own errors unlike Racket, so their text is not compared.
            let is_worded = |(text, is_own): (String, bool)| is_own || wanted.as_str() == Some(&text);
            let holds = is_raised == is_true(&wanted) && (wanted.as_str().is_none() || conditions::text(&got).is_some_and(is_worded));
            let wanted = match wanted.as_str() {
                Some(_) => format!("the error {}", wanted.brief()),
                None => if is_true(&wanted) { "an error" } else { "no error" }.to_owned(),
            };
            if !holds {
                effects.fail_later(failure(&check, &got, &wanted));
            }
            ().into()
        }
    };

    // Both sides of a `check-random` draw the same numbers.
    "%check-random" (got: Procedure, wanted: Procedure) => {
        let judge = native(Term::opaque("check-random"), "%judge-equal", []);
        let seed = Term::from((effects.random() >> 1) as i64);
        let seeded = |side: Procedure| call(&native(Term::opaque("check-random"), "%seeded", [seed.clone()]), [side.0]);
        effects.be_quiet();
        call(&judge, [seeded(got), seeded(wanted)])
    };
    "%seeded" (seed: usize, side: Procedure) => {
        effects.reseed(seed as u64);
        effects.be_quiet();
        side.call([])
    };
    "%judge-equal" (got: Term, wanted: Term) => verdict(effects, "check-random", equal(&got, &wanted), &got, || wanted.brief());

    "%test-suite" (body: Term) => native(Term::opaque("test-suite"), "%run-suite", [body]);
    "%run-suite" (body: Procedure) => body.call([]);
    "run-tests run-test" (suite: Procedure, ignored: Option<Term>) => suite.call([]);
    "test" () => ();
}

fn failure(name: &str, got: &Term, wanted: &str) -> String {
    format!("`{name}` failed: got {}, but expected {wanted}", got.brief())
}

fn noted(note: Option<Term>) -> String {
    note.map_or(String::new(), |note| format!(": {}", note.brief()))
}

fn verdict(
    effects: &mut Effects,
    name: &str,
    holds: bool,
    got: &Term,
    wanted: impl FnOnce() -> String,
) {
    if !holds {
        effects.fail_later(failure(name, got, &wanted()));
    }
}

fn ask(name: &str, f: &Procedure, given: Vec<Term>) -> Term {
    let about = [name.into(), f.0.clone(), value::list(given.clone())];
    call(&native(Term::opaque(name), "%judge", about), [f.call(given)])
}

fn attempt(effects: &mut Effects, name: &str, wanted: Term, body: Term) -> Term {
    let judge = native(Term::opaque(name), "%judge-raised", [name.into(), wanted]);
    effects.be_quiet();
    call(&judge, [call(&native(Term::opaque(name), "%attempt", []), [body])])
}

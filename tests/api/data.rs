//! Terms as Rust data, on other threads, and with the standard traits.

use crate::term;
use resugar::*;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash, RandomState};

fn doubled(times: usize) -> Term {
    (0..times).fold(Term::from(1), |it, _| Term::group([it.clone(), it]))
}

#[test]
fn integers_convert_whole_or_not_at_all() {
    assert_eq!(Term::from(u128::MAX).to_string(), u128::MAX.to_string());
    assert_eq!(Term::from(5_u64), Term::from(5));
    assert_eq!(u64::try_from(&Term::from(u64::MAX)), Ok(u64::MAX));
    assert_eq!(i128::try_from(&Term::from(i128::MIN)), Ok(i128::MIN));
    for text in ["-1", "4294967296", "1.0", "1/2", "a"] {
        assert!(u32::try_from(&term(text)).is_err(), "{text}");
    }
}

#[test]
fn equal_terms_hash_alike_and_others_do_not() {
    let hasher = RandomState::new();
    let run = |source| Scheme::parse(source).unwrap().run().unwrap();
    for (a, b) in [
        (run("(define l (list 1 \"a\")) (set-car! l 2) l"), term("(list 2 \"a\")")),
        (Lambda::parse("(λ (x) (+ x 1))").unwrap().run().unwrap(), term("(λ (x) (+ x 1))")),
        (doubled(100), doubled(100)),
    ] {
        assert!(a == b && hasher.hash_one(&a) == hasher.hash_one(&b), "{}", a.brief());
    }
    let others = ["1", "1.0", "a", "\"a\"", "#t", "()", "(1 2)", "(2 1)", "(1 . 2)", "((1) 2)"];
    let hashes = std::collections::BTreeSet::from(others.map(|it| hasher.hash_one(term(it))));
    assert_eq!(hashes.len(), others.len());
}

#[test]
fn a_portable_term_crosses_threads_whatever_its_size() {
    let deep = (0..200_000).fold(Term::default(), |it, _| Term::group([it]));
    let mixed = term!((a "b" #t 1.5 {'c'} {()} {term("(1/3 100000000000000000000 . z)")}));
    for term in [mixed, deep, doubled(100)] {
        let sent = term.to_portable().unwrap();
        let back = std::thread::spawn(move || sent.to_term().to_portable().unwrap());
        assert!(back.join().unwrap().to_term() == term, "{}", term.brief());
    }
}

#[test]
fn a_portable_value_prints_as_it_did() {
    let source =
        "(define v (vector 1 2)) (vector-set! v 0 v) (list v car (call/cc (lambda (k) k)))";
    let value = Scheme::parse(source).unwrap().run().unwrap();
    assert_eq!(value.to_portable().unwrap().to_string(), value.to_string());
}

/// It only has to compile.
const _: fn() = || {
    fn debug<T: Debug>() {}
    fn key<T: Eq + Hash>() {}
    fn error<T: std::error::Error + Send + Sync + 'static>() {}
    debug::<(Binding, Choice, Class, Derivation, Derivations, Doc<'_>, Effects, Graph, Items<'_>)>(
    );
    debug::<(Mismatch, Notation, Number, Outcome, Outcomes, Program, RuleSet, Step, Stuck)>();
    debug::<(Syntax, Term, Tester<'_>, Trace, Portable)>();
    key::<(BindingKind, Limit, Limits, Place, Portable, Rule, RuleKind, Show, StandAlone, Stats)>();
    key::<(StepKind, Term)>();
    let _ = (error::<Counterexample>, error::<DataError>, error::<EmulationError>, error::<Fault>);
    let _ = (error::<GraphError>, error::<Halt>, error::<LoadError>, error::<ParseNumberError>);
    let _ = (error::<ReadError>, error::<TypeError>);
};

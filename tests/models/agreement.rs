//! Generated programs end as their full desugarings do.

use crate::examples::{Exceptions, ShiftReset, Threads};
use crate::{end, outcomes, parse};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Numbers, with `$` for a part and `x` for a variable that is always bound.
const SHARED: &[&str] = &[
    "(+ $ $)",
    "(Sum $ $ $)",
    "(if (And (< $ 2) (Or1 (< $ $) #f)) $ 7)",
    "(Let x $ $)",
    "(Let* ((x $) (y $)) (+ x y))",
    "(HygienicAdd $ $)",
    "(Cond ((< $ 1) $) (else $))",
    "((λ (x) $) $)",
    "(K $ $)",
];

fn programs(own: &'static [&'static str], depth: u32) -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["0", "1", "2", "x"][..]).prop_map(String::from);
    leaf.prop_recursive(depth, 24, 3, move |part| {
        let shape = prop_oneof![prop::sample::select(SHARED), prop::sample::select(own)];
        (shape, prop::collection::vec(part, 4)).prop_map(|(shape, parts)| {
            parts.iter().fold(shape.to_owned(), |text, part| text.replacen('$', part, 1))
        })
    })
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() })]

    #[test]
    fn with_exceptions(body in programs(&["(raise $)", "(try $ (λ (x) $))", "(OrElse $ $)"], 5)) {
        let program = parse::<Exceptions>(&format!("(let (x 3) {body})"));
        prop_assert_eq!(end(&program), end(&program.desugar().unwrap()));
    }

    #[test]
    fn with_shift(body in programs(&["(reset $)", "(shift k (k (k $)))", "(shift k (+ $ (k $)))", "(Abort $)"], 4)) {
        let program = parse::<ShiftReset>(&format!("(let (x 3) {body})"));
        prop_assert_eq!(end(&program), end(&program.desugar().unwrap()));
    }

    #[test]
    fn with_threads(body in programs(&["(amb $ $)", "(first (par $ $))", "(put r $)", "(+ (get r) $)", "(Bump r)"], 3)) {
        let program = parse::<Threads>(&format!("(let ((x 3) (r (ref 0))) (list {body} (get r)))"));
        let all = outcomes(&program);
        prop_assert_eq!(&all, &outcomes(&program.desugar().unwrap()));
        prop_assert!(all.contains(&end(&program.with_seed(1))));
    }
}

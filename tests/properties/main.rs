//! The laws of lazy desugaring, on generated programs whose names collide.
//! A larger `PROPERTY_CASES` searches for longer.

mod laws;
mod model;
mod sugars;

use model::Model;
use proptest::test_runner::{TestCaseError, TestCaseResult};
use resugar::{Language, Term, Tester, term};
use std::cell::Cell;
use sugars::{RULES, Rich};

fn tester<'a>(effort: u64) -> Tester<'a> {
    let cases = std::env::var("PROPERTY_CASES").map_or(256, |cases| cases.parse().unwrap());
    Tester::new::<Rich>().without("emulation").size(8).count(cases * effort)
}

#[track_caller]
fn check(effort: u64, law: impl Fn(&Term) -> TestCaseResult) {
    let rejected = Cell::new(0);
    let holds = |program: &resugar::Program| match law(&program.terms()[0]) {
        Err(TestCaseError::Fail(reason)) => Err(reason.to_string()),
        result => {
            rejected.set(rejected.get() + u64::from(result.is_err()));
            Ok(())
        }
    };
    let count =
        tester(effort).property("the law", holds).run().unwrap_or_else(|found| panic!("{found}"));
    // A law must not hold merely because few programs have a full desugaring.
    assert!(rejected.get() < count / 2, "{} of {count} were of no use", rejected.get());
}

#[test]
fn the_programs_use_each_sugar_and_most_of_them_run_to_a_value() {
    let programs = Vec::from_iter(tester(4).programs().map(|(_, program)| program));
    let texts = Vec::from_iter(programs.iter().map(ToString::to_string));
    for rule in Rich::rules() {
        assert!(texts.iter().any(|text| text.contains(rule.sugar())), "no {}", rule.sugar());
    }
    let finished = programs.iter().filter(|program| program.run().is_ok()).count();
    assert!(finished > programs.len() / 2, "{finished} of {}", programs.len());
}

#[test]
fn a_sugar_expands_as_late_as_it_can() {
    let model = Model::new(RULES);
    // Enough to meet each sugar with each small length of its ellipses.
    check(4, |term| laws::laziness::<Rich>(&model, term));
}

#[test]
fn each_step_is_no_change_or_one_step_of_the_core() {
    check(1, laws::emulation::<Rich>);
}

#[test]
fn substitution_commutes_with_desugaring() {
    // The argument's free variables have the names that the body's binders have.
    check(1, |body| laws::substitution::<Rich>(body, &term!((list x y f x_1 { body }))));
}

#[test]
fn a_printed_step_reads_back_as_the_same_term() {
    check(1, laws::printing::<Rich>);
}

#[test]
fn skipping_hidden_steps_changes_no_shown_one() {
    check(1, laws::surface::<Rich>);
}

#[test]
fn a_damaged_program_is_refused_or_runs_without_a_panic() {
    for (seed, program) in tester(1).programs() {
        let mut rng = fastrand::Rng::with_seed(seed);
        let text = program.to_string().replace('(', "( ").replace(')', " )");
        let (mut tokens, any) = (Vec::from_iter(text.split(' ')), rng.char(..).to_string());
        for _ in 0..rng.usize(1..4) {
            let damage = ["", "(", ")", "()", ".", "else", "in", "x", "Do", "\"", &any];
            let index = rng.usize(..tokens.len());
            tokens[index] = damage[rng.usize(..damage.len())];
        }
        match Rich::parse(&tokens.join(" ")) {
            Ok(program) => program.trace().take(50).flatten().for_each(|step| drop(step.term())),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}

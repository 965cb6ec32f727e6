//! The laws of lazy desugaring, on generated programs whose names collide.
//! A larger `PROPTEST_CASES` searches for longer.

mod laws;
mod model;
mod programs;
mod sugars;

use model::Model;
use programs::terms;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use resugar::Language;
use sugars::{GRAMMAR, RULES, Rich};

fn config(effort: u32) -> ProptestConfig {
    let default = ProptestConfig::default();
    let cases = default.cases * effort;
    // A law must not hold merely because few programs have a full desugaring.
    let max_global_rejects = cases / 2;
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases,
        max_global_rejects,
        ..default
    }
}

proptest! {
    // Enough to meet each sugar with each small length of its ellipses.
    #![proptest_config(config(4))]

    #[test]
    fn a_sugar_expands_as_late_as_it_can(term in terms(GRAMMAR)) {
        laws::laziness::<Rich>(&Model::new(RULES), &term)?;
    }
}

proptest! {
    #![proptest_config(config(1))]

    #[test]
    fn each_step_is_no_change_or_one_step_of_the_core(term in terms(GRAMMAR)) {
        laws::emulation::<Rich>(&term)?;
    }

    #[test]
    fn substitution_commutes_with_desugaring(body in terms(GRAMMAR), argument in terms(GRAMMAR)) {
        laws::substitution::<Rich>(&body, &argument)?;
    }

    #[test]
    fn a_printed_step_reads_back_as_the_same_term(term in terms(GRAMMAR)) {
        laws::printing::<Rich>(&term)?;
    }

    #[test]
    fn skipping_hidden_steps_changes_no_shown_one(term in terms(GRAMMAR)) {
        laws::surface::<Rich>(&term)?;
    }

    #[test]
    fn a_damaged_program_is_refused_or_runs_without_a_panic(
        term in terms(GRAMMAR),
        damage in prop::collection::vec((any::<prop::sample::Index>(), r#"|\(|\)|\(\)|\.|else|in|x|Do|"|\PC"#), 1..4),
    ) {
        let text = term.to_string().replace('(', "( ").replace(')', " )");
        let mut tokens: Vec<_> = text.split(' ').collect();
        for (index, token) in &damage {
            *index.get_mut(&mut tokens) = token;
        }
        match Rich::parse(&tokens.join(" ")) {
            Ok(program) => program.trace().take(50).flatten().for_each(|step| drop(step.term())),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }
}

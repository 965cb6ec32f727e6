//! Cores as semanticists write them: classes, contexts, metafunctions, extension and choices.

mod agreement;
mod choices;
mod definitions;
mod examples;
mod extending;
mod natural;
mod redex;
mod sight;

use resugar::{Halt, Language, Limits, Program};
use std::collections::BTreeSet;

#[track_caller]
fn parse<L: Language>(source: &str) -> Program {
    let mut limits = Limits::default();
    (limits.steps, limits.depth) = (1_000_000, 20_000);
    L::parse_with(source, limits).unwrap_or_else(|error| panic!("{source}\n{error}"))
}

/// The value, the reason for being stuck, or the limit.
fn end(program: &Program) -> String {
    match program.trace().finish(&mut Vec::new()) {
        Ok(value) => value.to_string(),
        Err(Halt::Stuck(stuck)) => format!("stuck: {}", stuck.reason),
        Err(halt) => halt.to_string(),
    }
}

/// Checks how each program ends, as written and fully desugared.
#[track_caller]
fn ends<L: Language>(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let program = parse::<L>(source);
        assert_eq!(end(&program), *expected, "{source}");
        // `Map` never stops expanding.
        if !source.contains("(Map ") {
            assert_eq!(end(&program.desugar().unwrap()), *expected, "{source}, desugared");
        }
    }
}

/// Checks the whole surface trace of its first line.
#[track_caller]
fn traces<L: Language>(expected: &[&str]) {
    let steps = parse::<L>(expected[0]).trace().map(|step| step.unwrap().to_string());
    assert_eq!(steps.collect::<Vec<_>>(), expected);
}

/// Each distinct outcome after what it prints, sorted.
#[track_caller]
fn outcomes(program: &Program) -> Vec<String> {
    let outcomes = program.outcomes();
    assert!(outcomes.cut.is_none(), "{program}: {:?}", outcomes.cut);
    let texts = outcomes.found.into_iter().map(|outcome| match outcome.result {
        Ok(value) => format!("{}{value}", outcome.output),
        Err(_) => format!("{}stuck", outcome.output),
    });
    Vec::from_iter(texts.collect::<BTreeSet<_>>())
}

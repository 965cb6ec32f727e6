//! The library, as a user's crate sees it.

mod data;
mod depth;
mod detours;
mod embedding;
mod emulation;
#[cfg(feature = "export")]
mod export;
mod graph;
mod languages;
mod names;
mod places;
mod processes;
mod programs;
mod skipping;
mod traces;
#[cfg(feature = "serde")]
mod with_serde;

use resugar::{Limits, Program, Term, Trace};

fn term(source: &str) -> Term {
    source.parse().unwrap()
}

/// Each step's term, for a trace that ends in a value.
fn lines(trace: Trace) -> Vec<String> {
    trace.map(|step| step.unwrap().to_string()).collect()
}

fn with_steps(program: Program, steps: u64) -> Program {
    let mut limits = Limits::default();
    limits.steps = steps;
    program.with_limits(limits)
}

/// Desugaring that never ends reaches this limit much sooner than the default.
fn with_little_depth(program: Program) -> Program {
    let mut limits = Limits::default();
    limits.depth = 100;
    program.with_limits(limits)
}

//! The runtime of `resugar`: whatever is the same for every language.
//! Depend on `resugar`, which re-exports the stable part of this crate.
#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod generated;

mod desugar;
mod halt;
mod language;
mod limits;
mod machine;
mod program;
mod scope;
mod step;
mod substitute;
mod trace;
mod meter;
mod number;
mod term;

pub use halt::{Fault, Halt, Stuck};
pub use language::{Language, Rule, RuleKind};
pub use limits::{Limit, Limits};
pub use machine::{Effects, Stats};
pub use program::Program;
pub use step::{Step, StepKind};
pub use trace::{Show, Trace};
pub use number::Number;
pub use term::{Items, Term};

/// Runs one level of a recursion over a term, on a new stack segment if this one is nearly full.
fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

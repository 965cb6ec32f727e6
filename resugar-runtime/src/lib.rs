//! The runtime of `resugar`: whatever is the same for every language.
//! Depend on `resugar`, which re-exports the stable part of this crate.
#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod generated;

mod black_box;
mod desugar;
mod emulation;
mod graph;
mod halt;
mod language;
mod layout;
mod limits;
mod machine;
mod meter;
mod number;
mod program;
mod reader;
mod scope;
mod step;
mod substitute;
mod term;
mod trace;

pub use emulation::{EmulationError, Mismatch};
pub use graph::{Graph, GraphError};
pub use halt::{Fault, Halt, Stuck};
pub use language::{Language, Rule, RuleKind};
pub use limits::{Limit, Limits};
pub use machine::{Effects, Stats};
pub use number::{Number, ParseNumberError};
pub use program::Program;
pub use reader::ReadError;
pub use step::{Step, StepKind};
pub use term::{Items, Term};
pub use trace::{Show, Trace};

/// Runs one level of a recursion over a term, on a new stack segment if this one is nearly full.
fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

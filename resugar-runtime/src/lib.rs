//! The runtime of `resugar`: whatever is the same for every language.
//! Depend on `resugar`, which re-exports the stable part of this crate.
//!
//! The modules are layers: each uses only those before it in `tests/layers.rs`.
#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod generated;

mod abbreviate;
mod api;
mod base;
mod black_box;
mod data;
mod graph;
mod halt;
mod layout;
mod machine;
mod notation;
mod number;
mod reader;
mod restate;
mod rules;
mod scope;
mod syntax;
mod term;
mod testing;

pub use api::{
    Binding, Choice, Derivations, EmulationError, Language, LoadError, Mismatch, Outcome, Outcomes,
    Program, RuleSet, Show, StandAlone, Step, StepKind, Trace,
};
#[doc(hidden)]
pub use api::{Landing, Session, SessionEntry};
#[doc(hidden)]
pub use base::Stopwatch;
pub use base::{Limit, Limits, Place, TypeError};
pub use data::{DataError, Portable};
pub use graph::{Graph, GraphError};
pub use halt::{Fault, Halt, Stuck};
#[doc(hidden)]
pub use machine::Goal;
pub use machine::Stats;
pub use notation::Notation;
pub use number::{Number, ParseNumberError};
pub use rules::judge::Derivation;
pub use rules::{BindingKind, Effects, Rule, RuleKind};
pub use syntax::{ReadError, Syntax};
pub use term::{Class, Doc, Items, Term};
pub use testing::{Counterexample, Tester};

use base::{deep, meter};

//! The library's interface: languages, programs, traces and steps.

mod choices;
mod clock;
mod derived;
mod embedding;
mod emulation;
mod judging;
mod language;
mod leap;
mod library;
mod outcomes;
mod program;
mod reading;
mod rule_set;
mod session;
mod step;
mod trace;

pub use choices::Choice;
pub use derived::StandAlone;
pub use emulation::{EmulationError, Mismatch};
pub use judging::Derivations;
pub use language::Language;
pub use leap::Landing;
pub use outcomes::{Outcome, Outcomes};
pub use program::Program;
pub use rule_set::{LoadError, RuleSet};
pub use session::{Entry as SessionEntry, Session};
pub use step::{Binding, Step, StepKind};
pub use trace::{Show, Trace};

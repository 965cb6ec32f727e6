//! A language's rules, and one use of them: where a term steps, and to what.

mod ahead;
pub(crate) mod build;
pub(crate) mod choice;
mod collect;
mod definitions;
mod desugar;
mod effects;
pub(crate) mod expose;
mod grammar;
pub(crate) mod holes;
mod host;
mod journal;
pub(crate) mod judge;
mod layer;
mod loaded;
mod look;
pub(crate) mod results;
mod row;
pub(crate) mod stepper;
mod substitute;
mod world;

pub(crate) use ahead::{Ahead, Caller, Point, Shown};
pub use definitions::Definitions;
pub(crate) use definitions::StepFn;
pub(crate) use desugar::desugar;
pub use effects::Effects;
pub(crate) use host::Host;
pub use journal::BindingKind;
pub(crate) use journal::{Entry, Journal, held};
pub(crate) use layer::Rules;
pub use layer::{Compiled, Layer, Named, is_language};
pub(crate) use loaded::expansion_of;
pub use results::RuleResult;
pub use row::{Rule, RuleKind};
pub(crate) use stepper::{Back, Code, Computation, Mode, Next, Path, Stepper, Way};
pub(crate) use world::Era;

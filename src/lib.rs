//! Syntactic sugar whose traces stay in the surface syntax.

#[cfg(feature = "cli")]
pub mod cli;

mod ibex;
mod lambda;
mod macros;
mod paper;
mod scheme;

pub use ibex::Ibex;
pub use lambda::Lambda;
pub use paper::Paper;
#[doc(hidden)]
pub use resugar_macros as __macros;
pub use resugar_runtime::*;
pub use scheme::Scheme;

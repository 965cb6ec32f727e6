//! Syntactic sugar whose traces stay in the surface syntax.

#[cfg(feature = "cli")]
pub mod cli;

pub use resugar_runtime::*;

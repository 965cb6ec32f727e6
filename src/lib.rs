//! Syntactic sugar whose traces stay in the surface syntax.
//!
//! [`sugar!`] defines sugars over a core language, and [`language!`] defines a core. Each makes a type
//! that implements [`Language`], which reads a [`Program`] to trace, run or desugar.
//!
//! ```
//! use resugar::Language;
//!
//! resugar::sugar! {
//!     pub struct Logic;
//!
//!     (And t1 t2) => (if t1 t2 #f);
//!     (Or t1 t2) => (if t1 #t t2);
//! }
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let mut terms = Vec::new();
//! for step in Logic::parse("(And (Or #t #f) #f)")?.trace() {
//!     terms.push(step?.to_string());
//! }
//! assert_eq!(terms, ["(And (Or #t #f) #f)", "(And #t #f)", "#f"]);
//! # Ok(())
//! # }
//! ```
//!
//! | feature | adds |
//! | --- | --- |
//! | `cli` (default) | the module `cli`: a whole command line for a language |
//! | `playground` (default) | the module `playground`: a web page on which visitors write sugars and programs |
//! | `export` (part of both) | the module `export`: traces as JSON and as a web page |
//! | `serde` (part of `cli`) | `Term::from_data` and `Term::to_data`, and serde's traits for terms |

#[cfg(all(feature = "cli", not(target_family = "wasm")))]
pub mod cli;
#[cfg(feature = "export")]
pub mod export;
#[cfg(feature = "playground")]
pub mod playground;

mod clock;
mod ibex;
mod lambda;
mod macros;
#[cfg(doctest)]
mod manual;
mod paper;
mod scheme;
mod typed;

pub use ibex::Ibex;
pub use lambda::Lambda;
pub use paper::Paper;
#[doc(hidden)]
pub use resugar_macros as __macros;
pub use resugar_runtime::*;
pub use scheme::Scheme;
pub use typed::{Typed, TypedCore};

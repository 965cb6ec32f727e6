//! Matches patterns against terms that are only partly known. Every analysis is built on this.
//!
//! Where the answer depends on an unknown part, the matcher asks a question. Answering it both
//! ways narrows the term into cases, and those become the tests that are left for run time.

mod bindings;
mod cases;
mod edit;
mod fit;
mod items;
mod overlaps;
pub mod sight;
pub mod threads;

pub use bindings::Bindings;
pub use cases::{Case, Choice};
pub use edit::{Edit, moved};
pub use fit::Fit;

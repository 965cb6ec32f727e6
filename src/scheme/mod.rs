//! Scheme: a core with a store, output and continuations, and the sugars over it.
//! The other modules are the Rust code of the core's primitives.

mod errors;
mod kernel;
mod lists;
mod numbers;
mod sugars;
mod text;
mod value;

pub use sugars::Scheme;

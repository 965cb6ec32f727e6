//! Scheme: a kernel with a store, output and continuations, its library, and the sugars over both.

mod arithmetic;
mod dialects;
mod equality;
mod errors;
mod format;
mod forms;
mod kernel;
mod library;
mod modules;
mod print;
mod sugars;
mod value;
mod writing;

pub use forms::Scheme;

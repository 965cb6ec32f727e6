//! The derived forms beyond the basic ones, in a layer a topic. `(%call name t ...)` calls the library's `%name`.

mod checks;
mod control;
mod loops;
mod matching;
mod records;

pub use checks::Scheme;
pub(super) use records::record_names;

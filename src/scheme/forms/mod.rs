//! The derived forms beyond the basic ones, in a layer a topic. `(%call name t ...)` calls the library's `%name`.

mod checks;
mod control;

pub use checks::Scheme;

pub(super) fn record_names(_: &crate::Term) -> Vec<String> {
    Vec::new()
}

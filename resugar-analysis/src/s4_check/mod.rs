//! Finds the faults that show only when rules are taken together. It changes nothing.

mod black_box;
mod core;
mod cycles;
mod definitions;
mod overlap;

use crate::model::errors::Errors;
use crate::model::language::Language;

pub use core::check_core as core;

pub fn sugars(language: &Language, errors: &mut Errors) {
    overlap::check_overlap(language, errors);
    cycles::check_cycles(language, errors);
}

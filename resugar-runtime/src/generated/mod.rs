//! Everything that generated code uses. Nothing here is a stable interface.

mod build;
mod matching;
mod rules;
mod stepper;

pub use crate::black_box::black_box;
pub use crate::language::{Language, Rule, RuleKind};
pub use crate::scope::Walk;
pub use crate::term::{Items, Sort, Word, flag};
pub use crate::{Fault, Term};
pub use build::*;
pub use matching::*;
pub use rules::*;
pub use stepper::*;

// A user's crate may shadow any of these.
pub use std::option::Option::{self, None, Some};
pub use std::primitive::{bool as Bool, usize as Usize};
pub use std::vec::Vec;

//! The report on a program that has no type.

use super::Place;
use std::fmt;

/// Why a program has no type, in the syntax that it was written in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TypeError {
    /// What is wrong. It names the form or sugar whose rule fails.
    pub message: String,
    /// The term at fault. A program made of terms has no places.
    pub place: Option<Place>,
    /// The innermost sugar of the program that holds that term.
    pub sugar: Option<String>,
    /// The type that is needed, if two types differ.
    pub expected: Option<String>,
    /// The type that is there instead.
    pub found: Option<String>,
}

impl TypeError {
    pub(crate) fn new(message: String) -> TypeError {
        TypeError { message, place: None, sugar: None, expected: None, found: None }
    }
}

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place.iter().try_for_each(|place| write!(f, "{place}: "))?;
        f.write_str(&self.message)
    }
}

impl std::error::Error for TypeError {}

//! Sugars over a core whose rules are a function.

mod agreement;
mod errors;
mod examples;
mod lambda;
mod normal_forms;
mod steppers;

use resugar::{Halt, Language};

/// The surface trace of a program that ends in a value.
fn trace<L: Language>(source: &str) -> Vec<String> {
    L::parse(source).unwrap().trace().map(|step| step.unwrap().to_string()).collect()
}

fn halt<L: Language>(source: &str) -> Halt {
    L::parse(source).unwrap().run().unwrap_err()
}

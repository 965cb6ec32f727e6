//! Languages with their own reader and printer.

mod blocks;
mod commands;
#[allow(dead_code)]
#[path = "../../examples/infix.rs"]
mod infix;
mod printing;
mod reading;

use resugar::{Halt, Language, Stuck};

fn trace<L: Language>(source: &str) -> Vec<String> {
    L::parse(source).unwrap().trace().map(|step| step.unwrap().to_string()).collect()
}

fn stuck<L: Language>(source: &str) -> Box<Stuck> {
    match L::parse(source).unwrap().trace().finish(&mut Vec::new()) {
        Err(Halt::Stuck(stuck)) => stuck,
        other => panic!("{source} ends with {other:?}"),
    }
}

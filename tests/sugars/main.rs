//! What sugars and cores mean, by their traces.

mod cores;
mod model;
mod opaque;
mod patterns;
mod recursion;
pub mod surroundings;
mod templates;
mod terms;

use resugar::{Halt, Language, Show, Trace};

/// Each step's term, up to the end or an error.
fn lines(trace: Trace) -> Vec<String> {
    trace.map_while(Result::ok).map(|step| step.to_string()).collect()
}

/// Checks the whole surface trace of its first line.
#[track_caller]
fn traces<L: Language>(expected: &[&str]) {
    assert_eq!(lines(L::parse(expected[0]).unwrap().trace()), expected);
}

/// Checks how the mixed sequence of its first line starts.
#[track_caller]
fn steps<L: Language>(expected: &[&str]) {
    let found = lines(L::parse(expected[0]).unwrap().trace().show(Show::Mixed));
    assert_eq!(found[..expected.len().min(found.len())], *expected);
}

#[track_caller]
fn value<L: Language>(source: &str) -> String {
    L::parse(source).unwrap().run().unwrap().to_string()
}

/// Why the program is stuck.
#[track_caller]
fn stuck<L: Language>(source: &str) -> String {
    match L::parse(source).unwrap().run() {
        Err(Halt::Stuck(stuck)) => stuck.reason,
        other => panic!("{source} is not stuck: {other:?}"),
    }
}

#[track_caller]
fn unreadable<L: Language>(source: &str) -> String {
    L::parse(source).unwrap_err().to_string()
}

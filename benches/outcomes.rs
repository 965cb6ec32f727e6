//! The search for all outcomes of a program with three threads, beside Redex's `apply-reduction-relation*`.
//! `cargo bench --bench outcomes` prints the processor time of each search, without start-up or reading.

#[allow(dead_code)]
#[path = "../examples/threads.rs"]
mod threads;

use resugar::Language;
use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};
use wait4::Wait4;

const PROGRAM: &str = "(let (r (ref 0)) (let (done (par
    (let (a (put r (+ (get r) 1))) (put r (+ (get r) 1))) (par
    (let (b (put r (+ (get r) 1))) (put r (+ (get r) 1)))
    (let (c (put r (+ (get r) 1))) (put r (+ (get r) 1)))))) (get r)))";

/// Our search is too quick to time once.
const TURNS: usize = 20;

fn search() -> (String, usize) {
    let outcomes = threads::Threads::parse(PROGRAM).unwrap().outcomes();
    assert!(outcomes.cut.is_none());
    let lines = outcomes.found.into_iter().map(|it| format!("{}\n", it.result.unwrap()));
    (lines.collect::<BTreeSet<_>>().into_iter().collect(), outcomes.states)
}

fn main() {
    match std::env::args().next_back().as_deref() {
        Some("--child") => return (0..TURNS).for_each(|_| drop(search())),
        // Only `cargo bench` passes this.
        Some("--bench") => {}
        _ => return,
    }
    let (outcomes, states) = search();
    let child = Command::new(std::env::current_exe().unwrap()).arg("--child").spawn();
    let used = child.unwrap().wait4().unwrap().rusage;
    let ours = (used.utime + used.stime).as_secs_f64() / TURNS as f64;
    println!("resugar: {states} states in {ours:.4} s");

    let mut racket = Command::new("racket");
    racket.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/outcomes.rkt"));
    let Ok(mut redex) = racket.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn() else {
        return println!("Redex is not installed.");
    };
    redex.stdin.take().unwrap().write_all(PROGRAM.as_bytes()).unwrap();
    let printed = String::from_utf8(redex.wait_with_output().unwrap().stdout).unwrap();
    let figures = printed.strip_prefix(&outcomes).expect("Redex finds the same outcomes");
    let (states, milliseconds) = figures.trim().split_once(' ').unwrap();
    let theirs = milliseconds.parse::<f64>().unwrap() / 1000.0;
    println!("Redex: {states} states in {theirs:.1} s\nratio: {:.0}", theirs / ours);
}

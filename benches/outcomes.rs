//! The search for all outcomes of two programs with threads, beside Redex's `apply-reduction-relation*`.
//! `cargo bench --bench outcomes` prints the processor time of each search, without start-up or reading.

#[allow(dead_code)]
#[path = "../examples/threads.rs"]
mod threads;

use resugar::Language;
use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};
use wait4::Wait4;

/// Three threads in which every other step has an effect.
const STRAIGHT: &str = "(let (r (ref 0)) (let (done (par
    (let (a (put r (+ (get r) 1))) (put r (+ (get r) 1))) (par
    (let (b (put r (+ (get r) 1))) (put r (+ (get r) 1)))
    (let (c (put r (+ (get r) 1))) (put r (+ (get r) 1)))))) (get r)))";

/// Two threads that each run a loop.
const LOOPS: &str = "(let (r (ref 0))
    (let (count (λ (self n) (if (= n 0) 0 ((λ (a) (self self (- n 1))) (put r (+ (get r) 1))))))
    (let (done (par (count count 3) (count count 3))) (get r))))";

/// Our search is too quick to time once.
const TURNS: usize = 20;

fn search(program: &str) -> (String, usize) {
    let outcomes = threads::Threads::parse(program).unwrap().outcomes();
    assert!(outcomes.cut.is_none());
    let lines = outcomes.found.into_iter().map(|it| format!("{}\n", it.result.unwrap()));
    (lines.collect::<BTreeSet<_>>().into_iter().collect(), outcomes.states)
}

fn main() {
    match &Vec::from_iter(std::env::args().skip(1))[..] {
        [flag, program] if flag == "--child" => (0..TURNS).for_each(|_| drop(search(program))),
        // Only `cargo bench` passes this.
        [.., flag] if flag == "--bench" => {
            compare("straight", STRAIGHT);
            compare("loops", LOOPS);
        }
        _ => {}
    }
}

fn compare(name: &str, program: &str) {
    let (outcomes, states) = search(program);
    let child = Command::new(std::env::current_exe().unwrap()).args(["--child", program]).spawn();
    let used = child.unwrap().wait4().unwrap().rusage;
    let ours = (used.utime + used.stime).as_secs_f64() / TURNS as f64;
    println!("{name}\nresugar: {states} states in {ours:.4} s");

    let mut racket = Command::new("racket");
    racket.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/outcomes.rkt"));
    let Ok(mut redex) = racket.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn() else {
        return println!("Redex is not installed.");
    };
    redex.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    let printed = String::from_utf8(redex.wait_with_output().unwrap().stdout).unwrap();
    let figures = printed.strip_prefix(&outcomes).expect("Redex finds the same outcomes");
    let (states, milliseconds) = figures.trim().split_once(' ').unwrap();
    let theirs = milliseconds.parse::<f64>().unwrap() / 1000.0;
    println!("Redex: {states} states in {theirs:.1} s\nratio: {:.0}", theirs / ours);
}

//! The machine alone, without reading: a run, a trace that nobody looks at, and a machine written by hand.

mod by_hand;

use divan::Bencher;
use resugar::{Language, Paper, Program, Show};

const WORKLOADS: [&str; 3] = ["odd", "fib", "map"];

const TURNS: i64 = 100_000;
const FIB: i64 = 22;
const ITEMS: i64 = 10_000;

fn program(workload: &str) -> Program {
    let items: String = (1..=ITEMS).map(|item| format!(" {item}")).collect();
    let source = match workload {
        "odd" => format!("(Odd {TURNS})"),
        "fib" => format!("(Fib {FIB})"),
        _ => format!("(first (Map (λ (x) (+ x 1)) (list{items})))"),
    };
    Paper::parse(&source).unwrap()
}

#[divan::bench(args = WORKLOADS, sample_count = 30)]
fn run(bencher: Bencher<'_, '_>, workload: &str) {
    let program = program(workload);
    bencher.bench_local(|| program.run().unwrap());
}

#[divan::bench(args = WORKLOADS, sample_count = 30)]
fn trace(bencher: Bencher<'_, '_>, workload: &str) {
    let program = program(workload);
    bencher.bench_local(|| program.trace().map(Result::unwrap).count());
}

#[divan::bench(args = WORKLOADS, sample_count = 30)]
fn trace_mixed(bencher: Bencher<'_, '_>, workload: &str) {
    let program = program(workload);
    bencher.bench_local(|| program.trace().show(Show::Mixed).map(Result::unwrap).count());
}

#[divan::bench(args = WORKLOADS, sample_count = 30)]
fn by_hand(bencher: Bencher<'_, '_>, workload: &str) {
    let term = match workload {
        "odd" => by_hand::odd(TURNS),
        "fib" => by_hand::fib(FIB),
        _ => by_hand::first_of_map(ITEMS),
    };
    assert_eq!(by_hand::run(term.clone()), program(workload).run().unwrap().to_string());
    bencher.bench_local(|| by_hand::run(term.clone()));
}

fn main() {
    divan::main();
}

//! The same sugars and programs over `Lambda`'s compiled rules, and over `Lambda` as a black box.

use divan::Bencher;
use lambda::{Boxed, Compiled};
use resugar::Language;

#[path = "../tests/black_box/lambda.rs"]
mod lambda;

fn run<L: Language>(bencher: Bencher<'_, '_>, source: &str) {
    let program = L::parse(source).unwrap();
    bencher.bench_local(|| program.run().unwrap());
}

#[divan::bench(types = [Compiled, Boxed], args = [100, 1000], max_time = 2)]
fn odd<L: Language>(bencher: Bencher<'_, '_>, n: u32) {
    run::<L>(bencher, &format!("(Odd {n})"));
}

#[divan::bench(types = [Compiled, Boxed], args = [12], max_time = 2)]
fn fib<L: Language>(bencher: Bencher<'_, '_>, n: u32) {
    run::<L>(bencher, &format!("(Fib {n})"));
}

/// The list goes to the stepper and back at most steps.
#[divan::bench(types = [Compiled, Boxed], args = [100, 1000], max_time = 2)]
fn map<L: Language>(bencher: Bencher<'_, '_>, n: u32) {
    let items: String = (1..=n).map(|item| format!(" {item}")).collect();
    run::<L>(bencher, &format!("(Map (λ (x) (+ x 1)) (list{items}))"));
}

fn main() {
    divan::main();
}

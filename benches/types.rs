//! Type checking at 10,000 and 100,000 nodes. Reading is not timed.

use divan::Bencher;
use resugar::{Language, Typed};

const NODES: [usize; 2] = [10_000, 100_000];

fn check(bencher: Bencher<'_, '_>, source: &str, is_typed: bool) {
    let program = Typed::parse(source).unwrap();
    bencher.bench_local(|| assert_eq!(program.check_types().is_ok(), is_typed));
}

/// Sugars inside sugars, at three nodes a level.
#[divan::bench(args = NODES, max_time = 2)]
fn nested(bencher: Bencher<'_, '_>, nodes: usize) {
    check(bencher, &("(And #t ".repeat(nodes / 3) + "#t" + &")".repeat(nodes / 3)), true);
}

/// The same with a fault at the bottom, which must be found and placed.
#[divan::bench(args = NODES, max_time = 2)]
fn ill_typed(bencher: Bencher<'_, '_>, nodes: usize) {
    check(bencher, &("(And #t ".repeat(nodes / 3) + "1" + &")".repeat(nodes / 3)), false);
}

/// Each binding looks up the oldest variable.
#[divan::bench(args = NODES, max_time = 2)]
fn bindings(bencher: Bencher<'_, '_>, nodes: usize) {
    let bindings = String::from_iter((0..nodes / 3).map(|index| format!("(x{index} a) ")));
    check(bencher, &format!("(Let* ((a 1) {bindings}) a)"), true);
}

/// Each level asks for the type of the one inside it, and infers two more.
#[divan::bench(args = NODES, max_time = 2)]
fn inferred(bencher: Bencher<'_, '_>, nodes: usize) {
    check(bencher, &("(For (x ".repeat(nodes / 5) + "(nil Int)" + &") x)".repeat(nodes / 5)), true);
}

fn main() {
    divan::main();
}

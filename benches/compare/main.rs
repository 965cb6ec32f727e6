//! Measures whole processes, side by side. `cargo bench --bench compare` prints every table, and
//! `-- peers`, `-- guile`, `-- growth`, `-- compile` or `-- debug` one.

mod compile;
mod growth;
mod guile;
mod peers;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use wait4::Wait4;

/// A process and its children.
struct Cost {
    /// User and system time.
    seconds: f64,
    megabytes: f64,
    /// Both streams.
    output: String,
}

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// `None` if the program is not installed.
fn measure(command: &mut Command, input: &str) -> Option<Cost> {
    let (source, log) = (scratch("input"), scratch("output"));
    fs::write(&source, input).unwrap();
    let output = File::create(&log).unwrap();
    command.stdin(File::open(source).unwrap()).stdout(output.try_clone().unwrap()).stderr(output);
    let used = command.spawn().ok()?.wait4().unwrap();
    let output = fs::read_to_string(log).unwrap();
    assert!(used.status.success(), "{command:?} failed: {output}");
    let seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
    Some(Cost { seconds, megabytes: used.rusage.maxrss as f64 / 1e6, output })
}

/// The quickest of seven runs of each, taken in turns.
fn best<const N: usize>(mut jobs: [(Command, &str); N]) -> [Option<Cost>; N] {
    let mut best = [const { None }; N];
    for turn in 0..7 * N {
        let (command, input) = &mut jobs[turn % N];
        let costs = best[turn % N].take().into_iter().chain(measure(command, input));
        best[turn % N] = costs.min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    }
    best
}

fn resugar(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_resugar"));
    command.args(arguments).arg("-");
    command
}

fn numbers(count: usize) -> String {
    (1..=count).map(|item| format!(" {item}")).collect()
}

fn map(count: usize) -> String {
    format!("(first (Map (λ (x) (+ x 1)) (list{})))", numbers(count))
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let tables: [(&str, fn()); 5] = [
        ("peers", peers::print),
        ("guile", guile::print),
        ("growth", growth::print),
        ("compile", compile::print),
        ("debug", compile::print_debug),
    ];
    let is_named = |name: &str| arguments.iter().any(|argument| argument == name);
    for (name, print) in tables {
        // Only `cargo bench` passes `--bench`.
        if is_named("--bench") && (is_named(name) || arguments.len() == 1) {
            print();
        }
    }
}

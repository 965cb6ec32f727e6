//! The same sugars in Maude and in PLT Redex.

use crate::{Cost, best, map, measure, resugar};
use std::process::Command;

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/compare");

pub fn print() {
    let workloads = [
        ("(Odd 1000000)", "(Odd 1000000)".into(), "Odd(# 1000000)"),
        ("(Fib 27)", "(Fib 27)".into(), "Fib(# 27)"),
        (
            "(first (Map … (list 1 … 100000)))",
            map(100_000),
            "first(Map(lam('x, add('x, # 1)), upto(100000, nil)))",
        ),
    ];
    println!("\n| workload | resugar | Maude | ratio |\n| --- | --- | --- | --- |");
    for (name, program, in_maude) in workloads {
        let mut maude = Command::new("maude");
        maude.arg("-no-banner").arg(format!("{HERE}/lambda.maude"));
        let [ours, theirs] =
            best([(resugar(&["run"]), &program), (maude, &format!("red eval({in_maude}) .\n"))]);
        let ours = ours.unwrap();
        let Some(theirs) = theirs else {
            println!("| `{name}` | {:.2} s | not installed | |", ours.seconds);
            continue;
        };
        let value = ours.output.trim().replace("#f", "ff");
        assert!(
            theirs.output.contains(&format!(" {value}\n")),
            "Maude disagrees: {}",
            theirs.output
        );
        let (ours, theirs) = (ours.seconds, theirs.seconds);
        println!("| `{name}` | {ours:.2} s | {theirs:.2} s | {:.1} |", theirs / ours);
    }

    let [ours] = best([(resugar(&["run", "--stats"]), "(Odd 1000000)")]).map(Option::unwrap);
    let ours =
        (number_after(&ours, "core steps:") + number_after(&ours, "expansions:")) / ours.seconds;
    let mut redex = Command::new("racket");
    let Some(theirs) = measure(redex.arg("lambda.rkt").current_dir(HERE), "(Odd 4000)") else {
        return println!("\nRedex is not installed.");
    };
    // Redex's own clock leaves out its start.
    let words: Vec<f64> =
        theirs.output.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let theirs = words[0] / words[1] * 1000.0;
    println!(
        "\nSteps a second on `Odd`: resugar {ours:.0}, Redex {theirs:.0}, ratio {:.0}.",
        ours / theirs
    );
}

fn number_after(cost: &Cost, label: &str) -> f64 {
    let (_, after) = cost.output.split_once(label).unwrap();
    after.split(',').next().unwrap().trim().parse().unwrap()
}

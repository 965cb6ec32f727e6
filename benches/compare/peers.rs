//! The same sugars in Maude and in PLT Redex.

use crate::{Cost, best, map, measure, resugar, scratch};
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

    print_others();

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

/// The gain is the runtime's, so loaded sugars and another core have it too.
fn print_others() {
    let file = scratch("odd.sugars");
    let clauses = "(Odd t) => (let (x t) (if (> x 0) (Even (- x 1)) #f));
                   (Even t) => (let (x t) (if (> x 0) (Odd (- x 1)) #t));";
    std::fs::write(&file, clauses).unwrap();
    let loading = resugar(&["run", "--lang", "lambda", "--sugars", file.to_str().unwrap()]);
    let [compiled, loaded] =
        best([(resugar(&["run"]), "(Odd 1000000)"), (loading, "(Odd 1000000)")]);
    let ratio = loaded.unwrap().seconds / compiled.unwrap().seconds;
    println!("\n`Odd` takes {ratio:.1} times as long when it is loaded.");

    let body = "(if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))";
    let typed = format!("(Letrec (fib (-> Int Int) (λ (n Int) {body})) (fib 30))");
    let scheme = format!("(define (fib n) {body}) (fib 30)");
    let run = |language| resugar(&["run", "--lang", language]);
    let [typed, scheme] = best([(run("typed"), &typed), (run("scheme"), &scheme)]);
    let ratio = typed.unwrap().seconds / scheme.unwrap().seconds;
    println!("`fib` takes {ratio:.1} times as long in `typed` as in Scheme.");
}

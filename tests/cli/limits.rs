//! Runaway programs end with a short message that names the flag. Small limits keep these quick.

use crate::{OMEGA, command, resugar};
use std::io::{BufRead, BufReader, Write};

const COMMANDS: [&str; 6] = [
    "run",
    "step",
    "trace --format text",
    "trace --format plain",
    "trace --format json",
    "trace --format html",
];

/// A program that applies `function` to `start` sixty times.
fn sixty_times(function: &str, start: &str) -> String {
    format!("(let (f {function}) {}{start}{})", "(f ".repeat(60), ")".repeat(60))
}

#[track_caller]
fn is_stopped_by(flag: &str, value: &str, program: &str) {
    for command in COMMANDS {
        resugar(&format!("{command} {flag} {value}"), program).fails(3, &["limit", flag]);
    }
}

#[test]
fn an_endless_loop_ends_at_the_step_limit() {
    is_stopped_by("--max-steps", "1000", OMEGA);
    assert_eq!(resugar("trace --format plain --max-steps 7", OMEGA).out.lines().count(), 8);
}

#[test]
fn an_endless_loop_ends_at_the_time_limit() {
    is_stopped_by("--max-seconds", "0.05", OMEGA);
}

#[test]
fn endless_desugaring_ends_at_the_depth_limit() {
    for command in ["desugar", "trace --show core"] {
        let endless = "(Odd 1)";
        resugar(&format!("{command} --max-depth 100"), endless).fails(3, &["--max-depth"]);
    }
}

#[test]
fn the_sugar_that_keeps_expanding_is_named_whichever_limit_ends_it() {
    for (flag, value) in [("--max-memory", 8), ("--max-size", 50_000), ("--max-steps", 5000)] {
        let ran = resugar(&format!("desugar {flag} {value}"), "(Map (λ (x) x) (list 1))");
        ran.fails(3, &["`Map` keeps expanding", flag]);
    }
}

#[test]
fn a_term_that_doubles_ends_at_the_size_limit() {
    is_stopped_by("--max-size", "5000", &sixty_times("(λ (x) (list x x))", "1"));
}

#[test]
fn a_number_squared_sixty_times_ends_at_the_limit_on_bits() {
    is_stopped_by("--max-bits", "10000", &sixty_times("(λ (x) (* x x))", "3"));
}

#[test]
fn endless_recursion_ends_at_the_memory_limit() {
    let program = "((λ (x) (+ 1 (x x))) (λ (x) (+ 1 (x x))))";
    resugar("run --max-memory 4", program).fails(3, &["4 MiB", "--max-memory"]);
}

#[test]
fn endless_output_ends_at_the_output_limit() {
    let text = "x".repeat(10_000);
    let program = format!(r#"(define (f s) (display s) (f s)) (f "{text}")"#);
    for command in COMMANDS.iter().filter(|command| **command != "step") {
        let ran = resugar(&format!("{command} --lang scheme --max-output 1"), &program);
        let out = ran.fails(3, &["1 MiB", "--max-output"]).out;
        assert!((1 << 20..2 << 20).contains(&out.len()), "{command}: {}", out.len());
    }
}

#[test]
fn five_million_open_brackets_are_unreadable() {
    resugar("run", "(".repeat(5_000_000)).fails(2, &["limit", "--max-depth"]);
}

#[test]
fn input_larger_than_memory_allows_is_refused() {
    resugar("run --max-memory 16", " ".repeat(2 << 20)).fails(2, &["1 MiB", "--max-memory"]);
}

#[test]
fn a_deep_program_is_printed_in_every_format() {
    let program = format!("{}(+ 1 2){}", "(list ".repeat(100_000), ")".repeat(100_000));
    for command in COMMANDS {
        assert!(resugar(&format!("{command} --color always"), &program).ok().len() > 700_000);
    }
}

#[test]
fn output_streams_and_a_closed_pipe_ends_the_program_quietly() {
    let printing = r#"(define (f) (display "a\n") (f)) (f)"#;
    for command_line in COMMANDS {
        let mut child = command(&format!("{command_line} --lang scheme")).spawn().unwrap();
        child.stdin.take().unwrap().write_all(printing.as_bytes()).unwrap();
        assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().is_some());
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), done.stderr), (Some(0), vec![]), "{command_line}");
    }
}

#[test]
fn output_is_flushed_while_the_program_computes() {
    let mut child = command("run --lang scheme --max-seconds 60").spawn().unwrap();
    let program = r#"(display "early\n") (define (f) (f)) (f)"#;
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let was_running = child.try_wait().unwrap().is_none();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((line.as_str(), was_running), ("early", true));
}

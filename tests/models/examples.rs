//! The six examples, each included as a module.
#![allow(dead_code)]

#[path = "../../examples/call_by_need.rs"]
mod call_by_need;
#[path = "../../examples/exceptions.rs"]
mod exceptions;
#[path = "../../examples/full_beta.rs"]
mod full_beta;
#[path = "../../examples/processes.rs"]
mod processes;
#[path = "../../examples/shift_reset.rs"]
mod shift_reset;
#[path = "../../examples/threads.rs"]
mod threads;

pub use {exceptions::Exceptions, full_beta::FullBeta, shift_reset::ShiftReset, threads::Threads};

use crate::{end, ends, outcomes, parse, traces};
use call_by_need::CallByNeed;
use processes::Processes;
use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn an_exception_goes_to_the_nearest_handler() {
    ends::<Exceptions>(&[
        ("(try (+ 1 (raise 5)) (λ (e) (* e 2)))", "10"),
        ("(try (+ 1 (try (raise 1) (λ (e) (+ e 10)))) (λ (e) 0))", "12"),
        ("(try (try (raise 1) (λ (e) (raise (+ e 1)))) (λ (e) e))", "2"),
        ("(try (raise (raise 4)) (λ (e) e))", "4"),
        ("((try (λ (x) (raise x)) (λ (e) 0)) 3)", "stuck: uncaught exception: 3"),
        ("(try (Map (λ (x) (if (> x 1) (raise x) x)) (list 1 2 3)) (λ (e) e))", "2"),
        ("(try (+ 1 (OrElse (Sum 1 (raise 2)) 7)) (λ (e) e))", "8"),
        ("(try (Ensure (< 2 1) \"no\") (λ (e) e))", "\"no\""),
    ]);
}

#[test]
fn a_dropped_context_may_hold_a_sugar() {
    traces::<Exceptions>(&[
        "(try (And (Or #f (raise (+ 1 2))) #t) (λ (e) e))",
        "(try (And (raise (+ 1 2)) #t) (λ (e) e))",
        "(try (And (raise 3) #t) (λ (e) e))",
        "((λ (e) e) 3)",
        "3",
    ]);
    assert_eq!(end(&parse::<Exceptions>("(try (Fib (raise 3)) (λ (e) e))")), "3");
}

#[test]
fn a_sugar_for_a_handler_stays_until_something_is_raised() {
    traces::<Exceptions>(&[
        "(OrElse (raise (+ 1 2)) 0)",
        "(OrElse (raise 3) 0)",
        "(try (raise 3) (λ (ignored) 0))",
        "((λ (ignored) 0) 3)",
        "0",
    ]);
}

#[test]
fn a_captured_context_runs_any_number_of_times() {
    ends::<ShiftReset>(&[
        ("(+ 1 (reset (+ 10 (shift k (k (k 100))))))", "121"),
        ("(reset (And (shift k (list (k #t) (k #f))) (< 1 2)))", "(list #t #f)"),
        ("(reset (let (x 5) (+ (shift k (let (x 1) (k x))) x)))", "6"),
        ("(reset (Let x (shift k (k (k 2))) (* x x)))", "16"),
        ("(Collect (Map (λ (x) (Yield (* x x))) (list 1 2 3)))", "(list 1 4 9)"),
        ("(+ 1 (reset (* 2 (Abort 5))))", "6"),
        ("(+ 1 (shift k (k (k 1))))", "3"),
    ]);
}

#[test]
fn threads_interleave_their_steps() {
    let all = |source| outcomes(&parse::<Threads>(source));
    assert_eq!(all("(+ (amb 1 2) (amb 10 20))"), ["11", "12", "21", "22"]);
    assert_eq!(all("(let (r (ref 0)) (Then (par (Bump r) (Bump r)) (get r)))"), ["1", "2"]);
    assert_eq!(all("(let (r (ref 1)) (par (put r 2) (get r)))"), ["(list 2 1)", "(list 2 2)"]);
    assert_eq!(all("(And (amb #t #f) (amb 1 (first (list))))"), ["#f", "1", "stuck"]);
    assert_eq!(all("(let (r (ref 0)) (list (equal? r r) (equal? r (ref 0))))"), ["(list #t #f)"]);
}

#[test]
fn call_by_need_evaluates_an_argument_once_or_never() {
    traces::<CallByNeed>(&[
        "((λ (x) (+ x x)) (* 2 3))",
        "(let (x (* 2 3)) (+ x x))",
        "(let (x 6) (+ x x))",
        "(let (x 6) (+ 6 x))",
        "(let (x 6) (+ 6 6))",
        "(let (x 6) 12)",
        "12",
    ]);
    ends::<CallByNeed>(&[
        ("((λ (x) 1) ((λ (w) (w w)) (λ (w) (w w))))", "1"),
        ("((Rec f (λ (n) (if0 n 1 (* n (f (- n 1)))))) 5)", "120"),
        ("(let (k (λ (x) (λ (y) x))) (- ((k 5) 0) ((k ((k 2) 9)) 0)))", "3"),
        ("(let (twice (λ (f) (λ (x) (f (f x))))) (((twice twice) (λ (n) (Square n))) 2))", "65536"),
    ]);
}

#[test]
fn beta_anywhere_has_one_normal_form() {
    ends::<FullBeta>(&[
        ("(Plus (Succ Zero) (Succ Zero))", "(λ (s) (λ (z) (s (s z))))"),
        ("((λ (x) y) Omega)", "y"),
        ("(λ (y) ((Fn (x y) (x y)) y))", "(λ (y) (λ (y_1) (y y_1)))"),
        ("(cps (k f))", "(λ (k_1) ((k f) k_1))"),
    ]);
    assert_eq!(outcomes(&parse::<FullBeta>("((λ (x) y) Omega)")), ["y"]);
    let graph = parse::<FullBeta>("((λ (x) (x x)) ((λ (y) y) z))").graph(100).unwrap();
    assert_eq!(graph.terms().len(), 6);
}

#[test]
fn processes_race_pass_private_channels_and_deadlock() {
    let all = |source| outcomes(&parse::<Processes>(source));
    let race = "(par (Send c a) (Send c b) (recv c x (recv c y (Say x y))))";
    assert_eq!(all(race), ["a b done", "b a done"]);
    let private =
        "(par (new p (send c p (recv p x (Say x)))) (Link c d) (recv d q (Send q hello)))";
    assert_eq!(all(private), ["hello done"]);
    assert_eq!(all("(par (new c (Send c a)) (new c (recv c x done)))"), ["stuck"]);
}

/// The exit status, standard output and standard error of the example `threads`.
fn threads(arguments: &[&str], input: &str) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO"));
    command.args(["run", "--quiet", "--example", "threads", "--"]).args(arguments);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let (output, text) =
        (child.wait_with_output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    (output.status.code(), text(output.stdout), text(output.stderr))
}

#[test]
fn the_command_line_lists_outcomes_and_offers_choices() {
    let (status, output, errors) = threads(&["run", "--all", "-e", "(amb 9 10 (get 0) 9)"], "");
    assert_eq!((status, &*output), (Some(1), "10\n9\n"));
    assert!(errors.contains("`get` expects a reference"), "{errors}");

    let (status, _, errors) =
        threads(&["run", "--all", "--max-states", "2", "-e", "(amb 1 2 3)"], "");
    assert!(status == Some(3) && errors.contains("--max-states"), "{errors}");

    let (_, output, _) = threads(&["step", "-e", "(+ (amb 1 2) 10)"], "2\nback\n1\nnext\n");
    let offer = ["(+ (amb 1 2) 10)", "1. [amb] (+ 1 10)", "2. [amb] (+ 2 10)"];
    let expected =
        [&offer[..], &["→ (+ 2 10)  [amb]"], &offer, &["→ (+ 1 10)  [amb]", "→ 11  [+]"]].concat();
    assert_eq!(output.lines().map(str::trim).collect::<Vec<_>>(), expected);
}

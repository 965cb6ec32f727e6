//! The two examples, run as a user runs them.

use std::process::Command;

const PROGRAM: &str = "(And (Or #t #f) (And #f #t))";
const TRACE: &str = "(And (Or #t #f) (And #f #t))\n(And #t (And #f #t))\n(And #f #t)\n#f\n";

/// The exit status, standard output and standard error. An empty `stepper` is the default child.
fn example(name: &str, arguments: &[&str], stepper: &str) -> (Option<i32>, String, String) {
    let output = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--example", name, "--"])
        .args(arguments)
        .env("STEPPER", stepper)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code(), text(output.stdout), text(output.stderr))
}

fn trace_with(stepper: &str, program: &str) -> (Option<i32>, String, String) {
    example("black_box_process", &["trace", "--format", "plain", "-e", program], stepper)
}

#[test]
fn a_hand_written_interpreter_gives_the_papers_trace() {
    assert_eq!(example("black_box", &[], ""), (Some(0), TRACE.into(), String::new()));
}

#[test]
fn a_hand_written_substitution_reaches_into_sugars() {
    let (_, trace, _) = example("black_box", &["(let (x 2) (Between 1 x (let (x 3) x)))"], "");
    assert_eq!(trace.lines().nth(1), Some("(Between 1 2 (let (x 3) x))"));
    assert_eq!(trace.lines().last(), Some("#t"));
}

#[test]
fn a_child_process_gives_the_papers_trace() {
    assert_eq!(trace_with("", PROGRAM), (Some(0), TRACE.into(), String::new()));
}

#[test]
fn a_term_that_the_child_cannot_step_is_stuck() {
    let (status, trace, error) = trace_with("", "(And (Double #t) #t)");
    assert_eq!((status, trace.lines().last()), (Some(1), Some("(And (+ #t #t) #t)")));
    assert!(error.contains("redex: (+ #t #t)"), "{error}");
}

#[cfg(unix)]
mod a_child_that {
    use super::{PROGRAM, trace_with};

    fn assert_fails(script: &str, message: &str) {
        let (status, trace, error) = trace_with(script, PROGRAM);
        assert_eq!((status, trace.trim_end()), (Some(2), PROGRAM), "{error}");
        assert!(error.contains("the stepper failed") && error.contains(message), "{error}");
    }

    #[test]
    fn does_not_exist_is_reported() {
        assert_fails("./no-such-stepper", "exit status: 127");
    }

    #[test]
    fn dies_is_reported_with_its_status() {
        assert_fails("read line; exit 7", "exit status: 7");
    }

    #[test]
    fn hangs_is_given_up() {
        assert_fails("exec sleep 600", "no answer in 5s");
    }

    #[test]
    fn answers_no_term_is_quoted() {
        assert_fails("read line; echo '((oops'", r#"its answer "((oops" is no term"#);
    }

    #[test]
    fn answers_no_text_is_reported() {
        assert_fails(r"read line; printf '\377\n'", "unreadable");
    }

    #[test]
    fn never_ends_its_line_is_cut_off() {
        assert_fails("exec cat /dev/zero", "the line does not end");
    }

    #[test]
    fn only_echoes_is_found_out() {
        assert_fails("exec cat", "not one step");
    }
}

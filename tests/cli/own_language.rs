//! Tests `resugar::cli::main`. This executable is the command line when it calls itself, so it has no harness.

use std::env;
use std::process::{Command, ExitCode};

resugar::sugar! {
    pub struct Own;
    (Share n:int) => { 60 / n };
}

const CHILD: &str = "RESUGAR_TEST_CHILD";

/// The exit status, standard output and standard error.
fn own(arguments: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env::current_exe().unwrap());
    let done =
        command.env(CHILD, "").env_remove("CLICOLOR_FORCE").args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (done.status.code().unwrap(), text(done.stdout), text(done.stderr))
}

fn it_runs_its_own_language_alone() {
    assert_eq!(own(&["run", "-e", "(Share (+ 1 2))"]), (0, "20\n".into(), String::new()));
    assert_eq!(own(&["run", "--lang", "paper", "-e", "1"]).0, 2);
}

fn it_is_named_after_the_executable() {
    let (_, help, _) = own(&["--help"]);
    assert!(help.contains("Usage: own_language") && !help.contains("resugar "), "{help}");
}

fn a_panic_in_a_rule_is_reported_once_with_its_place() {
    let (status, _, error) = own(&["run", "-e", "(Share 0)"]);
    assert_eq!((status, error.matches("divide by zero").count()), (1, 1), "{error}");
    assert!(error.contains("own_language.rs:8"), "{error}");
}

fn main() -> ExitCode {
    if env::var_os(CHILD).is_some() {
        return resugar::cli::main::<Own>();
    }
    let has = |flag: &str| env::args().any(|argument| argument == flag);
    if has("--list") {
        // Test runners ask for this list.
        print!("{}", if has("--ignored") { "" } else { "own_language: test\n" });
    } else {
        it_runs_its_own_language_alone();
        it_is_named_after_the_executable();
        a_panic_in_a_rule_is_reported_once_with_its_place();
    }
    ExitCode::SUCCESS
}

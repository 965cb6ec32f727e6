//! Each command and format of the `infix` example.

use serde_json::Value;
use std::io::Write;
use std::process::{Command, Stdio};

/// The exit status, and standard output followed by standard error.
fn infix(arguments: &[&str], input: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO"));
    command.args(["run", "--quiet", "--example", "infix", "--"]).args(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.env_remove("CLICOLOR_FORCE").spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let done = child.wait_with_output().unwrap();
    (done.status.code().unwrap(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

#[test]
fn each_command_prints_in_the_syntax() {
    for (arguments, expected) in [
        (&["run"][..], "true\n"),
        (&["run", "--all"], "true\n"),
        (&["desugar"], "if 2 < 1 then false else true\n"),
        (&["trace", "--format", "plain"], "!(2 < 1)\n!false\ntrue\n"),
    ] {
        assert_eq!(infix(arguments, "!(2<1)"), (0, expected.into()), "{arguments:?}");
    }
    for (arguments, part) in [
        (&["graph"][..], r#"label="if false then false else true""#),
        (&["trace", "--format", "html"], r#""!(2 \u003c 1)",[1,8]"#),
        (&["trace", "--color", "always"], "!\x1b[33m\x1b[1m\x1b[4m(2 < 1)\x1b[0m\n"),
        (&["rules", "--stand-alone"], "true && t2 → t2\n"),
    ] {
        let (status, printed) = infix(arguments, "!(2<1)");
        assert!(status == 0 && printed.contains(part), "{arguments:?}\n{printed}");
    }
}

#[test]
fn json_has_the_terms_and_the_places() {
    let (status, printed) = infix(&["trace", "--format", "json"], "!(1 + true)");
    let lines =
        Vec::from_iter(printed.lines().map_while(|it| serde_json::from_str::<Value>(it).ok()));
    assert_eq!((status, &lines[0]["term"]), (1, &"!(1 + true)".into()));
    assert_eq!((&lines[1]["redex"], &lines[1]["place"]["start"]), (&"1 + true".into(), &2.into()));
}

#[test]
fn the_repl_waits_for_the_rest_of_an_entry() {
    let entries = ":run 1 +\n2\n:run let x = 2 in\n  x\n  * x\n\n:run 5 *\n\n:desugar !true\n";
    let (_, printed) = infix(&["repl"], entries);
    assert!(
        printed.starts_with("3\n4\nif true then false else true\nerror: expected an expression"),
        "{printed}"
    );
}

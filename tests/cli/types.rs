//! `type` and `test`, and the check before a run.

use crate::{resugar, scratch};

#[test]
fn each_form_has_its_type_printed() {
    assert_eq!(
        resugar("type --lang typed", "(λ (x Int) (< x 1)) (nil _)").ok(),
        "(-> Int Bool)\n(List a)\n"
    );
    resugar("type", "1").fails(2, &["no judgment named `type`"]);
}

#[test]
fn an_ill_typed_program_runs_only_on_request() {
    for command in ["type", "run", "trace"] {
        let ran = resugar(&format!("{command} --lang typed"), "(And #t\n     (+ 1 2))");
        let ran = ran.fails(1, &["`And`", "Bool", "Int", ":2:6"]);
        assert!(ran.out.is_empty() && !ran.err.contains("if"), "{ran:?}");
    }
    assert_eq!(resugar("run --lang typed --no-check", "(And #t 1)").ok(), "1\n");
    let json = resugar("trace --lang typed --format json", "(And #t 1)").out;
    assert!(json.starts_with(r#"{"outcome":"untyped""#), "{json}");
}

#[test]
fn loaded_sugars_are_typed_too() {
    let path = scratch("typed").join("more.rules");
    std::fs::write(
        &path,
        "(Single t) => (cons t (nil (typeof t))); (Unless t1 t2) => (if t1 #t t2)",
    )
    .unwrap();
    let run = |source| {
        let mut command = crate::command("run --lang typed --sugars");
        crate::finish(command.arg(&path), source)
    };
    assert_eq!(run("(Single 1)").ok(), "(cons 1 (nil Int))\n");
    run("(Unless #t 1)").fails(1, &["`Unless` expects Bool", ":1:12"]);
}

#[test]
fn a_seed_fixes_the_programs_of_a_test() {
    let list = |flags: &str| resugar(&format!("test --lang typed --list {flags}"), "").ok();
    assert_eq!(
        list("--seed 4 --count 3").lines().last(),
        list("--seed 6 --count 1").lines().next()
    );
    resugar("test --without emulation", "").fails(2, &["no property"]);
}

//! What a course's file has around its code: a header line, checks, and other files.

use crate::{output, parse, run};
use resugar::{Halt, Language, Limits, Program, ReadError, Scheme};
use std::io;

const BEGINNER: &str = ";; hidden\n#reader(lib \"htdp-beginner-reader.ss\" \"lang\")((modname t) (htdp-settings #(#t)))";

#[test]
fn the_header_line_picks_the_dialect() {
    let prints = |header: &str| {
        output(&parse::<Scheme>(&format!(
            "{header}\n(write (list (+ 0.1 .2) #i.5 (member 1 '(1))))"
        )))
    };
    for header in [BEGINNER, "#lang htdp/isl+"] {
        assert_eq!(prints(header), "(3/10 0.5 #t)");
    }
    for header in ["", "#lang racket", "#lang sicp", "#!/usr/bin/guile"] {
        assert_eq!(prints(header), "(0.30000000000000004 0.5 (1))");
    }
    let error = Scheme::parse("#lang lazy\n1").unwrap_err();
    assert!(error.to_string().starts_with("1:1: `#lang lazy` is not supported"), "{error}");
}

#[test]
fn comments_alone_do_nothing() {
    let program = parse::<Scheme>("#lang sicp\n; to do\n#;(car 0)");
    assert!(program.trace().next().is_none() && program.run().unwrap().is_void());
}

/// Each failed check of a program, with its place.
fn failures(source: &str) -> Vec<String> {
    match run(&parse::<Scheme>(source)).1 {
        Ok(_) => Vec::new(),
        Err(Halt::Stuck(stuck)) => {
            assert!(stuck.reason.ends_with(" failed"), "{stuck}");
            stuck
                .failures
                .iter()
                .map(|it| format!("{} {}", it.place.as_ref().unwrap(), it.reason))
                .collect()
        }
        Err(halt) => panic!("{halt}"),
    }
}

#[test]
fn checks_run_after_the_definitions() {
    for header in [BEGINNER, ""] {
        let source = "(check-expect (f 1) 2) (check-within (make-posn (sqrt 2) 0) (make-posn 1.41 0) .01)
            (check-error (f 'a)) (check-error (error \"a\") \"a\") (check-satisfied (f 1) even?)
            (check-random (random 1000000) (random 1000000)) (check-range 1 0 1) (check-member-of 1 0 1)
            (define (f n) (+ n 1))";
        assert_eq!(failures(&format!("{header}\n{source}")), [""; 0]);
    }
}

#[test]
fn every_failed_check_is_reported_with_its_place_and_both_values() {
    let source = "(check-expect (+ 1 1) 3)
(check-satisfied 1 even?)
(check-error (+ 1 1))
(check-error (error \"a\") \"b\")
(test-case \"t\" (check-equal? (list 1) '(2) \"note\") (check-exn string? (lambda () (raise 1))))
(check-not-exn (lambda () (raise 1))) (check-true 1)";
    assert_eq!(
        failures(source),
        [
            "1:1 `check-expect` failed: got 2, but expected 3",
            "2:1 `check-satisfied` failed: even? gives #f for 1",
            "3:1 `check-error` failed: got 2, but expected an error",
            "4:1 `check-error` failed: got #<error: a>, but expected the error \"b\"",
            "5:16 `check-equal?` failed: got (list 1), but expected (list 2): \"note\"",
            "5:52 `check-exn` failed: string? gives #f for 1",
            "6:1 `check-not-exn` failed: got 1, but expected no error",
            "6:39 `check-true` failed: got 1, but expected #t",
        ]
    );
}

fn with_files(source: &str, files: &[(&str, &str)]) -> Result<Program, ReadError> {
    Scheme::parse_with_files(source, Limits::default(), &mut |path| {
        let file = files.iter().find(|(name, _)| path == std::path::Path::new(name));
        file.map(|(_, text)| (*text).to_owned()).ok_or(io::ErrorKind::NotFound.into())
    })
}

#[test]
fn load_puts_a_file_in_its_place() {
    let files = [("lib/a.scm", "(display n) (load \"../b.scm\")"), ("b.scm", "(define n 2)")];
    let program = with_files("(define n 1) (load \"lib/a.scm\") (display n)", &files).unwrap();
    assert_eq!(output(&program), "12");
}

#[test]
fn a_required_file_runs_once_and_keeps_its_own_names() {
    let files = [
        ("a.rkt", "(provide f (rename-out (helper h))) (display \"a \") (module+ test (car 0))
                   (define (helper) `(helper ,(reverse))) (define (reverse) 'mine) (define (f) (helper))"),
        ("b.rkt", "(require \"./a.rkt\") (provide (all-defined-out)) (define (g) (f))"),
    ];
    let source = "(require rackunit (prefix-in b: \"b.rkt\") (only-in \"a.rkt\" f (h k)))
                  (module+ test (display 'last))
                  (define (helper) 0) (define (f) 1) (display (list (b:g) (k) (f) (helper) (reverse '(1 2))))";
    assert_eq!(
        output(&with_files(source, &files).unwrap()),
        "a ((helper mine) (helper mine) 1 0 (2 1))last"
    );
}

#[test]
fn a_fault_in_another_file_is_placed_there() {
    let files = [
        ("loop.scm", "(load \"loop.scm\")"),
        ("open.scm", "\n(f"),
        ("bad.scm", "1\n (if)"),
        ("stuck.scm", "\n\n(car 0)"),
    ];
    let error =
        |name: &str| with_files(&format!(" (load \"{name}\")"), &files).unwrap_err().to_string();
    assert_eq!(error("loop.scm"), "loop.scm:1:1: loop.scm loads itself");
    assert!(error("open.scm").starts_with("1:2: open.scm:2:1: this `(` is never closed"));
    assert!(error("bad.scm").starts_with("bad.scm:2:2: (if) fits no shape"));
    assert!(error("none.scm").starts_with("1:2: cannot read none.scm"));
    let Err(Halt::Stuck(stuck)) = with_files("(load \"stuck.scm\")", &files).unwrap().run() else {
        panic!()
    };
    assert_eq!(stuck.place.unwrap().to_string(), "stuck.scm:3:1");
}

#[test]
fn the_library_reads_no_file_unless_its_caller_does() {
    let error = Scheme::parse("(load \"Cargo.toml\")").unwrap_err();
    assert_eq!(error.message(), "cannot read Cargo.toml: no file may be read here");
}

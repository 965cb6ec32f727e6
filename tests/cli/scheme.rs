//! What the command line does for a course's files.

use crate::{command, finish, resugar, scratch};
use std::fs;

#[test]
fn each_prints_the_value_of_every_expression() {
    let source = "1 (define x (+ 1 1)) (display \"a\") x (list x (+ x 1)) (set! x 0)";
    assert_eq!(resugar("run --lang scheme --each", source).ok(), "1\na\n2\n'(2 3)\n");
    assert_eq!(
        resugar("run --lang scheme --each --format plain", source).ok(),
        "1\na\n2\n(list 2 3)\n"
    );
    assert_eq!(resugar("run --lang scheme", source).ok(), "a");
    assert_eq!(resugar("run --lang scheme --each", "1 (car 0) 2").fails(1, &["car"]).out, "1\n");
}

#[test]
fn each_prints_as_the_dialect_does() {
    let posn = "(struct p (a) #:transparent) (struct o (a))";
    let cases = [
        ("racket", "(list 1 'a \"s\" (vector))", "'(1 a \"s\" #())"),
        ("racket", "(list 'a (p '(b)) (o 1))", "(list 'a (p '(b)) #<o>)"),
        ("racket", "(list (o 1) car ''a '`(a ,b ,@c))", "'(#<o> #<procedure:car> 'a `(a ,b ,@c))"),
        (
            "racket",
            "(list* 1 2 (p 2)) (cons 1 (box (p 2)))",
            "(list* 1 2 (p 2))\n(cons 1 (box (p 2)))",
        ),
        ("racket", "(hash 'a (p 1)) (values 1 (void) 'b)", "(hash 'a (p 1))\n1\n'b"),
        ("racket", "(define r (list 1)) (set-cdr! r r) r", "#0='(1 . #0#)"),
        ("sicp", "(list 1 'a \"s\") 'done", "(1 a \"s\")\ndone"),
        ("htdp/bsl", "(list 1 (make-posn #t 'a))", "(cons 1 (cons (make-posn #true 'a) '()))"),
        (
            "htdp/isl+",
            "(list 1/3 0.25 -1/8 (sqrt 2))",
            "(list 1/3 0.25 -0.125 #i1.4142135623730951)",
        ),
        ("htdp/isl+", "(list + (lambda (x y) x))", "(list + (lambda (a1 a2) ...))"),
    ];
    for (dialect, source, printed) in cases {
        let source = format!("#lang {dialect}\n{posn} {source}");
        assert_eq!(resugar("run --lang scheme --each", &source).ok().trim_end(), printed);
    }
}

#[test]
fn a_teaching_language_has_the_structs_of_the_teachpack_for_directories() {
    let run = |source| resugar("run --lang scheme", format!("#lang htdp/isl\n{source}")).ok();
    assert_eq!(run("(file-size (make-file 'a 7 \"\"))"), "7\n");
    assert_eq!(run("(define-struct file (size)) (file-size (make-file 8))"), "8\n");
}

#[test]
fn a_seed_repeats_a_run() {
    let run =
        |flag: &str| resugar(&format!("run --lang scheme {flag}"), "(random (expt 10 15))").ok();
    assert_eq!(run("--seed 7"), run("--seed 7"));
    assert_ne!(run("--seed 7"), run("--seed 8"));
    assert_ne!(run(""), run(""));
}

#[test]
fn a_file_is_loaded_from_beside_the_program() {
    let folder = scratch("load");
    fs::write(folder.join("main.scm"), "(load \"lib.scm\") (twice 21)").unwrap();
    fs::write(folder.join("lib.scm"), "(define (twice n) (* 2 n))").unwrap();
    assert_eq!(finish(command("run --lang scheme").arg(folder.join("main.scm")), "").ok(), "42\n");
    resugar("run --lang scheme", "(load \".\")").fails(2, &["no plain file", ":1:1"]);
}

#[test]
fn failed_checks_are_all_reported_and_the_program_goes_on() {
    let source = "(check-equal? 1 2)\n(display \"on\")\n  (check-equal? 3 4)";
    let words = [
        "<stdin>:1:1",
        "got 1, but expected 2",
        "<stdin>:3:3",
        "got 3, but expected 4",
        "2 checks failed",
    ];
    let ran = resugar("run --lang scheme", source).fails(1, &words);
    assert!(ran.out == "on" && !ran.err.contains("redex"), "{ran:?}");
}

#[test]
fn comments_alone_do_nothing_in_any_command() {
    for command in ["run", "run --each", "trace", "trace --show core", "desugar"] {
        assert_eq!(resugar(&format!("{command} --lang scheme"), "; to do").ok(), "", "{command}");
    }
    for format in ["json", "html"] {
        resugar(&format!("trace --format {format}"), "; to do").ok();
    }
}

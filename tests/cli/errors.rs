//! Messages and exit statuses for bad usage and bad programs.

use crate::{command, finish, resugar};

#[test]
fn bad_usage_has_status_2() {
    resugar("", "").fails(2, &["Usage"]);
    resugar("trace --show all", "1").fails(2, &["surface"]);
    resugar("run --lang cobol", "1").fails(2, &["paper"]);
    resugar("run --max-seconds nan", "1").fails(2, &["number of seconds"]);
    resugar("run --width 0", "1").fails(2, &["--width"]);
    resugar("run file -e 1", "").fails(2, &["cannot be used with"]);
    resugar("run no-such-file", "").fails(2, &["cannot read no-such-file"]);
    resugar("run .", "").fails(2, &["cannot read ."]);
    finish(command("run").arg("(+ 1 2)"), "").fails(2, &["`-e`"]);
}

#[test]
fn an_unreadable_program_gets_its_line_and_a_caret() {
    let quoted = "2 |   (list \"é\" (And #t))\n  |             ^^^^^^^^\n";
    resugar("run", "(list 1\n  (list \"é\" (And #t))\n)").fails(2, &["<stdin>:2:13", quoted]);
}

#[test]
fn a_long_line_is_quoted_only_around_the_caret() {
    let half = "\"é\" ".repeat(250_000);
    let ran = resugar("run", format!("(list {half}] {half})")).fails(2, &[":1:1000007"]);
    let column = |c| ran.err.lines().skip(2).find_map(|line| line.chars().position(|d| d == c));
    assert_eq!(column('^'), Some(column(']').unwrap()), "{}", ran.err);
}

#[test]
fn an_unbound_name_is_pointed_at_and_the_nearest_suggested() {
    resugar("run", "(not\n (Adn #t #f))").fails(1, &["<stdin>:2:3", "^^^", "did you mean `And`?"]);
    resugar("run", "(let (count 1) (+ cuont 1))").fails(1, &[":1:19", "did you mean `count`?"]);
}

#[test]
fn the_caret_passes_over_bound_and_quoted_uses_of_an_unbound_name() {
    let program = "; x\n#;x (define (f x) (list x 'x \"x\"))\n(define (g) (f x)) (g)";
    resugar("run --lang scheme", program).fails(1, &["`x` is not bound", "<stdin>:3:16"]);
}

#[test]
fn a_program_in_another_language_is_told_of_the_flag() {
    resugar("run", "(define x 1)").fails(1, &["--lang"]);
    resugar("run", "(cond (else 1))").fails(2, &["--lang"]);
    assert_eq!(resugar("run", "\n").fails(2, &[]).err, "error: the program is empty\n");
}

#[test]
fn steps_and_output_before_an_error_stay_printed() {
    let ran = resugar("trace --format plain", "(And (+ 0 1) #t)");
    let ran = ran.fails(1, &["redex: (if 1 #t #f)", "last shown: (And 1 #t)"]);
    assert_eq!(ran.out, "(And (+ 0 1) #t)\n(And 1 #t)\n");
    assert_eq!(resugar("run --lang scheme", "(display 1) (car 2)").fails(1, &["car"]).out, "1");
}

#[test]
fn the_last_shown_term_is_a_surface_term_when_hidden_steps_are_looked_at() {
    for command in ["trace --rules", "trace --format html", "trace --show mixed"] {
        resugar(command, "(And 1 #t)").fails(1, &["last shown: (And 1 #t)"]);
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text = "\"\x1b[2J\u{9b}\x07\"";
    for program in [
        format!("(display {text}) (string->symbol {text}) (error {text} {text})"),
        format!("(list {text} ; \x1b[2J"),
        "(a\x1b[2J 1)".to_owned(),
    ] {
        for format in ["text", "plain", "json"] {
            let ran = resugar(&format!("trace --lang scheme --format {format}"), &program);
            assert!(ran.status != 0 && ran.err.contains("[2J"), "{ran:?}");
            assert!(!(ran.out + &ran.err).contains(|c: char| c.is_control() && c != '\n'));
        }
    }
}

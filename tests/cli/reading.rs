//! Traces as people read them: abbreviations, notes, places, and the ways through a long run.

use crate::{command, finish, resugar};

const FIB: &str = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (- (fib 6))";

#[track_caller]
pub(crate) fn assert_text(program: &str, lines: &[&str]) {
    let text = resugar("trace --lang scheme", program).ok();
    assert_eq!(
        text.lines().map(|line| line.trim_start_matches([' ', '→'])).collect::<Vec<_>>(),
        lines
    );
}

/// The last line that `step` prints after these moves.
fn after(moves: &str, program: &str) -> String {
    let out = finish(command("step --lang scheme -e").arg(program), moves).ok();
    let line = out.lines().rfind(|line| !line.starts_with("    ")).unwrap();
    line.trim_start_matches([' ', '→']).split("  [").next().unwrap().to_owned()
}

#[test]
fn a_literal_takes_no_line_to_become_its_value() {
    assert_text("(cons 'a '())", &["(cons 'a '())", "'(a)"]);
    assert_text(
        "(cdr '(1 (b . c) \"d\" #(e)))",
        &["(cdr '(1 (b . c) \"d\" #(e)))", "'((b . c) \"d\" #(e))"],
    );
    assert_text("'(a b)", &["'(a b)"]);
    assert_text("(define (f) 1) f", &["f"]);
    assert_text("(car (list (delay 1)))", &["(car (list (delay 1)))", "(delay 1)"]);
}

#[test]
fn what_was_typed_as_a_call_or_as_data_stays_so() {
    assert_text("(list (+ 1 1) 'b)", &["(list (+ 1 1) 'b)", "(list 2 'b)"]);
    assert_text("(cdr '(1 list 2))", &["(cdr '(1 list 2))", "'(list 2)"]);
    assert_text("(cdr (list 1 car))", &["(cdr (list 1 car))", "(list car)"]);
}

#[test]
fn the_plain_format_keeps_its_spelling() {
    let plain = resugar("trace --lang scheme --format plain", "(car '(a))").ok();
    assert_eq!(plain, "(car (quote (a)))\n(car (list (quote a)))\n(quote a)\n");
}

#[test]
fn a_term_that_steps_to_itself_is_printed_each_time() {
    let ran = resugar("trace --lang scheme --max-steps 6", "(define (f) (f)) (f)")
        .fails(3, &["within: (f) at <stdin>:1:18"]);
    assert!(ran.out.matches("(f)").count() > 1, "{}", ran.out);
}

#[test]
fn a_stream_shows_its_code_and_then_its_value() {
    let text =
        resugar("trace --lang scheme", "(define s (cons-stream 1 (+ 1 1))) (stream-cdr s)").ok();
    assert!(
        text.contains("(stream-cdr (cons-stream 1 (+ 1 1)))\n→ (force (delay (+ 1 1)))"),
        "{text}"
    );
    assert!(text.ends_with("→ 2  ; s = (cons-stream 1 2)\n"), "{text}");
    assert_eq!(resugar("run --lang scheme", "(display (delay 1))").ok(), "#<promise>");
}

#[test]
fn an_abbreviation_is_laid_out_and_highlighted_like_any_term() {
    let text =
        resugar("trace --lang scheme --width 16 --color always", "`(aaaaaaaa ,(+ 1 2) bbbb)").ok();
    let first = "`(aaaaaaaa\n     ,\x1b[33m\x1b[1m\x1b[4m(+ 1 2)\x1b[0m\n     bbbb)\n";
    assert!(text.contains(first), "{text:?}");
}

#[test]
fn an_error_marks_the_term_and_tells_the_calls_around_it() {
    let program = "(define (two a b) a)\n(define (go)\n  (+ 1\n     (two 1)))\n(go)\n";
    resugar("run --lang scheme", program)
        .fails(1, &["<stdin>:4:6", "^^^^^^^", "within: (go) at <stdin>:5:1"]);
}

#[test]
fn a_name_to_step_over_must_be_known() {
    resugar("trace --lang scheme --over fbi", FIB).fails(2, &["`fbi`"]);
    assert_eq!(
        resugar("trace --lang scheme --format plain --over fib", FIB).ok(),
        "(- (fib 6))\n(- 8)\n-8\n"
    );
    resugar("trace --lang scheme --from f", "(define (f) 1) 2")
        .fails(0, &["before any call of `f`"]);
}

#[test]
fn the_stepper_steps_over_a_part_and_runs_to_a_name() {
    assert_eq!(after("over\n", FIB), "(- 8)");
    assert_eq!(after("to fib\n", FIB), "(- (+ (fib 5) (fib (- 6 2))))");
    assert_eq!(after("to fib\nover\n", FIB), "(- (+ 5 (fib (- 6 2))))");
    assert_eq!(after("to fib\nover\nto\n", FIB), "(- (+ 5 (fib 4)))");
}

#[test]
fn the_stepper_shows_what_a_name_holds() {
    assert_eq!(after("store\n", "(define x 1) (define y 2) (- x)"), "x = 1");
}

#[test]
fn finished_forms_do_not_pile_up() {
    let lines = [
        "(begin (void) (void) (- 1))",
        "(begin (void) (- 1))",
        "(begin #<void> (- 1))",
        "(- 1)",
        "-1",
    ];
    assert_text(lines[0], &lines);
    let page = resugar("trace --lang scheme --format html", lines[0]).ok();
    assert!(page.contains(lines[1]) && !page.contains("void> #"), "{page}");
}

#[test]
fn the_right_hand_sides_of_letrec_take_their_steps() {
    let text = resugar("trace --lang scheme", "(letrec ((a (+ 1 (* 2 3)))) (display a) a)").ok();
    assert!(text.contains("(define a (+ 1 6))") && text.contains("(display 7)"), "{text}");
}

#[test]
fn a_program_s_macro_hides_the_language_s_sugars_and_shows_its_own() {
    let program = "(define-syntax my-or (syntax-rules () ((_) #f) ((_ e r ...) (let ((t e)) (if t t (my-or r ...))))))
                   (my-or (< 2 1) (+ 1 2))";
    let lines =
        ["(my-or (< 2 1) (+ 1 2))", "(my-or #f (+ 1 2))", "(my-or (+ 1 2))", "(my-or 3)", "3"];
    assert_text(program, &lines);
}

#[test]
fn rules_give_the_real_contexts_of_all_but_quasiquote() {
    let rules = resugar("rules --lang scheme --width 300", "").ok();
    let vague = Vec::from_iter(rules.lines().filter(|line| line.contains("steps where")));
    assert!(vague.len() == 1 && vague[0].contains("(quasiquote q)"), "{vague:?}");
    assert!(rules.contains("(receive formals C body1 body2 ...)"));
}

#[test]
fn rules_leave_out_helpers_unless_they_are_asked_for() {
    let has_helper = |arguments| resugar(arguments, "").ok().lines().any(|line| line == "%body");
    assert!(!has_helper("rules --lang scheme"));
    assert!(has_helper("rules --lang scheme --all") && has_helper("rules --lang scheme %body"));
}

//! The REPL and the stepper, driven through a pipe.

use crate::{LOGIC, OMEGA, Ran, command, finish, resugar, scratch};

fn step(program: &str, moves: &str) -> Ran {
    finish(command("step -e").arg(program), moves.replace(' ', "\n"))
}

#[test]
fn the_stepper_goes_forward_and_back() {
    let second = "→ (And #t (And #f #t))  [Or, if]\n";
    let seen = format!("  {LOGIC}\n{second}→ (And #f #t)  [And, if]\n{second}");
    assert_eq!(step(LOGIC, "next n back quit next").ok(), seen);
}

#[test]
fn the_stepper_reveals_hidden_steps() {
    let seen = "  (Or #t #f)\n→ #t  [Or, if]\n⇢ (if #t #t #f)  [Or]\n  (Or #t #f)\n";
    assert_eq!(step("(Or #t #f)", "next hidden back hidden").ok(), seen);
}

#[test]
fn the_stepper_takes_only_the_steps_that_are_asked_for() {
    assert_eq!(step(OMEGA, "n n").ok().lines().count(), 3);
    step("(And (+ 0 1) #t)", "next").ok();
    step("(And (+ 0 1) #t)", "next next").fails(1, &["last shown: (And 1 #t)"]);
}

#[test]
fn a_long_move_tells_what_it_left_out_and_can_be_taken_back() {
    let program = "(define n 0) (define (done) n)
        (define (count) (set! n (+ n 1)) (if (= n 20000) (display n)) (if (< n 40000) (count) (done)))
        (- (count))";
    let walk = |moves: &str| finish(command("step --lang scheme -e").arg(program), moves).ok();
    let out = walk("to done\nstore\nlast\nback\nback\nback\nback\n");
    let wanted = ["more steps\n→ (- (done))", "prints \"20000\"", "n = 40000", "→ -40000"];
    assert!(wanted.iter().all(|part| out.contains(part)), "{out}");
    assert!(out.ends_with("→ (- (if #f (count) (done)))  [<]\n"), "{out}");
    assert!(walk("over\n").contains("more steps\n→ (- 40000)"));
    let limited = finish(command("step --max-steps 500000 -e").arg(OMEGA), "last\n");
    limited.fails(3, &["step limit of 500000"]);
}

#[test]
fn the_stepper_prints_every_step_if_it_has_no_moves() {
    let all = resugar("trace --rules", LOGIC).ok();
    assert_eq!(step(LOGIC, "").ok(), all);
    assert_eq!(resugar("step", LOGIC).ok(), all);
    step(LOGIC, "jump").fails(2, &["`jump` is no move"]);
}

#[test]
fn the_repl_reads_entries_of_several_lines_and_goes_on_after_an_error() {
    let ran = resugar("repl", "(And 1 2)\n\n; a comment (\n(Or #f ; )\n #t)\n:nope\n(+ 1");
    let ran = ran.fails(0, &["(if 1 2 #f)", "`:nope` is no command", "never closed"]);
    assert_eq!(ran.out, "  (And 1 2)\n  (Or #f #t)\n→ #t\n");
    assert_eq!(ran.err.matches("error").count(), 3);
}

#[test]
fn the_repl_has_commands() {
    let entries = ":run (Fib 5)\n:desugar (Or a b)\n:show mixed\n(Or #t 1)\n:quit\n1\n";
    let fib = resugar("run", "(Fib 5)").ok();
    let seen = format!("{fib}(if a #t b)\n  (Or #t 1)\n⇢ (if #t #t 1)\n→ #t\n");
    assert_eq!(resugar("repl", entries).ok(), seen);
}

#[test]
fn definitions_and_assignments_last_and_output_is_not_repeated() {
    let entries = r#":run (define (f) (g))
        :run (define n (begin (display "once") 0))
        :run (define (g) (set! n (+ n 1)) n)
        :run (f)
        :run (begin (f) (car 0))
        :run (f)
        (+ n 1)
        :reset
        n"#;
    let ran = resugar("repl --lang scheme", entries).fails(0, &["car", "`n` is not bound"]);
    assert_eq!(ran.out, "once\n1\n3\n  (+ n 1)\n→ (+ 3 1)\n→ 4\n  n\n");
}

#[test]
fn an_entry_is_not_run_again() {
    // Four runs of the loop would pass the limit, if they added up.
    let entry = ":run (let loop ((i 0)) (if (< i 50) (loop (+ i 1)) (begin (set! x (+ x 0)) x)))\n";
    let entries = format!(":run (define x 7)\n{}", entry.repeat(10));
    assert_eq!(resugar("repl --lang scheme --max-steps 700", entries).ok(), "7\n".repeat(10));
}

#[test]
fn the_repl_loads_a_file() {
    let file = scratch("load").join("double.scm");
    std::fs::write(&file, "#lang racket\n(define (double x) (* 2 x)) ; no line end").unwrap();
    let entries = format!(":load {}\n:run (double 4)", file.display());
    assert_eq!(finish(command("repl --lang scheme").arg(&file), entries).ok(), "8\n");
}

#[test]
fn objects_keep_their_identity_and_macros_last() {
    let entries = ":run (define v (vector 1)) (define w v)
        :run (define-syntax-rule (bump! u) (vector-set! u 0 (+ 1 (vector-ref u 0))))
        :run (define (f) (bump! v))
        :run (f) (vector-ref w 0)
        :run (define-syntax-rule (bump! u) 0)
        :run (f) (vector-ref w 0)";
    assert_eq!(resugar("repl --lang scheme", entries).ok(), "2\n3\n");
}

#[test]
fn no_entry_runs_again_when_a_macro_is_replaced() {
    // Without a seed, each reading has other random numbers, and the clock moves on.
    let entries =
        ":run (define-syntax-rule (now) (list (runtime) (random 1.0))) (define (f) (car (now)))
        :run (define first (now)) (write first) (newline)
        :run (define-syntax-rule (now) 0)
        :run (write first) (newline)
        :run (list (number? (f)) (now))";
    let out = resugar("repl --lang scheme", entries).ok();
    let lines = Vec::from_iter(out.lines());
    assert_eq!(lines, [lines[0], lines[0], "(list #t 0)"]);
}

#[test]
fn an_error_in_an_earlier_entry_or_file_has_its_place_there() {
    let folder = scratch("earlier");
    std::fs::write(folder.join("main.scm"), "(load \"lib.scm\")\n(define (g x)\n  (cdr x))")
        .unwrap();
    std::fs::write(folder.join("lib.scm"), "\n\n(define (f x) (car x))").unwrap();
    let entries = ":run (define (h x) (- x))\n:run (f 1)\n:run (g 2)\n:run (h 'a)\n:run 1 (if)";
    let places =
        ["lib.scm:3:15", "main.scm:3:3", "<entry>:1:15", "(f 1) at <entry>:1:1", "<entry>:1:3"];
    finish(command("repl --lang scheme").arg(folder.join("main.scm")), entries).fails(0, &places);
}

#[test]
fn the_dialect_of_a_loaded_file_holds_for_later_entries() {
    let file = scratch("dialect").join("first.rkt");
    std::fs::write(&file, "#lang htdp/bsl\n(define a 0.1)").unwrap();
    let ran = finish(command("repl --lang scheme").arg(&file), ":run (= (+ a 0.2) 0.3)");
    assert_eq!(ran.ok(), "#t\n");
}

#[test]
fn a_sugar_gets_its_clauses_one_by_one_and_a_faulty_one_is_dropped() {
    let entries = "(Any) => #f\n(Any t u ...) =>\n (if t #t (Any u ...))\n(Bad t) => (frist t)\n:run (Any #f #t)";
    assert_eq!(
        resugar("repl --lang lambda", entries).fails(0, &["`frist`", "<sugars>:"]).out,
        "#t\n"
    );
}

#[test]
fn sugars_come_from_a_file_whose_faults_have_their_places() {
    let file = scratch("sugars").join("my.sugars");
    let run = |text: &str| {
        std::fs::write(&file, text).unwrap();
        finish(command("run --lang lambda --sugars").arg(&file), "(A 2)")
    };
    assert_eq!(run("(A t) => (+ t t);").ok(), "4\n");
    assert_eq!(
        run("(A t) => (+ t t);\n(B x t) => (+ t (let (x 1) t))")
            .fails(0, &["warning", "my.sugars:2:"])
            .out,
        "4\n"
    );
    run("\n(A t) => (+ t u);").fails(2, &["`u`", "my.sugars:2:15"]);
}

//! A finite automaton as an opaque sugar over Scheme. Its trace has a line for each transition, and
//! none for the `letrec`, `let` and `case` that it is made of. Run it with `cargo run --example automaton`.

use resugar::Language;
use std::error::Error;

resugar::sugar! {
    /// Each state is a function from the rest of the input to whether it is accepted.
    struct Automata extends resugar::Scheme;
    keyword : -> accept;

    #[opaque] (automaton start (state : move ...) ...)
        => (letrec ((state #[shown] (State move ...)) ...) start);

    #[hidden] (State accept) => (lambda (input) (if (null? input) #t #f));
    #[opaque] (State (label:symbol -> target) ...)
        => (lambda (input)
             (and (pair? input)
                  (let ((more (cdr input)))
                    (case (car input) ((label) (target more)) ... (else #f)))));
}

const PROGRAM: &str = "
    (define cadr-name?
      (automaton init
        (init : (c -> more))
        (more : (a -> more) (d -> more) (r -> end))
        (end : accept)))
    (cadr-name? '(c a d r))";

/// The lines of the last form's trace, as people read them.
fn lines() -> Result<Vec<String>, Box<dyn Error>> {
    let mut lines = Vec::new();
    for step in Automata::parse(PROGRAM)?.trace() {
        let step = step?;
        if step.rule().is_none() {
            lines.clear();
        }
        lines.push(step.notation().abbreviate(&step.term()).to_string());
    }
    // A quoted list and its value are written alike.
    lines.dedup();
    Ok(lines)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", lines()?.join("\n"));
    Ok(())
}

#[test]
fn each_step_is_one_transition() {
    let transitions =
        ["(init '(c a d r))", "(more '(a d r))", "(more '(d r))", "(more '(r))", "(end '())"];
    assert_eq!(
        lines().unwrap(),
        [&["(cadr-name? '(c a d r))"], &transitions[..], &["#t"]].concat()
    );
}

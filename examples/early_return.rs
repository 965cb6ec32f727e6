//! Early `return` for Scheme, as a sugar over `call/cc`.
//! Run it with `cargo run --example early_return`.

use resugar::Language;
use std::error::Error;

resugar::sugar! {
    struct Returning extends resugar::Scheme;

    // Sugars are hygienic, so the program names its exit. `letrec` makes it print as that name.
    (with-exit exit body1 body2 ...)
        => (call/cc (lambda (k) (letrec ((exit (lambda (result) (k result)))) body1 body2 ...)));
}

const PROGRAM: &str = "
    (define (inverse n)
      (with-exit return
        (/ 1 (if (= n 0) (return 'none) n))))
    (list (inverse 0))";

fn main() -> Result<(), Box<dyn Error>> {
    for step in Returning::parse(PROGRAM)?.trace() {
        println!("{}", step?);
    }
    Ok(())
}

#[test]
fn the_exit_drops_the_work_that_waits_for_it() {
    let trace = Returning::parse(PROGRAM).unwrap().trace();
    let lines: Vec<_> = trace.map(|step| step.unwrap().to_string()).collect();
    assert_eq!(
        lines[lines.len() - 3..],
        [
            "(list (/ 1 (return (quote none))))",
            "(list (/ 1 (k (quote none))))",
            "(list (quote none))",
        ]
    );
}

#[test]
fn a_body_that_does_not_exit_gives_its_last_value() {
    let program = Returning::parse("(with-exit return 1 (+ 2 3))").unwrap();
    assert_eq!(program.run().unwrap().as_int(), Some(5));
}

//! A state machine as sugars: one for each state, with a clause for each transition.
//! The trace is the list of transitions. Run it with `cargo run --example turnstile`.

use resugar::Language;
use std::error::Error;

resugar::sugar! {
    /// A state holds the number of people who have passed, and the events still to come.
    struct Turnstile;
    keyword coin push;

    (Locked passed:int) => passed;
    (Locked passed:int coin event ...) => (Open passed event ...);
    (Locked passed:int push event ...) => (Locked passed event ...);

    (Open passed:int) => passed;
    (Open passed:int coin event ...) => (Open passed event ...);
    (Open passed:int push event ...) => (Locked { passed + 1 } event ...);
}

const PROGRAM: &str = "(Locked 0 push coin coin push coin)";

fn main() -> Result<(), Box<dyn Error>> {
    for step in Turnstile::parse(PROGRAM)?.trace() {
        println!("{}", step?);
    }
    Ok(())
}

#[test]
fn each_step_is_one_transition() {
    let trace = Turnstile::parse(PROGRAM).unwrap().trace();
    assert_eq!(
        trace.map(|step| step.unwrap().to_string()).collect::<Vec<_>>(),
        [
            PROGRAM,
            "(Locked 0 coin coin push coin)",
            "(Open 0 coin push coin)",
            "(Open 0 push coin)",
            "(Locked 1 coin)",
            "(Open 1)",
            "1",
        ]
    );
}

#[test]
fn an_unknown_event_is_refused_when_the_program_is_read() {
    let error = Turnstile::parse("(Locked 0 coin kick)").unwrap_err();
    assert!(error.to_string().contains("kick"), "{error}");
}

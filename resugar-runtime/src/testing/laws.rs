//! The properties that every language should have. A run that passes a limit proves nothing, and so passes.

use crate::rules::Stepper;
use crate::rules::judge::{Purpose, Search};
use crate::term::flag::CELLS;
use crate::{EmulationError, Halt, Limits, Program, Show, Term, reader};

/// A mismatch that does not come again comes from outside the rules, as the time of day does.
pub(super) fn emulation(program: &Program) -> Result<(), String> {
    let mismatch = || match program.check_emulation() {
        Err(error @ (EmulationError::Mismatch(_) | EmulationError::Stepper(_))) => {
            Some(error.to_string())
        }
        _ => None,
    };
    mismatch().filter(|first| mismatch().as_ref() == Some(first)).map_or(Ok(()), Err)
}

/// What is printed reads back as the same term, on one line and broken wherever it can be. The steps of the
/// trace count too, since they hold values and names that the generator does not make.
pub(super) fn printing(program: &Program) -> Result<(), String> {
    let notation = program.notation();
    // A language need not have syntax for each form that it inherits, nor for a value that no program can hold.
    let has_syntax = |term: &Term| notation.printer.is_some_and(|own| term.has_syntax(own));
    let steps = program.trace().map_while(Result::ok).map(|step| step.term());
    for term in program.terms().into_iter().chain(steps).filter(has_syntax) {
        for text in [notation.print(&term), notation.pretty(&term, 30), notation.pretty(&term, 8)] {
            let fault = match reader::read(&text, notation, usize::MAX) {
                Ok(read) if read == std::slice::from_ref(&term) => continue,
                Ok(read) => {
                    format!(
                        "reads as {}",
                        Vec::from_iter(read.iter().map(Term::to_string)).join(" ")
                    )
                }
                Err(error) => format!("cannot be read: {error}"),
            };
            return Err(format!("{term} prints as {text:?}, which {fault}"));
        }
    }
    Ok(())
}

/// A `stuck` rule or an error from Rust code is a step that the language's author has foreseen.
pub(super) fn progress(program: &Program) -> Result<(), String> {
    match program.trace().finish(&mut std::io::sink()) {
        Err(Halt::Stuck(stuck)) if !stuck.is_foreseen => {
            Err(format!("it is stuck at {}: {}", stuck.redex, stuck.reason))
        }
        _ => Ok(()),
    }
}

/// A term that refers to the store has no type of its own.
pub(super) fn preservation(program: &Program) -> Result<(), String> {
    let _quoting = program.notation().quoting();
    let limits = Limits { steps: 100 * program.limits.steps, ..program.limits };
    let Ok(expected) = program.clone().with_limits(limits).type_of() else { return Ok(()) };
    let mut stepper = Stepper::new(&program.layer, limits);
    for step in program.trace().show(Show::Mixed).map_while(Result::ok).skip(1) {
        let (term, mut search) =
            (step.resolved(), Search::new(&program.layer, limits, Purpose::Answer));
        if term.summary().0 & CELLS == 0
            && search.has_type(&term, &expected, &mut stepper) == Some(false)
        {
            let (shown, rule) = (program.shown(&term), step.rule().unwrap_or_default());
            let found = Program::new(&program.layer, std::slice::from_ref(&shown), limits)
                .ok()
                .and_then(|it| it.type_of().ok());
            let found = found.map_or("no type".into(), |found| format!("type {}", found.brief()));
            return Err(format!(
                "it has type {}, but the rule `{rule}` leads to {}, which has {found}",
                expected.brief(),
                shown.brief()
            ));
        }
    }
    Ok(())
}

pub(super) fn desugaring(program: &Program) -> Result<(), String> {
    let program =
        program.clone().with_limits(Limits { steps: 100 * program.limits.steps, ..program.limits });
    let verdict = |program: &Program| match program.type_of() {
        Ok(found) => Some(format!("type {}", program.notation().print(&found))),
        Err(Halt::IllTyped(_)) => Some("no type".into()),
        Err(_) => None,
    };
    match program.desugar().ok().and_then(|core| verdict(&program).zip(verdict(&core))) {
        Some((own, core)) if own != core => {
            Err(format!("it has {own}, but its desugaring has {core}"))
        }
        _ => Ok(()),
    }
}

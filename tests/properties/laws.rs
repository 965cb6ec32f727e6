//! What must hold of every program.

use crate::model::Model;
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;
use resugar::{EmulationError, Language, Limits, Program, Show, Step, StepKind, Term, term};

const STEPS: usize = 25;

fn program<L: Language>(term: &Term) -> Program {
    let mut limits = Limits::default();
    (limits.steps, limits.size) = (1000, 3000);
    let program = L::parse_with(&term.to_string(), limits);
    program.unwrap_or_else(|error| panic!("{term} is unreadable: {error}"))
}

fn mixed(program: &Program) -> Vec<Step> {
    let steps = program.trace().show(Show::Mixed).take(STEPS).map_while(Result::ok);
    // Sugars that copy their arguments can make a term too large to look at.
    steps.take_while(|step| !step.to_string().contains('…')).collect()
}

fn same<L: Language>(found: &Term, expected: &Term) -> TestCaseResult {
    let is_same = program::<L>(found).is_equivalent(&program::<L>(expected));
    prop_assert!(is_same, "found {found}, but expected {expected}");
    Ok(())
}

pub fn emulation<L: Language>(term: &Term) -> TestCaseResult {
    match program::<L>(term).check_emulation() {
        Ok(_) => Ok(()),
        Err(EmulationError::Mismatch(mismatch)) => Err(TestCaseError::fail(mismatch.to_string())),
        Err(other) => Err(TestCaseError::reject(other.to_string())),
    }
}

/// Each step is where the model has it, and an expansion is the model's.
pub fn laziness<L: Language>(model: &Model, term: &Term) -> TestCaseResult {
    for pair in mixed(&program::<L>(term)).windows(2) {
        let (before, path) = (pair[0].term(), pair[1].path());
        prop_assert_eq!(&path, &model.redex(&before), "in {}", before);
        let expansion = model.expand(before.at(&path).unwrap());
        prop_assert_eq!(expansion.is_some(), pair[1].kind() == StepKind::Expansion);
        if let Some(expansion) = expansion {
            same::<L>(&pair[1].term(), &replace(&before, &path, expansion.term))?;
        }
    }
    Ok(())
}

fn replace(term: &Term, path: &[usize], part: Term) -> Term {
    let [index, below @ ..] = path else { return part };
    let mut items: Vec<_> = term.items().cloned().collect();
    items[*index] = replace(&items[*index], below, part);
    Term::group(items)
}

/// The step of a `λN` substitutes its argument as it is, free variables and all.
pub fn substitution<L: Language>(body: &Term, argument: &Term) -> TestCaseResult {
    let substitute = |term: &Term| program::<L>(term).step().unwrap().unwrap().term();
    let desugar = |term: &Term| program::<L>(term).desugar().map(|core| core.terms().remove(0));
    let redex = term!(((λN (x) {body}) {argument}));
    let core = desugar(&redex).map_err(|halt| TestCaseError::reject(halt.to_string()))?;
    same::<L>(&desugar(&substitute(&redex))?, &substitute(&core))
}

/// A step's text is the same term, and means the same: it takes the same next step.
pub fn printing<L: Language>(term: &Term) -> TestCaseResult {
    for pair in mixed(&program::<L>(term)).windows(2) {
        let read = program::<L>(&pair[0].term());
        prop_assert_eq!(read.to_string(), pair[0].to_string());
        same::<L>(&read.step().unwrap().unwrap().term(), &pair[1].term())?;
    }
    Ok(())
}

/// The surface trace skips hidden steps, but it must be just the shown part of the mixed sequence.
pub fn surface<L: Language>(term: &Term) -> TestCaseResult {
    let (program, line) = (program::<L>(term), |step: &Step| (step.number(), step.to_string()));
    let steps = mixed(&program);
    let shown: Vec<_> = steps.iter().filter(|step| step.is_shown()).map(line).collect();
    let surface = program.trace().take(shown.len()).map_while(Result::ok);
    prop_assert_eq!(Vec::from_iter(surface.map(|step| line(&step))), shown);
    if let Some(last) = steps.last().filter(|last| last.is_value()) {
        prop_assert_eq!(program.run()?, last.term());
    }
    Ok(())
}

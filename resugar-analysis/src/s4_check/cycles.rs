//! Sugars whose search for the next step is sure to come back to where it began.

use crate::model::errors::Errors;
use crate::model::kind::Kind;
use crate::model::language::Language;
use crate::model::notation::written;
use crate::model::sorted::SortedSet;
use crate::model::tree::Tree;
use crate::s5_derive::{Callee, Outcome, core_arms, pending, strict_arms};
use crate::symbolic::{Case, Choice, Edit};

/// A longer cycle, or one over larger terms, ends at run time with a limit error.
const MAX_EXPANSIONS: usize = 64;
const MAX_NODES: usize = 2000;
const MAX_CASES: usize = 400;

pub fn check_cycles(language: &Language, errors: &mut Errors) {
    let mut reported = SortedSet::new();
    for index in language
        .components()
        .into_iter()
        .filter(|(_, recurs)| *recurs)
        .flat_map(|(clauses, _)| clauses)
        .filter(|&index| language.clauses[index].eager.is_none())
    {
        let Some(chain) = cycle_from(language, index).filter(|_| !reported.contains(&index)) else {
            continue;
        };
        let clause = &language.clauses[index];
        let steps = chain.iter().map(|(_, term)| term.to_string());
        let steps: Vec<_> = [written(&clause.pattern)].into_iter().chain(steps).collect();
        let fault = format!(
            "the sugar `{}` is cyclic: {}",
            language.words[clause.tag].text,
            steps.join(" → ")
        );
        let help = "looking for its next step never ends; put the recursion behind a step, such as a branch of `if`";
        errors.add(clause.pattern.site(), fault, help);
        reported.extend(chain.iter().map(|(clause, _)| *clause));
    }
}

/// The clauses met, and the terms that they match, if every case comes back to `start`.
fn cycle_from(language: &Language, start: usize) -> Option<Vec<(usize, Tree)>> {
    let clause = &language.clauses[start];
    let values = clause.expressions.iter().map(|id| Edit::Test(id.clone(), Kind::VALUE));
    let template = Edit::All(values.collect()).apply(&clause.template.tree)?;
    let (mut waiting, mut cycle) = (vec![(template, Vec::new())], None);
    for _ in 0..MAX_CASES {
        let Some((term, chain)) = waiting.pop() else { return cycle };
        let is_small = chain.len() < MAX_EXPANSIONS && term.nodes().nth(MAX_NODES).is_none();
        if !is_small || !language.fit(&pending(), &term).is_yes() {
            return None;
        }
        let mut arms = search_arms(language, &term);
        arms.retain(|(arm, _)| !language.are_disjoint(&arm.pattern, &term));
        let patterns: Vec<_> = arms.iter().map(|(arm, _)| &arm.pattern).collect();
        for (_, choice) in language.cases(&patterns, Case::new(&term, &term)).into_iter().rev() {
            let Choice::Pattern(arm, bindings) = choice else { return None };
            let (arm, expands) = &arms[arm];
            let mut chain = chain.clone();
            if let Outcome::Hole(hole) = arm.outcome.as_ref()? {
                waiting.push((bindings.get(hole)?.clone(), chain));
                continue;
            }
            let index = (*expands)?;
            chain.push((index, term.clone()));
            if index == start {
                cycle.get_or_insert(chain);
            } else {
                let template = std::slice::from_ref(&language.clauses[index].template.tree);
                waiting.push((bindings.fill(template)?.pop()?, chain));
            }
        }
    }
    None
}

/// Where the search goes from a term, each arm with the clause whose template it goes on in.
fn search_arms(language: &Language, term: &Tree) -> Vec<(Callee, Option<usize>)> {
    let mut arms = Vec::new();
    for index in language.clauses_for(term) {
        let clause = &language.clauses[index];
        for arm in strict_arms(language, clause) {
            let outcome = clause.rivals.is_empty().then_some(arm.outcome);
            arms.push((Callee { pattern: arm.pattern, outcome }, None));
        }
        let outcome = clause.guard.is_none().then_some(Outcome::Stop);
        arms.push((Callee { pattern: clause.pattern.clone(), outcome }, Some(index)));
    }
    arms.extend(core_arms(language, term).into_iter().map(|arm| (arm, None)));
    arms
}

//! Sugars whose search for the next step is sure to come back to where it began.

use crate::derive::{Callee, pending};
use crate::errors::Errors;
use crate::kind::Kind;
use crate::language::{Language, Outcome};
use crate::notation::written;
use crate::symbolic::{Case, Choice, Edit};
use crate::tree::Tree;
use std::collections::BTreeSet;

/// A longer cycle, or one over larger terms, ends at run time with a limit error.
const MAX_EXPANSIONS: usize = 64;
const MAX_NODES: usize = 2000;
const MAX_CASES: usize = 400;

impl Language {
    pub fn check_cycles(&self, errors: &mut Errors) {
        let mut reported = BTreeSet::new();
        for index in self
            .components()
            .into_iter()
            .filter(|(_, recurs)| *recurs)
            .flat_map(|(clauses, _)| clauses)
        {
            let Some(chain) = self.cycle_from(index).filter(|_| !reported.contains(&index)) else {
                continue;
            };
            let clause = &self.clauses[index];
            let steps = chain.iter().map(|(_, term)| term.to_string());
            let steps: Vec<_> = [written(&clause.pattern)].into_iter().chain(steps).collect();
            let fault = format!(
                "the sugar `{}` is cyclic: {}",
                self.words[clause.tag].text,
                steps.join(" → ")
            );
            let help = "looking for its next step never ends; put the recursion behind a step, such as a branch of `if`";
            errors.add(clause.pattern.site(), fault, help);
            reported.extend(chain.iter().map(|(clause, _)| *clause));
        }
    }

    /// The clauses met, and the terms that they match, if every case comes back to `start`.
    fn cycle_from(&self, start: usize) -> Option<Vec<(usize, Tree)>> {
        let clause = &self.clauses[start];
        let values = clause.expressions.iter().map(|id| Edit::Test(id.clone(), Kind::VALUE));
        let template = Edit::All(values.collect()).apply(&clause.template.tree)?;
        let (mut waiting, mut cycle) = (vec![(template, Vec::new())], None);
        for _ in 0..MAX_CASES {
            let Some((term, chain)) = waiting.pop() else { return cycle };
            let is_small = chain.len() < MAX_EXPANSIONS && term.nodes().nth(MAX_NODES).is_none();
            if !is_small || !self.fit(&pending(), &term).is_yes() {
                return None;
            }
            let mut arms = self.search_arms(&term);
            arms.retain(|(arm, _)| !self.are_disjoint(&arm.pattern, &term));
            let patterns: Vec<_> = arms.iter().map(|(arm, _)| &arm.pattern).collect();
            for (_, choice) in self.cases(&patterns, Case::new(&term, &term)).into_iter().rev() {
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
                    let template = std::slice::from_ref(&self.clauses[index].template.tree);
                    waiting.push((bindings.fill(template)?.pop()?, chain));
                }
            }
        }
        None
    }

    /// Where the search goes from a term, each arm with the clause whose template it goes on in.
    fn search_arms(&self, term: &Tree) -> Vec<(Callee, Option<usize>)> {
        let mut arms = Vec::new();
        for index in self.clauses_for(term) {
            let clause = &self.clauses[index];
            for arm in self.strict_arms(clause) {
                let outcome = clause.rivals.is_empty().then_some(arm.outcome);
                arms.push((Callee { pattern: arm.pattern, outcome }, None));
            }
            let outcome = clause.guard.is_none().then_some(Outcome::Stop);
            arms.push((Callee { pattern: clause.pattern.clone(), outcome }, Some(index)));
        }
        arms.extend(self.core_arms(term).into_iter().map(|arm| (arm, None)));
        arms
    }
}

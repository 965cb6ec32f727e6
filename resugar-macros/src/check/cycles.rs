//! Sugars whose search for the next step is sure to come back to where it began.

use crate::derive::{Callee, pending};
use crate::errors::Errors;
use crate::kind::Kind;
use crate::language::{Language, Outcome};
use crate::notation::written;
use crate::symbolic::{Bindings, Edit, Fit};
use crate::tree::Tree;
use std::collections::BTreeSet;

/// A longer cycle, or one over larger terms, ends at run time with a limit error.
const MAX_EXPANSIONS: usize = 64;
const MAX_NODES: usize = 2000;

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

    /// The clauses met, and the terms that they match, if the last is `start`.
    fn cycle_from(&self, start: usize) -> Option<Vec<(usize, Tree)>> {
        let clause = &self.clauses[start];
        let values = clause.expressions.iter().map(|id| Edit::Test(id.clone(), Kind::VALUE));
        let mut term = Edit::All(values.collect()).apply(&clause.template.tree)?;
        let mut chain = Vec::new();
        while chain.len() < MAX_EXPANSIONS && term.nodes().nth(MAX_NODES).is_none() {
            if !self.fit(&pending(), &term).is_yes() {
                return None;
            }
            let (mut arms, mut clauses) = (Vec::new(), Vec::new());
            for index in self.clauses_for(&term) {
                let clause = &self.clauses[index];
                let strict = self.strict_arms(clause).into_iter();
                arms.extend(strict.map(|arm| Callee {
                    pattern: arm.pattern,
                    outcome: clause.rivals.is_empty().then_some(arm.outcome),
                }));
                clauses.push((arms.len(), index));
                arms.push(Callee {
                    pattern: clause.pattern.clone(),
                    outcome: clause.guard.is_none().then_some(Outcome::Stop),
                });
            }
            arms.extend(self.core_arms(&term));
            let (arm, bindings) = self.sure_choice(&arms, &term)?;
            term = if let Outcome::Hole(hole) = arms[arm].outcome.as_ref()? {
                bindings.get(hole)?.clone()
            } else {
                let (_, index) = clauses.into_iter().find(|(at, _)| *at == arm)?;
                chain.push((index, term));
                if index == start {
                    return Some(chain);
                }
                bindings.fill(std::slice::from_ref(&self.clauses[index].template.tree))?.pop()?
            };
        }
        None
    }

    fn sure_choice(&self, arms: &[Callee], term: &Tree) -> Option<(usize, Bindings)> {
        for (index, arm) in arms.iter().enumerate() {
            let mut bindings = Bindings::default();
            match self.bind(&arm.pattern, term, &mut bindings) {
                Fit::Yes => return Some((index, bindings)),
                Fit::No => {}
                _ if self.are_disjoint(&arm.pattern, term) => {}
                _ => return None,
            }
        }
        None
    }
}

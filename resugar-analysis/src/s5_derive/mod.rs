//! Derives where each sugar takes its steps. `get_rules` is the derivation; this file orders its calls.

mod arms;
mod fold;
mod get_rules;
mod held;
pub mod inherited;
mod lanes;
mod simplify;
mod sweep;
mod typing;

pub use arms::{Arm, Callee, Contexts, Outcome, core_arms, pending, strict_arms};
pub use held::{Held, is_tail, steppable};
pub use lanes::{Index, Lane, depth_of, lanes};
pub use sweep::{Sweep, sweep};
pub use typing::{Typing, typing};

use crate::model::language::Language;
use crate::model::order::MAX_NESTING;
use crate::model::sorted::SortedMap;
use crate::model::tree::Tree;
use std::rc::Rc;

/// The contexts of the invocation's clauses, and of the inherited ones that they use, by clause.
pub type Derived = SortedMap<usize, Rc<Contexts>>;

pub fn derive(language: &Language) -> Derived {
    let mut derivation = Derivation { language, derived: Derived::new(), active: Vec::new() };
    for index in language.components().into_iter().flat_map(|(clauses, _)| clauses) {
        derivation.of_clause(index);
    }
    derivation.settle();
    derivation.derived
}

struct Derivation<'a> {
    language: &'a Language,
    derived: Derived,
    active: Vec<usize>,
}

impl Derivation<'_> {
    /// `None` for a clause that is being derived, which a recursive sugar comes back to.
    fn of_clause(&mut self, index: usize) -> Option<Rc<Contexts>> {
        let (language, clause) = (self.language, &self.language.clauses[index]);
        if clause.eager.is_some() {
            self.derived.entry(index).or_default();
        } else if !self.derived.contains_key(&index)
            && !self.active.contains(&index)
            && self.active.len() < MAX_NESTING
        {
            self.active.push(index);
            let found = get_rules::get_rules(language, clause, &mut |term| self.of_term(term));
            self.active.pop();
            let strict = arms::new_strict_arms(language, index);
            let mut contexts = simplify::simplify(language, found, strict, &steppable(clause));
            fold::fold(language, index, &mut contexts.derived);
            self.derived.insert(index, Rc::new(contexts));
        }
        self.derived.get(&index).cloned()
    }

    /// Recursion alone makes a clause look through its template. If some such clauses have no context
    /// on the assumption that none of them has, then by induction on the depth of the look they have none.
    fn settle(&mut self) {
        let is_stop = |arm: &Arm| matches!(arm.outcome, Outcome::Stop);
        let mut assumed = self.derived.clone();
        assumed.retain(|_, contexts| {
            !contexts.derived.iter().all(is_stop)
                && !contexts.derived.iter().any(|arm| matches!(arm.outcome, Outcome::Hole(_)))
        });
        for (&index, contexts) in &assumed {
            let none = Contexts { strict: contexts.strict.clone(), ..Contexts::default() };
            self.derived.insert(index, Rc::new(none));
        }
        let mut count = usize::MAX;
        while std::mem::replace(&mut count, assumed.len()) > assumed.len() {
            assumed.retain(|&index, contexts| {
                let (language, clause) = (self.language, &self.language.clauses[index]);
                let arms = get_rules::get_rules(language, clause, &mut |term| self.of_term(term));
                let holds = arms.iter().all(is_stop);
                if !holds {
                    self.derived.insert(index, contexts.clone());
                }
                holds
            });
        }
    }

    /// The arms that decide a term's next step, in the order that generated code tries them.
    fn of_term(&mut self, term: &Tree) -> Vec<Callee> {
        let mut callees = Vec::new();
        for index in self.language.clauses_for(term) {
            if self.language.fit(&self.language.clauses[index].shape, term).is_no() {
                continue;
            }
            let contexts = self.of_clause(index);
            let clause = &self.language.clauses[index];
            let arms = |arms: &[Arm], sure: bool| -> Vec<_> {
                arms.iter()
                    .map(|arm| Callee {
                        pattern: arm.pattern.clone(),
                        outcome: sure.then(|| arm.outcome.clone()),
                    })
                    .collect()
            };
            callees.extend(arms(&strict_arms(self.language, clause), clause.rivals.is_empty()));
            callees.extend(
                contexts
                    .iter()
                    .flat_map(|contexts| arms(&contexts.derived, clause.guard.is_none())),
            );
            // Expanding is a step, and not one inside an argument.
            let expands = contexts.is_some()
                || steppable(clause).is_empty()
                || clause.template.tree.meta().is_some();
            callees.push(Callee {
                pattern: clause.pattern.clone(),
                outcome: (expands && clause.guard.is_none()).then_some(Outcome::Stop),
            });
        }
        callees.extend(core_arms(self.language, term));
        while callees.pop_if(|callee| matches!(callee.outcome, Some(Outcome::Stop))).is_some() {}
        callees
    }
}

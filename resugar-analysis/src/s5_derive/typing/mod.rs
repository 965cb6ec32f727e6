//! Derives a sugar's typing rules: the core's rules, run on the template with the arguments unknown.
//! Whatever they ask about an argument becomes a premise.

mod premises;
mod solve;
mod state;
mod sugars;
mod write;

use crate::model::errors::Errors;
use crate::model::judgments::{Relation, Written};
use crate::model::language::Language;
use crate::model::notation::written;
use crate::model::tree::Tree;
use solve::Solver;

/// A derived rule, its clause, and whether the sugar never stops expanding, so that the rule is
/// all there is to check a use of it by.
pub struct Typing {
    pub clause: usize,
    pub rule: Written,
    pub is_endless: bool,
}

/// The rules of this invocation's clauses. A clause that can have none is an error.
pub fn typing(language: &Language, errors: &mut Errors) -> Vec<Typing> {
    let Some(judgment) = language.judgments.typing() else { return Vec::new() };
    let (mut rules, is_unique) = (Vec::new(), types_are_unique(language, judgment));
    for index in language.own_clauses() {
        let (clause, mut solver) =
            (&language.clauses[index], Solver::new(language, judgment, is_unique, errors));
        let ways = solver.clause(index);
        let (is_endless, conflict) = (solver.is_endless, solver.conflict.take());
        rules.extend(ways.iter().map(|way| Typing {
            clause: index,
            rule: write::rule(language, judgment, clause, way),
            is_endless,
        }));
        if ways.is_empty() {
            let fault = format!("`{}` can never be well typed", written(&clause.pattern));
            let (site, why) = conflict
                .unwrap_or((clause.template.site, "no typing rule applies to its template".into()));
            let site = if clause.template.tree.nodes().any(|part| part.site() == site)
                && site != Default::default()
            {
                site
            } else {
                clause.template.site
            };
            errors.add(
                site,
                format!("{fault}: {why}"),
                "no arguments can mend this, so change the template or the core's typing rules",
            );
        }
    }
    rules
}

/// Whether an argument that a template holds twice has the same type in both places.
fn types_are_unique(language: &Language, judgment: usize) -> bool {
    let all = &language.judgments;
    let subject = all.declared[judgment].subject.unwrap_or_default();
    let rules = all.rules.iter().filter(|rule| rule.judgment == judgment && !rule.is_derived);
    let patterns: Vec<&Tree> = rules.map(|rule| &rule.inputs[subject].guard.pattern).collect();
    let overlaps = |(index, a): (usize, &&Tree)| {
        patterns[..index].iter().any(|b| language.is_for(a, b) && !language.are_disjoint(a, b))
    };
    let mut premises =
        all.rules.iter().filter(|rule| !rule.is_derived).flat_map(|rule| &rule.premises);
    !premises.any(|it| matches!(it.relation, Relation::Fresh | Relation::Instantiate))
        && !patterns.iter().enumerate().any(overlaps)
}

//! The paper's `getRules`, which finds a sugar's contexts by running those of the core over its template:
//!
//! ```text
//! getRules(lhs = rhs) = { [ti := C] lhs } ∪ getRules([ti := vi] (lhs = rhs))   if rhs = Cc[ti]
//!                       { lhs → rhs }                                          otherwise
//! ```
//!
//! | in the paper | here |
//! | --- | --- |
//! | `lhs = rhs`, with the substitutions so far | a `Case`: its `pattern`, its `focus` and its `edits` |
//! | the search for `Cc` | `decompose`, one context at a time |
//! | `[ti := C]` and `[ti := vi]` | the two answers to the matcher's question "is `ti` a value?" |
//! | the first and the second result | `Outcome::Hole` and `Outcome::Stop` |
//!
//! `Outcome::Through` is our addition: where guards or recursion hide `Cc`, it is looked for at run time.

use super::{Arm, Callee, Held, Outcome, is_tail, pending, steppable};
use crate::model::errors::Site;
use crate::model::kind::Classes;
use crate::model::language::{Clause, Language};
use crate::model::sorted::{SortedMap, SortedSet};
use crate::model::tree::{Id, Tree};
use crate::symbolic::{Case, Choice};

/// A clause with more cases than this is looked through at run time.
const MAX_CASES: usize = 150;

/// The same for a clause that has to be looked through in some of its cases anyway.
const MAX_CASES_IF_UNSURE: usize = 8;

/// `contexts` gives the arms that decide a term's next step, in the order that they are tried.
pub(super) fn get_rules(
    language: &Language,
    clause: &Clause,
    contexts: &mut dyn FnMut(&Tree) -> Vec<Callee>,
) -> Vec<Arm> {
    let rhs = &clause.template.tree;
    // A form without contexts, such as a function, keeps every step out of what it holds.
    let is_open_box = language.black_box.is_none();
    let expressions = rhs
        .nodes()
        .filter(|part| is_open_box && clause.template.expressions.contains(&part.site()));
    let closed = expressions.filter(|part| {
        part.group().is_some() && part.head().is_some() && contexts(part).is_empty()
    });
    let closed = closed.map(Tree::site).collect();
    let mut rules =
        Rules { language, contexts, held: steppable(clause), closed, found: Vec::new() };
    // A template that is just one argument expands at once, which keeps tail calls.
    if rhs.meta().is_some() || !rules.can_step_in(rhs) {
        return Vec::new();
    }
    let whole = Case::new(&clause.pattern, rhs);
    let hole = Callee { pattern: pending(), outcome: Some(Outcome::Hole(Id::default())) };
    rules.decompose(&[hole], whole.clone(), rhs);

    let is_unsure = rules.found.iter().any(|arm| matches!(arm.outcome, Outcome::Through(_)));
    if rules.found.len() > if is_unsure { MAX_CASES_IF_UNSURE } else { MAX_CASES } {
        let holes = rules.found.iter().take_while(|arm| matches!(arm.outcome, Outcome::Hole(_)));
        rules.found.truncate(holes.count().min(MAX_CASES_IF_UNSURE));
        rules.add(whole, Outcome::Through(rhs.clone()));
    }
    rules.found
}

struct Rules<'a> {
    language: &'a Language,
    contexts: &'a mut dyn FnMut(&Tree) -> Vec<Callee>,
    held: SortedMap<Id, Held>,
    /// The groups of the template that no step is ever taken inside.
    closed: SortedSet<Site>,
    found: Vec<Arm>,
}

impl Rules<'_> {
    /// The rules for a case where `rhs = Cc[focus]`. `part` is the smallest part of the template, as
    /// written, that is known to hold the focus.
    fn rules(&mut self, case: Case, part: &Tree) {
        let part = unrepeated(part, &case.focus).unwrap_or(part);
        match &case.focus {
            // rhs = Cc[ti]
            Tree::Meta(ti)
                if self.can_step_in(&case.focus)
                    && self.held[&ti.origin] == Held::Once
                    && !is_tail(&case.pattern, ti) =>
            {
                let hole = Outcome::Hole(ti.id.clone());
                self.add(case, hole);
            }
            // otherwise
            focus if !self.can_step_in(focus) => self.add(case, Outcome::Stop),
            focus @ Tree::Group(_) if self.language.black_box.is_none() => {
                let contexts = (self.contexts)(focus);
                self.decompose(&contexts, case, part);
            }
            _ => self.add(case, Outcome::Through(part.clone())),
        }
    }

    /// Splits the case by which of the focus's contexts applies, and goes on in each hole.
    fn decompose(&mut self, contexts: &[Callee], case: Case, part: &Tree) {
        let patterns: Vec<_> = contexts.iter().map(|context| &context.pattern).collect();
        for (case, choice) in self.language.cases(&patterns, case) {
            match choice {
                _ if self.found.len() > MAX_CASES => return,
                Choice::Pattern(index, ref bindings)
                    if let Some(Outcome::Hole(hole)) = &contexts[index].outcome
                        && let Some(focus) = bindings.get(hole) =>
                {
                    self.rules(Case { focus: focus.clone(), ..case }, part);
                }
                Choice::Pattern(index, _)
                    if matches!(contexts[index].outcome, Some(Outcome::Stop)) =>
                {
                    self.add(case, Outcome::Stop);
                }
                Choice::None => self.add(case, Outcome::Stop),
                _ if self.can_step_in(&case.focus) => {
                    self.add(case, Outcome::Through(part.clone()))
                }
                _ => self.add(case, Outcome::Stop),
            }
        }
    }

    fn can_step_in(&self, term: &Tree) -> bool {
        match term {
            Tree::Meta(meta) => {
                self.held.contains_key(&meta.origin)
                    && !Classes::VALUES.contains(meta.kind.classes())
            }
            Tree::Group(group) if self.closed.contains(&group.site) => false,
            _ => term.children().any(|part| self.can_step_in(part)),
        }
    }

    fn add(&mut self, Case { pattern, edits, .. }: Case, outcome: Outcome) {
        self.found.push(Arm { pattern, outcome, edits, is_shortcut: false, is_implied: false });
    }
}

/// The group of the template that `focus` came from, unless that is under an ellipsis.
fn unrepeated<'a>(part: &'a Tree, focus: &Tree) -> Option<&'a Tree> {
    part.group()?;
    if focus.group().is_some() && part.site() == focus.site() {
        return Some(part);
    }
    part.children().find_map(|child| unrepeated(child, focus))
}

//! Splits a symbolic term into the cases that a list of patterns tells apart.

use super::{Bindings, Edit, Fit};
use crate::model::language::Language;
use crate::model::tree::{Greed, Tree};
use std::cell::LazyCell;

/// How many questions one split may ask.
const QUESTIONS: usize = 400;
/// How many parts its answers may add to a term. Nested ellipses can be unrolled without end.
const GROWTH: usize = 300;

/// Some of the terms that a clause applies to. Like a match arm, it leaves out the earlier cases.
#[derive(Clone)]
pub struct Case {
    pub pattern: Tree,
    /// The term being matched, whose metavariables are the pattern's.
    pub focus: Tree,
    pub edits: Vec<Edit>,
}

/// Which pattern is the first to match.
pub enum Choice {
    Pattern(usize, Bindings),
    None,
    Unknown,
}

impl Case {
    pub fn new(pattern: &Tree, focus: &Tree) -> Case {
        Case { pattern: pattern.clone(), focus: focus.clone(), edits: Vec::new() }
    }

    pub fn after(&self, edit: Edit) -> Option<Case> {
        let (pattern, focus) = (edit.apply(&self.pattern)?, edit.apply(&self.focus)?);
        Some(Case { pattern, focus, edits: self.edits.iter().cloned().chain([edit]).collect() })
    }
}

impl Language {
    pub fn cases(&self, patterns: &[&Tree], case: Case) -> Vec<(Case, Choice)> {
        self.each_case(patterns, case).collect()
    }

    /// Asks no more questions than the cases that are taken need.
    pub(super) fn each_case(
        &self,
        patterns: &[&Tree],
        case: Case,
    ) -> impl Iterator<Item = (Case, Choice)> {
        let first = case.focus.clone();
        let largest = LazyCell::new(move || first.nodes().count() + GROWTH);
        let is_small =
            move |case: &Case| case.edits.len() < 4 || case.focus.nodes().nth(*largest).is_none();
        let (mut waiting, mut questions) = (vec![(case, 0)], 0);
        std::iter::from_fn(move || {
            loop {
                let (case, index) = waiting.pop()?;
                let Some(pattern) = patterns.get(index) else { return Some((case, Choice::None)) };
                let mut bindings = Bindings::default();
                match self.bind(pattern, &case.focus, &mut bindings) {
                    Fit::Yes => return Some((case, Choice::Pattern(index, bindings))),
                    Fit::No => waiting.push((case, index + 1)),
                    Fit::Ask(question) if questions < QUESTIONS && is_small(&case) => {
                        questions += 1;
                        let answers = question
                            .no
                            .iter()
                            .chain([&question.yes])
                            .filter(|edit| !matches!(edit, Edit::Never));
                        let Some(answers) = answers
                            .map(|edit| case.after(edit.clone()))
                            .collect::<Option<Vec<_>>>()
                        else {
                            return Some((case, Choice::Unknown));
                        };
                        if question.no.is_none() {
                            waiting.push((case, index + 1));
                        }
                        let possible =
                            answers.into_iter().filter(|case| self.is_possible(&case.pattern));
                        waiting.extend(possible.rev().map(|case| (case, index)));
                    }
                    _ => return Some((case, Choice::Unknown)),
                }
            }
        })
    }

    /// The cases of `term` that match `pattern`, and whether there could be others.
    pub fn instances(&self, pattern: &Tree, term: &Tree) -> (Vec<(Case, Bindings)>, bool) {
        let (mut instances, mut unsure) = (Vec::new(), false);
        for (case, choice) in self.cases(&[pattern], Case::new(term, term)) {
            match choice {
                Choice::Pattern(_, bindings) => instances.push((case, bindings)),
                Choice::None => {}
                Choice::Unknown => unsure = true,
            }
        }
        (instances, unsure)
    }

    /// If the patterns surely match each term that `term` does, the last one that is needed for that.
    pub fn last_to_cover<'a>(&self, patterns: &[&'a Tree], term: &Tree) -> Option<&'a Tree> {
        let covers = |count: &usize| self.cover(&patterns[..*count], term);
        let all = Some(patterns.len()).filter(covers)?;
        Some(patterns[(1..all).find(covers).unwrap_or(all) - 1])
    }

    fn cover(&self, patterns: &[&Tree], term: &Tree) -> bool {
        let mut cases = self.each_case(patterns, Case::new(term, term));
        cases.all(|(_, choice)| matches!(choice, Choice::Pattern(..)))
    }

    /// False if a greedy ellipsis would take the item that follows it.
    fn is_possible(&self, pattern: &Tree) -> bool {
        let mut pairs =
            pattern.nodes().filter_map(Tree::group).flat_map(|group| group.items.windows(2));
        !pairs.any(|pair| {
            let greedy = pair[0].repeat().filter(|repeat| repeat.greed == Greed::FromLeft);
            pair[1].repeat().is_none()
                && greedy.is_some_and(|repeat| self.fit(&repeat.items[0], &pair[1]).is_yes())
        })
    }
}

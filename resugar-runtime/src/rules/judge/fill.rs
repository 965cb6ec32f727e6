//! Writes the types that a template asks for, or leaves to be inferred, into its expansion.

use super::search::Question;
use super::sugars::Asked;
use super::unknowns::{has_unknown, is_same, mapped};
use super::{Purpose, Search, identity};
use crate::rules::{Mode, Stepper};
use crate::term::Term;
use rustc_hash::FxHashMap;
use std::mem;
use std::rc::Rc;

/// What a sugar expanded to, or data with unknowns for its holes.
pub(super) struct Record {
    pub(super) key: usize,
    /// Keeps the key from being used again.
    pub(super) _owner: Term,
    pub(super) result: Rc<Term>,
    pub(super) is_expansion: bool,
}

impl Stepper {
    /// The expansion of a template that has `_` or `(typeof t)`. A redex is closed, so it can be
    /// typed alone. What that does not settle, as in an ill-typed program, is `_`.
    pub fn with_types(&mut self, expansion: Term) -> Term {
        if self.is_judging || crate::term::probe::gives_up() {
            return expansion;
        }
        let (asked, mode) = (mem::take(&mut self.asked), self.mode);
        let mut search = Search::new(&self.layer, self.effects.limits, Purpose::Fill);
        if mode == Mode::Run {
            search.is_running = true;
            self.aside(|stepper| search.find_types(&expansion, &asked, stepper));
            self.fault = None;
        }
        search.filled(&expansion, false)
    }

    /// A program with the sugars that its typing meets expanded, and their types written in.
    pub(crate) fn elaborate(&mut self, program: &Term) -> Term {
        if !self.layer.is_typed() {
            return program.clone();
        }
        let mut search = Search::new(&self.layer, self.effects.limits, Purpose::Fill);
        search.find_types(program, &[], self);
        self.fault = None;
        search.filled(program, true)
    }
}

impl Search {
    fn find_types(&mut self, term: &Term, asked: &[Asked], stepper: &mut Stepper) {
        let (Some(judgment), start, empty) = (self.typing, self.mark(), Term::default()) else {
            return;
        };
        let inputs = self.judgments[judgment].about(term, &empty);
        let question = Question { judgment, inputs: &inputs, spot: None, skip: 0 };
        if !matches!(self.solve_expansion(question, term, asked, stepper), Some(Ok(_))) {
            self.undo(start);
        }
    }

    fn filled(&self, term: &Term, expands: bool) -> Term {
        let mut records: FxHashMap<usize, Vec<&Term>> = FxHashMap::default();
        for record in self.records.iter().filter(|record| expands || !record.is_expansion) {
            records.entry(record.key).or_default().push(&record.result);
        }
        Filling { search: self, records, done: FxHashMap::default() }.term(term)
    }
}

struct Filling<'a> {
    search: &'a Search,
    records: FxHashMap<usize, Vec<&'a Term>>,
    done: FxHashMap<usize, Term>,
}

impl Filling<'_> {
    fn term(&mut self, term: &Term) -> Term {
        if let Some(done) = self.done.get(&identity(term)) {
            return done.clone();
        }
        // A term that a template holds twice may have two types, and then stays as it is.
        let results = self.records.remove(&identity(term)).unwrap_or_default();
        let results: Vec<_> =
            results.iter().map(|result| crate::deep(|| self.term(result))).collect();
        let result = match (results.first(), term.node()) {
            (Some(first), _) if results[1..].iter().all(|other| other == first) => first.clone(),
            (_, None) if has_unknown(term) => self.search.unknowns.with_holes(term),
            (_, None) => return term.clone(),
            (_, Some(node)) => {
                let copy = mapped(term, &self.search.layer, |item| self.term(item));
                let is_unchanged = copy.children().zip(term.children()).all(|(a, b)| is_same(a, b));
                if is_unchanged || node.label.is_some() && !has_unknown(term) {
                    term.clone()
                } else {
                    copy
                }
            }
        };
        self.done.insert(identity(term), result.clone());
        result
    }
}

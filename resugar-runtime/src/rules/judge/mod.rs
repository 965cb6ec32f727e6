//! Judgments. Each inference rule is a generated function, and this is the search that calls them.
//!
//! A sugar is judged by its expansion, one level at a time, so a program and its desugaring cannot
//! disagree. Only a search that must explain itself tracks which terms the program's author wrote.

mod ask;
mod blame;
mod derivation;
mod environment;
mod fill;
mod goal;
mod premise;
mod search;
mod spots;
mod sugars;
mod testing;
mod unknowns;

pub(crate) use ask::{Verdict, ask};
pub use derivation::Derivation;
pub use goal::{Goal, Loose};
pub use premise::{Premise, Row};
pub use resugar_analysis::model::judgments::Relation;
pub(crate) use resugar_analysis::model::judgments::TYPING;
pub(crate) use search::{Purpose, Search};
pub(crate) use sugars::{Asked, GAP};

use super::{Rules, Stepper};
use crate::term::Term;
use smallvec::SmallVec;

pub(crate) type Terms = SmallVec<[Term; 2]>;

/// The judgments that a layer declares, and its rules for those and for inherited ones.
pub struct Judging {
    pub judgments: &'static [Judgment],
    pub rules: &'static [Inference],
}

pub struct Judgment {
    pub name: &'static str,
    pub notation: &'static [Piece],
    pub inputs: usize,
    /// The input that is a term of the program, where sugars expand.
    pub subject: Option<usize>,
}

pub enum Piece {
    Text(&'static str),
    Input(usize),
    Environment(usize),
    Output(usize),
}

pub struct Inference {
    /// Counts the judgments of all layers, the core's first.
    pub judgment: usize,
    pub name: &'static str,
    /// The key of the subject, if the rule is for one form or sugar.
    pub key: Option<u32>,
    /// Whether it was derived for a sugar that never stops expanding.
    pub is_derived: bool,
    /// Whether a later rule of its layer may fit the same inputs.
    pub overlaps: bool,
    /// Whether it gave the answer that the goal wants. `None` means that a fault was recorded.
    pub run: fn(&mut Goal, &mut Stepper) -> Option<bool>,
}

impl Rules {
    fn judgings(&self) -> impl Iterator<Item = &'static Judging> {
        Vec::from_iter(self.compiled.layers().map(|layer| layer.judging.borrow())).into_iter().rev()
    }

    pub(crate) fn judgment(&self, name: &str) -> Option<(usize, &'static Judgment)> {
        let all = self.judgings().flat_map(|judging| judging.judgments);
        all.enumerate().find(|(_, judgment)| judgment.name == name)
    }

    pub(crate) fn is_typed(&self) -> bool {
        self.compiled
            .layers()
            .flat_map(|layer| layer.judging.borrow().judgments)
            .any(|it| it.name == TYPING)
    }
}

/// Tells a term from its equals elsewhere: a group by its node, and an atom by where it is stored.
fn identity(term: &Term) -> usize {
    term.node().map_or(address(term), |node| std::rc::Rc::as_ptr(node).addr() + 1)
}

fn address(term: &Term) -> usize {
    std::ptr::from_ref(term).addr()
}

impl Judgment {
    /// The inputs for a whole program: all but the subject are `empty`.
    pub(crate) fn about<'a>(&self, subject: &'a Term, empty: &'a Term) -> Vec<&'a Term> {
        (0..self.inputs).map(|at| if Some(at) == self.subject { subject } else { empty }).collect()
    }
}

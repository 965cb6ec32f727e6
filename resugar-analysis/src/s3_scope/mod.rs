//! Scope inference: which arguments of a sugar are binders, expressions or data, and what a template's own names mean.

mod core;
mod examples;
mod infer;
mod names;
mod roles;

pub use examples::{Findings, Use};

use crate::model::errors::Errors;
use crate::model::kind::Kind;
use crate::model::language::Language;
use crate::model::tree::Tree;
use std::rc::Rc;

pub fn core(mut language: Language, errors: &mut Errors) -> Language {
    core::resolve_core(&mut language, errors);
    language
}

pub fn sugars(mut language: Language, errors: &mut Errors) -> Language {
    language.infer_roles();
    if language.keep_open_values() {
        language.infer_roles();
    }
    language.find_rivals();
    language.check_roles(errors);
    language
}

/// A shape that an expression could have.
struct Alternative<'a> {
    shape: &'a Tree,
    roles: Option<&'a Rc<[Tree]>>,
    /// The leading clause of that shape, unless it is a form's.
    clause: Option<usize>,
}

/// Whether a term's parts are data whichever shape it has, as those of Scheme's `quote` are.
fn are_all_data(alternatives: &[Alternative]) -> bool {
    let is_data = |part: &Tree| {
        part.meta().map_or(part.head().is_none(), |meta| meta.kind.contains(Kind::DATA))
    };
    let quotes = |shape: &Tree| shape.head().is_some() && shape.nodes().skip(2).all(is_data);
    alternatives.len() > 1 && alternatives.iter().all(|alternative| quotes(alternative.shape))
}

impl Language {
    /// The shapes that a term may fit, in the order that they are tried, up to the first that it surely fits.
    fn alternatives(&self, term: &Tree) -> Vec<Alternative<'_>> {
        let leaders =
            self.clauses_for(term).into_iter().filter(|&index| self.clauses[index].leader == index);
        let sugars = leaders.map(|index| {
            let clause = &self.clauses[index];
            Alternative { shape: &clause.shape, roles: clause.roles.as_ref(), clause: Some(index) }
        });
        let forms = self.forms.iter().filter(|form| self.is_for(&form.shape, term));
        let forms = forms.map(|form| Alternative {
            shape: &form.shape,
            roles: Some(&form.roles),
            clause: None,
        });
        let mut alternatives = Vec::new();
        for alternative in sugars.chain(forms) {
            let fit = self.fit(alternative.shape, term);
            let is_last = fit.is_yes()
                && alternative.clause.is_none_or(|index| self.clauses[index].rivals.is_empty());
            if fit.is_yes() || !fit.is_no() && !self.are_disjoint(alternative.shape, term) {
                alternatives.push(alternative);
            }
            if is_last {
                break;
            }
        }
        alternatives
    }
}

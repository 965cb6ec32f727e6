//! Scope inference: which arguments of a sugar are binders, expressions or data, what a template's own
//! names mean, and which sugars cannot be lazy.

mod choice;
mod coherence;
mod core;
mod eager;
mod findings;
mod infer;
mod names;
mod outline;
mod roles;

pub use findings::{Findings, Use};
pub use infer::call_of;

use crate::model::errors::Errors;
use crate::model::kind::Kind;
use crate::model::language::Language;
use crate::model::tree::Tree;
use std::rc::Rc;

pub fn core(mut language: Language, errors: &mut Errors) -> Language {
    core::resolve_core(&mut language, errors);
    language
}

/// With `is_sound`, the rules have passed before, and what could only find a fault is left out.
pub fn sugars(mut language: Language, is_sound: bool, errors: &mut Errors) -> Language {
    language.disjoint = Some(Default::default());
    choice::find_special_cases(&mut language);
    infer::infer_roles(&mut language);
    if language.keep_open_values() {
        infer::infer_roles(&mut language);
    }
    language.find_rivals();
    let mut findings = roles::find(&mut language, is_sound);
    if eager::decide(&mut language, &findings, errors) {
        infer::infer_roles(&mut language);
        findings = roles::find(&mut language, is_sound);
    }
    eager::check_ends(&language, &findings, errors);
    roles::resolve(&mut language, &findings, errors);
    language.disjoint = None;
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

/// The shapes that a term may fit, in the order that they are tried, up to the first that it surely fits.
fn alternatives<'a>(language: &'a Language, term: &Tree) -> Vec<Alternative<'a>> {
    let has_roles = |&index: &usize| {
        language.clauses[index].leader == index && !language.clauses[index].is_special
    };
    let sugars = language.clauses_for(term).into_iter().filter(has_roles).map(|index| {
        let clause = &language.clauses[index];
        Alternative { shape: &clause.shape, roles: clause.roles.as_ref(), clause: Some(index) }
    });
    let forms = language.forms.iter().filter(|form| language.is_for(&form.shape, term));
    let forms = forms.map(|form| Alternative {
        shape: &form.shape,
        roles: Some(&form.roles),
        clause: None,
    });
    let mut alternatives = Vec::new();
    for alternative in sugars.chain(forms) {
        let fit = language.fit(alternative.shape, term);
        let is_last = fit.is_yes()
            && alternative.clause.is_none_or(|index| language.clauses[index].rivals.is_empty());
        if fit.is_yes() || !fit.is_no() && !language.are_disjoint(alternative.shape, term) {
            alternatives.push(alternative);
        }
        if is_last {
            break;
        }
    }
    alternatives
}

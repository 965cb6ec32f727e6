//! Tells which form of a question a form of the answer was copied or rebuilt from.
//! The stepper's terms carry no origins, and a trace needs them to know what to hide.

use super::question::id;
use crate::Term;
use crate::term::flag::HIDES;
use rustc_hash::FxHashMap;

/// The groups of a question that are expressions: its form and its values.
#[derive(Default)]
pub(super) struct Sources {
    by_head: FxHashMap<Option<u32>, Namesakes>,
    by_binder: FxHashMap<u64, Term>,
}

#[derive(Default)]
struct Namesakes {
    /// Outermost first.
    forms: Vec<Term>,
    /// Whether some hide a step and some do not.
    differ: bool,
}

impl Sources {
    pub(super) fn add(&mut self, form: &Term, binders: &[Term]) {
        self.by_binder.extend(binders.iter().map(|binder| (id(binder), form.clone())));
        let namesakes = self.by_head.entry(head(form)).or_default();
        namesakes.forms.push(form.clone());
        namesakes.differ |= form.is(HIDES) != namesakes.forms[0].is(HIDES);
    }

    pub(super) fn binds(&self, variable: &Term) -> bool {
        self.by_binder.contains_key(&id(variable))
    }

    /// The source of a form of the answer that binds these variables of the question. It has the
    /// same head, and is the form that bound them, or else an equal one, or else the outermost.
    pub(super) fn of<'a>(
        &self,
        form: &Term,
        binders: impl Iterator<Item = &'a Term>,
    ) -> Option<&Term> {
        let Namesakes { forms, differ } = self.by_head.get(&head(form))?;
        binders
            .filter_map(|binder| self.by_binder.get(&id(binder)))
            .find(|source| head(source) == head(form))
            .or_else(|| differ.then(|| forms.iter().find(|source| *source == form))?)
            .or(forms.first())
    }
}

fn head(form: &Term) -> Option<u32> {
    form.head().map(|word| word.tag)
}

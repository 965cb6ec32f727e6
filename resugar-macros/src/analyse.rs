//! The stages between syntax and code, in order.

use crate::errors::Errors;
use crate::language::Language;
use crate::lower::Lower;
use crate::syntax::Item;

impl Language {
    /// Each item comes with whether it is free of errors so far.
    pub fn core(items: &[(Item, bool)], errors: &mut Errors) -> Language {
        let mut language = Language::default();
        Lower { language: &mut language, errors }.core(items);
        language.resolve_core(errors);
        language
    }

    pub fn add_sugars(&mut self, items: &[(Item, bool)], errors: &mut Errors) {
        Lower { language: self, errors }.sugars(items);
        self.infer_roles();
        if self.keep_open_values() {
            self.infer_roles();
        }
        self.find_rivals();
        self.check_roles(errors);
    }

    /// An extended language is not checked again, and its contexts are derived only as they are needed.
    pub fn inherit(layers: Vec<Vec<Item>>, errors: &mut Errors) -> Option<Language> {
        let mut layers = layers
            .into_iter()
            .map(|items| Vec::from_iter(items.into_iter().map(|item| (item, true))));
        let mut language = Language::core(&layers.next()?, errors);
        layers.for_each(|items| language.add_sugars(&items, errors));
        Some(language)
    }

    pub fn finish_sugars(&mut self, errors: &mut Errors) {
        self.check_overlap(errors);
        self.check_cycles(errors);
        if errors.count() == 0 {
            self.derive_contexts();
        }
    }
}

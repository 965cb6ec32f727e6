//! The answer that the next step is in a hole.

use super::Generator;
use super::matching::path_to;
use proc_macro2::TokenStream;
use quote::quote;
use resugar_analysis::model::tree::{Id, Tree};
use resugar_analysis::s5_derive::{Sweep, sweep};

impl Generator<'_> {
    /// `earlier` are the patterns that are tried first, and whether each has a guard.
    pub(super) fn hole<'t>(
        &self,
        pattern: &Tree,
        hole: &Id,
        has_guard: bool,
        earlier: impl Iterator<Item = (&'t Tree, bool)>,
    ) -> TokenStream {
        let path = path_to(pattern, hole).unwrap_or_default();
        match sweep(self.language, pattern, earlier).filter(|_| !has_guard) {
            Some(Sweep::Items(last)) => quote!(return stepper.sweep(#(#path)*, #last);),
            Some(Sweep::Parts) => quote!(return stepper.sweep_parts(&[#(#path),*]);),
            None => quote!(return stepper.inside([#(#path),*]);),
        }
    }
}

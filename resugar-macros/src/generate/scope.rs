//! Roles as calls that tell the runtime's `Walk` what each part of a term is.

use super::build::{Builder, Purpose};
use super::{Generator, variable};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use resugar_analysis::model::tree::{Mark, Tree};

impl Generator<'_> {
    pub(super) fn roles(&self, shape: &Tree, roles: &[Tree]) -> TokenStream {
        self.builder(shape, Purpose::Sketch).statements(roles, &role)
    }
}

fn role(builder: &mut Builder, tree: &Tree) -> TokenStream {
    let Tree::Mark(mark, items) = tree else { return TokenStream::new() };
    match (mark, &items[0]) {
        (Mark::Scope, _) => {
            let inside = builder.statements(items, &role);
            quote!({ let scope = walk.open(); #inside walk.close(scope); })
        }
        (_, Tree::Meta(meta)) => {
            let (method, term) =
                (format_ident!("{}", format!("{mark:?}").to_lowercase()), variable("t", &meta.id));
            quote!(walk.#method(#term);)
        }
        (_, call) => {
            let call = builder.term(call);
            quote!(walk.through(&#call);)
        }
    }
}

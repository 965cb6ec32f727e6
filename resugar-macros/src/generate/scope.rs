//! Roles as calls that list what each part of a term is.

use super::build::{Builder, Purpose};
use super::{Generator, variable};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use resugar_analysis::model::tree::{Mark, Tree};

impl Generator<'_> {
    pub(super) fn roles(&self, shape: &Tree, roles: &[Tree]) -> TokenStream {
        let mut builder = self.builder(shape, Purpose::Sketch);
        let (locals, parts) =
            (builder.locals(&Tree::list(roles.to_vec())), builder.statements(roles, &role));
        quote!(#locals #parts)
    }
}

fn role(builder: &mut Builder, tree: &Tree) -> TokenStream {
    let Tree::Mark(mark, items) = tree else { return TokenStream::new() };
    let name = format_ident!("{}", format!("{mark:?}"));
    match items.first() {
        _ if matches!(mark, Mark::Scope | Mark::Body) => {
            let inside = builder.statements(items, &role);
            quote!(roles.open(__rt::Role::#name); #inside roles.close();)
        }
        Some(Tree::Meta(meta)) => {
            let term = variable("t", &meta.id);
            quote!(roles.part(__rt::Role::#name, #term);)
        }
        made => {
            let made = made.map(|made| builder.term(made));
            quote!(roles.part(__rt::Role::#name, &#made);)
        }
    }
}

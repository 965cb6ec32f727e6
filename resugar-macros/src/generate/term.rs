//! `term!`: an S-expression as code that builds it.

use super::build::constant;
use crate::errors::Errors;
use crate::lower;
use crate::syntax::{Node, Sexp};
use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, quote_spanned};

pub fn term(krate: &TokenTree, sexps: &[Sexp], errors: &mut Errors) -> TokenStream {
    let code = match sexps {
        [sexp] => build(sexp, errors),
        _ => {
            let site = sexps.get(1).map(|second| second.site).unwrap_or_default();
            if errors.count() == 0 {
                errors.add(
                    site,
                    "`term!` takes one term",
                    "write `term!((f x))`, with the group's own brackets",
                );
            }
            quote!(__rt::constant(()))
        }
    };
    let errors = errors.to_tokens();
    quote!({ #errors use #krate::generated as __rt; #code })
}

fn build(sexp: &Sexp, errors: &mut Errors) -> TokenStream {
    match (lower::constant(sexp, errors), &sexp.node) {
        (Some(Some(value)), _) => constant(&value),
        (_, Node::Rust(rust)) => {
            let code = block(&rust.tokens);
            quote_spanned!(rust.span=> __rt::constant(#code))
        }
        (_, Node::Group(items)) => group(items, errors),
        _ => {
            let name = sexp.atom().unwrap_or_default();
            if ["...", ".", ","].contains(&name) {
                errors.add(
                    sexp.site,
                    format!("misplaced `{name}`"),
                    "`{ iterator } ...` splices, and `(a . b)` is a dotted group",
                );
            }
            quote!(__rt::Term::symbol(#name))
        }
    }
}

/// The braces are the macro's, so that rustc does not call the user's unnecessary.
fn block(code: &TokenStream) -> TokenStream {
    quote!({ #code })
}

fn group(sexps: &[Sexp], errors: &mut Errors) -> TokenStream {
    let (sexps, tail) = lower::undot(sexps, errors).unwrap_or_default();
    let (mut pushes, mut sexps) = (TokenStream::new(), sexps.iter().peekable());
    while let Some(sexp) = sexps.next() {
        pushes.extend(match &sexp.node {
            Node::Rust(rust) if sexps.next_if(|next| next.is("...")).is_some() => {
                let (code, items) = (block(&rust.tokens), quote!(items));
                quote_spanned!(rust.span=> __rt::splice(&mut #items, #code);)
            }
            _ => {
                let item = build(sexp, errors);
                quote!(items.push(#item);)
            }
        });
    }
    let end = tail
        .map(|tail| build(tail, errors))
        .map_or(quote!(group(items)), |tail| quote!(dotted(items, #tail)));
    quote!({ let mut items = __rt::Vec::new(); #pushes __rt::Term::#end })
}

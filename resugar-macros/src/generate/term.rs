//! `term!`: an S-expression as code that builds it.

use super::build::constant;
use crate::tokens::Sources;
use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use resugar_analysis::model::errors::{Errors, Site};
use resugar_analysis::s1_syntax::{Node, Sexp, text};
use resugar_analysis::s2_lower as lower;

pub fn term(krate: &TokenTree, sexps: &[Sexp], sources: &mut Sources) -> TokenStream {
    let code = match sexps {
        [sexp] => build(sexp, sources),
        [word, Sexp { node: Node::String(text), site }] if word.is("read") => {
            let mut errors = Errors::default();
            let (items, _) = text::read(text, &mut errors);
            errors.errors.iter().for_each(|it| {
                sources.errors.add(*site, &it.fault, it.help.as_deref().unwrap_or_default())
            });
            let sexps = items.iter().flat_map(|(item, _)| item).map(|sexp| at(sexp, *site));
            return term(krate, &Vec::from_iter(sexps), sources);
        }
        _ => {
            let site = sexps.get(1).map(|second| second.site).unwrap_or_default();
            if sources.errors.count() == 0 {
                sources.errors.add(
                    site,
                    "`term!` takes one term",
                    "write `term! { (f x) }`, with the group's own brackets",
                );
            }
            quote!(__rt::constant(()))
        }
    };
    let errors = sources.report();
    quote!({ #errors use #krate::generated as __rt; #code })
}

/// A part of a string has no tokens of its own.
fn at(sexp: &Sexp, site: Site) -> Sexp {
    let items =
        sexp.group().map(|items| Node::Group(items.iter().map(|item| at(item, site)).collect()));
    Sexp { node: items.unwrap_or_else(|| sexp.node.clone()), site }
}

fn build(sexp: &Sexp, sources: &mut Sources) -> TokenStream {
    match (lower::constant(sexp, &mut sources.errors), &sexp.node) {
        (Some(Some(value)), _) => constant(&value),
        (_, Node::Rust(_)) => {
            let code = block(&sources.code(sexp.site));
            quote_spanned!(sources.span(sexp.site)=> __rt::constant(#code))
        }
        (_, Node::Group(items)) => group(items, sources),
        _ => {
            let name = sexp.atom().unwrap_or_default();
            if ["...", ".", ","].contains(&name) {
                sources.errors.add(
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

fn group(sexps: &[Sexp], sources: &mut Sources) -> TokenStream {
    let (sexps, tail) = lower::undot(sexps, &mut sources.errors).unwrap_or_default();
    let (mut pushes, mut sexps) = (TokenStream::new(), sexps.iter().peekable());
    while let Some(sexp) = sexps.next() {
        pushes.extend(match &sexp.node {
            Node::Rust(_) if sexps.next_if(|next| next.is("...")).is_some() => {
                let (code, items) = (block(&sources.code(sexp.site)), quote!(items));
                quote_spanned!(sources.span(sexp.site)=> __rt::splice(&mut #items, #code);)
            }
            _ => {
                let item = build(sexp, sources);
                quote!(items.push(#item);)
            }
        });
    }
    let end = tail
        .map(|tail| build(tail, sources))
        .map_or(quote!(group(items)), |tail| quote!(dotted(items, #tail)));
    quote!({ let mut items = __rt::Vec::new(); #pushes __rt::Term::#end })
}

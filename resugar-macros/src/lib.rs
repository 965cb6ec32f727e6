//! The procedural macros of `resugar`, which wraps and documents them.
//!
//! An invocation goes through `syntax`, `lower`, `scope`, `check`, `derive` and `generate`.
//! Each macro's first token is the path of the `resugar` crate.
#![forbid(unsafe_code)]

mod analyse;
mod check;
mod derive;
mod errors;
mod flags;
mod fold;
mod fuse;
mod generate;
mod kind;
mod language;
mod lower;
mod notation;
mod order;
mod scope;
mod shape;
mod symbolic;
mod syntax;
mod table;
mod tree;

#[cfg(test)]
mod tests;

use errors::Errors;
use language::Language;
use proc_macro2::{TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syntax::{Header, Item, Lexer, carry};

#[proc_macro]
pub fn language(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    core(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

#[proc_macro]
pub fn sugar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let input = TokenStream::from(input);
    let callback = syn::parse2(input.clone()).map(|header| generate::callback(&header, &input));
    callback.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// The second half of `sugar!`, which the extended language calls with its rules in front.
#[proc_macro]
pub fn extend(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let parts = |input: ParseStream| Ok((input.parse::<syn::LitStr>()?.value(), input.parse()?));
    let code = parts.parse(input).map(|(inherited, header)| sugars(&inherited, &header));
    code.unwrap_or_else(syn::Error::into_compile_error).into()
}

#[proc_macro]
pub fn term(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let parts = |input: ParseStream| Ok((input.parse::<TokenTree>()?, input.parse()?));
    let code = parts.parse(input).map(|(krate, tokens)| {
        let mut errors = Errors::default();
        let sexps = Lexer::new(&mut errors).terms(tokens);
        generate::term(&krate, &sexps, &mut errors)
    });
    code.unwrap_or_else(syn::Error::into_compile_error).into()
}

fn core(input: TokenStream) -> syn::Result<TokenStream> {
    let mut header: Header = syn::parse2(input)?;
    if let Some(parent) = header.parent.take() {
        let fault = "a core extends nothing\nhelp: add sugars to a language with `sugar!`";
        header.fault = Some(syn::Error::new_spanned(parent, fault));
    }
    if header.name.is_none() {
        return Err(syn::Error::new(
            proc_macro2::Span::call_site(),
            "this language has no name\nhelp: start with `pub struct Name;`",
        ));
    }
    let mut errors = Errors::default();
    let items = Lexer::new(&mut errors).items(header.rules.clone());
    let language = Language::core(&items, &mut errors);
    language.check_core(&mut errors);
    Ok(finish(&header, Some(language), "", items, &errors))
}

fn sugars(inherited: &str, header: &Header) -> TokenStream {
    let mut errors = Errors::default();
    let mut language = carry::read(inherited, &mut errors)
        .and_then(|layers| Language::inherit(layers, &mut errors));
    let items = Lexer::new(&mut errors).items(header.rules.clone());
    if let Some(language) = &mut language {
        language.add_sugars(&items, &mut errors);
        language.finish_sugars(&mut errors);
    }
    finish(header, language, inherited, items, &errors)
}

/// After an error, here or in an extended language, the type is an empty language that carries no
/// rules. So no second error follows where it is used.
fn finish(
    header: &Header,
    language: Option<Language>,
    inherited: &str,
    items: Vec<(Item, bool)>,
    errors: &Errors,
) -> TokenStream {
    let items: Vec<_> = items.into_iter().map(|(item, _)| item).collect();
    // After a faulty header, it is not known where the rules start or what they extend.
    let mut code =
        header.fault.as_ref().map_or_else(|| errors.to_tokens(), syn::Error::to_compile_error);
    code.extend(match language.filter(|_| errors.count() == 0 && header.fault.is_none()) {
        Some(language) => {
            generate::definition(header, &language, &carry::write(inherited, &items), errors)
        }
        None => generate::definition(header, &Language::default(), "", errors),
    });
    code
}

//! The procedural macros of `resugar`, which wraps and documents them.
//!
//! `tokens` reads an invocation, the crate `resugar-analysis` analyses it, and `generate` makes its code.
//! Each macro's first token is the path of the `resugar` crate.
#![forbid(unsafe_code)]

mod generate;
#[cfg(test)]
mod survival;
mod tokens;

use proc_macro2::{TokenStream, TokenTree};
use resugar_analysis::model::language::Language;
use resugar_analysis::s1_syntax::{Item, carry};
use resugar_analysis::s5_derive::Derived;
use syn::parse::{ParseStream, Parser};
use tokens::{Header, Lexer, Sources};

#[proc_macro]
pub fn language(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    core(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

#[proc_macro]
pub fn sugar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let input = TokenStream::from(input);
    let callback = syn::parse2(input.clone())
        .map(|header| generate::callback(&header, &input, &quote::quote!(extend)));
    callback.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// The second half of `sugar!`, which the extended language calls with its rules in front.
#[proc_macro]
pub fn extend(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    second_half(input, sugars)
}

/// The same for a `language!` that extends another.
#[proc_macro]
pub fn extend_core(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    second_half(input, extension)
}

fn second_half(
    input: proc_macro::TokenStream,
    define: fn(&str, &Header) -> TokenStream,
) -> proc_macro::TokenStream {
    let parts = |input: ParseStream| Ok((input.parse::<syn::LitStr>()?.value(), input.parse()?));
    let code = parts.parse(input).map(|(inherited, header)| define(&inherited, &header));
    code.unwrap_or_else(syn::Error::into_compile_error).into()
}

#[proc_macro]
pub fn term(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let parts = |input: ParseStream| Ok((input.parse::<TokenTree>()?, input.parse()?));
    let code = parts.parse(input).map(|(krate, tokens)| {
        let mut sources = Sources::default();
        let sexps = Lexer::new(&mut sources).terms(tokens);
        generate::term(&krate, &sexps, &mut sources)
    });
    code.unwrap_or_else(syn::Error::into_compile_error).into()
}

fn core(input: TokenStream) -> syn::Result<TokenStream> {
    let header: Header = syn::parse2(input.clone())?;
    if header.parent.is_some() {
        return Ok(generate::callback(&header, &input, &quote::quote!(extend_core)));
    }
    if header.name.is_none() {
        return Err(syn::Error::new(
            proc_macro2::Span::call_site(),
            "this language has no name\nhelp: start with `pub struct Name;`",
        ));
    }
    let mut sources = Sources::default();
    let items = Lexer::new(&mut sources).items(header.rules.clone());
    let language = resugar_analysis::core(&items, &mut sources.errors);
    Ok(finish(&header, Some((language, Derived::new())), "", items, &sources))
}

fn extension(inherited: &str, header: &Header) -> TokenStream {
    let mut sources = Sources::default();
    let parent = resugar_analysis::inherit(inherited, &mut sources.errors);
    let items = Lexer::new(&mut sources).items(header.rules.clone());
    let extend =
        |parent| (resugar_analysis::extension(parent, &items, &mut sources.errors), Derived::new());
    finish(header, parent.map(extend), inherited, items, &sources)
}

fn sugars(inherited: &str, header: &Header) -> TokenStream {
    let mut sources = Sources::default();
    let parent = resugar_analysis::inherit(inherited, &mut sources.errors);
    let items = Lexer::new(&mut sources).items(header.rules.clone());
    let analysed =
        parent.map(|parent| resugar_analysis::sugars(parent, &items, &mut sources.errors));
    finish(header, analysed, inherited, items, &sources)
}

/// After an error, here or in an extended language, the type is an empty language that carries no
/// rules. So no second error follows where it is used.
fn finish(
    header: &Header,
    analysed: Option<(Language, Derived)>,
    inherited: &str,
    items: Vec<(Item, bool)>,
    sources: &Sources,
) -> TokenStream {
    let items: Vec<_> = items.into_iter().map(|(item, _)| item).collect();
    // After a faulty header, it is not known where the rules start or what they extend.
    let mut code =
        header.fault.as_ref().map_or_else(|| sources.report(), syn::Error::to_compile_error);
    let analysed = analysed.filter(|_| sources.errors.count() == 0 && header.fault.is_none());
    let write =
        |(language, _): &(Language, _)| carry::write(inherited, &items, language.defined.is_on_top);
    let carried = analysed.as_ref().map(write).unwrap_or_default();
    let (language, derived) = analysed.unwrap_or_default();
    code.extend(generate::definition(header, &language, &derived, &carried, sources));
    code
}

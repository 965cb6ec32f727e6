//! The items that an invocation defines: a type, its `Language`, and a macro of the same name.
//!
//! Invocations share no state, so that macro is how `extends` works: it calls back with the
//! language's rules as text.

use super::{Generator, number};
use crate::tokens::{Header, Sources};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use resugar_analysis::model::language::Language;
use resugar_analysis::s5_derive::Derived;
use resugar_analysis::s7_table::{Row, RowKind, suggested_shapes, table};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};
use syn::Visibility;

fn parent(header: &Header) -> TokenStream {
    let krate = &header.krate;
    header.parent.as_ref().map_or(quote!(#krate::Lambda), ToTokens::to_token_stream)
}

/// Asks the extended language for its rules.
pub fn callback(header: &Header, input: &TokenStream, second_half: &TokenStream) -> TokenStream {
    let (krate, parent) = (&header.krate, parent(header));
    let conditions = header.conditions();
    quote! {
        #conditions
        const _: fn() = #krate::generated::is_language::<#parent>;
        #conditions
        #parent! { [#krate::__macros::#second_half] #input }
    }
}

/// `carried` is the text for the languages that extend this one. The first core has no `first_word`.
pub fn definition(
    header: &Header,
    language: &Language,
    derived: &Derived,
    carried: &str,
    sources: &Sources,
) -> TokenStream {
    let Header { krate, attributes, visibility, .. } = header;
    let name = header.name.clone().unwrap_or_else(|| Ident::new("Sugars", Span::call_site()));
    let generator = Generator { language, derived, sources, words: Default::default() };
    let functions = if language.defined.is_on_top || language.first_word == 0 {
        generator.core()
    } else {
        let sugars = generator.sugars();
        quote!(const __DEFINITIONS: &__rt::Definitions = <__Parent as __rt::Compiled>::LAYER.definitions; #sugars)
    };
    let (functions, parent) = match (language.first_word, parent(header)) {
        (0, _) => (functions, quote!(__rt::None)),
        (_, parent) => (
            quote!(type __Parent = #parent; #functions),
            quote!(__rt::Some(<__Parent as __rt::Compiled>::LAYER)),
        ),
    };
    let (table, carrier) = (table(language, derived), carrier(header, &name, carried));
    let (docs, rules, shapes) =
        (docs(&table, attributes.is_empty()), table.iter().map(rule), suggested_shapes(language));
    let shapes = shapes.iter().map(|(tag, text)| {
        let tag = number(*tag);
        quote!((#tag, #text))
    });
    let words =
        (language.first_word..language.words.len()).map(|index| generator.word_value(index, false));
    let notation = language.notation.as_ref().map_or(quote!(|_| {}), |code| {
        let (code, span) = (sources.code(code.site()), sources.span(code.site()));
        quote_spanned!(span=> { #code })
    });
    let (compute, conditions) = (generator.compute(), header.conditions());
    let judging = generator.judging();
    let constants = generator.words.take().into_iter().map(|(index, hides)| {
        let (name, word) =
            (generator.word_constant(index, hides), generator.word_value(index, hides));
        quote!(const #name: &__rt::Word = &#word;)
    });
    quote! {
        #(#attributes)*
        #[doc = #docs]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]
        #visibility struct #name;

        #carrier

        #conditions
        #[allow(unused, irrefutable_let_patterns, nonstandard_style, clippy::all, clippy::pedantic, clippy::nursery)]
        const _: () = {
            use #krate::generated as __rt;

            impl __rt::Compiled for #name {
                const LAYER: &'static __rt::Layer = &__rt::Layer {
                    parent: #parent,
                    core: __CORE,
                    definitions: __DEFINITIONS,
                    words: &[#(#words),*],
                    shapes: &[#(#shapes),*],
                    rules: &[#(#rules),*],
                    judging: &#judging,
                    carried: #carried,
                    notation: #notation,
                    step: __step,
                    scope: __scope,
                    is_own_sugar: __is_own_sugar,
                };

                #[inline]
                fn step(term: &__rt::Term, stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Next> {
                    __step(term, stepper)
                }

                #[inline(always)]
                fn compute<const __RULE: __rt::Usize>(arguments: &[&__rt::Term], stepper: &mut __rt::Stepper) -> __rt::Option<__rt::Term> {
                    #compute
                }

                fn scope(term: &__rt::Term, roles: &mut __rt::Roles) -> __rt::Bool {
                    __scope(term, roles)
                }
            }

            #(#constants)*
            #functions
        };
    }
}

fn carrier(header: &Header, name: &Ident, carried: &str) -> TokenStream {
    // Exported macros share the crate's root, where two languages of one name must not collide.
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let mut hasher = DefaultHasher::new();
    (carried, COUNT.fetch_add(1, Ordering::Relaxed)).hash(&mut hasher);
    let unique = format_ident!("__resugar_{:x}", hasher.finish());
    let (visibility, conditions) = (&header.visibility, header.conditions());
    let export = matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export]));
    quote! {
        #conditions
        #[doc(hidden)]
        #[allow(unused_macros, non_local_definitions)]
        #export
        macro_rules! #unique {
            ([$($callback:tt)*] $($input:tt)*) => { $($callback)*! { #carried $($input)* } };
        }
        #conditions
        #[doc(hidden)]
        #[allow(unused_imports, unreachable_pub, clippy::all, clippy::pedantic)]
        #visibility use #unique as #name;
    }
}

fn docs(table: &[Row], needs_summary: bool) -> String {
    let mut docs = String::from(if needs_summary { "A language." } else { "" });
    if !table.is_empty() {
        // A longer fence than any run of backquotes keeps the rules' strings text.
        let longest = table.iter().flat_map(|row| row.text.split(|c| c != '`')).map(str::len).max();
        let fence = "`".repeat(longest.unwrap_or(0).max(2) + 1);
        let label = |row: &Row| {
            if row.kind == RowKind::Reduction {
                "reduce".into()
            } else {
                format!("{:?}", row.kind).to_lowercase()
            }
        };
        let lines: Vec<_> =
            table.iter().map(|row| format!(" {:<7}  {}", label(row), row.text)).collect();
        docs += &format!("\n\n # Derived rules\n\n {fence}text\n{}\n {fence}", lines.join("\n"));
    }
    docs
}

fn rule(Row { sugar, is_hidden, kind, text }: &Row) -> TokenStream {
    let (sugar, kind) = (&**sugar, format_ident!("{}", format!("{kind:?}")));
    quote!(__rt::Rule::new(#sugar, #is_hidden, __rt::RuleKind::#kind, #text))
}

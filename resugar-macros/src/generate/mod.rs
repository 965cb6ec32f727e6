//! Turns an analysed language into Rust. No other stage makes code.
//!
//! Generated functions live in an anonymous `const`, where `__rt` is the runtime's hidden module.
//! Their names start with `__` so that they shadow nothing that a rule's Rust code uses.

mod back;
mod build;
mod core;
mod definitions;
mod fused;
mod guards;
mod hole;
mod item;
mod judgments;
mod matching;
mod rules;
mod scope;
mod sugars;
mod term;

pub use item::{callback, definition};
pub use term::term;

use crate::tokens::Sources;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use resugar_analysis::model::language::{self, Language, Rule};
use resugar_analysis::model::sorted::SortedSet;
use resugar_analysis::model::tree::{Id, Tree};
use resugar_analysis::s5_derive::Derived;
use std::cell::RefCell;

struct Generator<'a> {
    language: &'a Language,
    derived: &'a Derived,
    sources: &'a Sources,
    /// The words that templates insert, and whether each hides a step.
    words: RefCell<SortedSet<(usize, bool)>>,
}

const BARE: usize = language::BARE as usize;

/// The local variable for a place of a pattern, such as `t_2_1`.
fn variable(prefix: &str, id: &Id) -> Ident {
    match id.suffix() {
        suffix if suffix.is_empty() && prefix == "t" => format_ident!("term"),
        suffix => format_ident!("{prefix}{suffix}"),
    }
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The conditions as one let-chain.
fn all(conditions: &[TokenStream]) -> TokenStream {
    if conditions.is_empty() { quote!(true) } else { quote!(#(#conditions)&&*) }
}

/// The conditions as a `bool`, whose bindings go no further.
fn holds(conditions: &[TokenStream]) -> TokenStream {
    let all = all(conditions);
    quote!((if #all { true } else { false }))
}

/// What the runtime's `key` gives for the terms of a pattern with a word at its head.
fn key(pattern: &Tree) -> Option<usize> {
    Some(pattern.key()? as usize)
}

fn named(rule: &Rule) -> TokenStream {
    let (name, quiet) = (&*rule.name, rule.quiet);
    quote!(&__rt::Named { name: #name, expansion: false, quiet: #quiet })
}

impl Generator<'_> {
    /// An item's name, such as `__step_and_12`.
    fn name(&self, prefix: &str, key: usize) -> Ident {
        let letters: String = self.language.words[key % BARE]
            .text
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .collect();
        format_ident!(
            "__{prefix}_{letters}_{}{}",
            key % BARE,
            if key >= BARE { "_bare" } else { "" }
        )
    }

    fn word_constant(&self, index: usize, hides: bool) -> Ident {
        self.words.borrow_mut().insert((index, hides));
        self.name(if hides { "HIDDEN" } else { "WORD" }, index)
    }

    fn word_value(&self, index: usize, hides: bool) -> TokenStream {
        let word = &self.language.words[index];
        let (text, tag, original) = (&*word.text, number(word.tag), &self.language.words[word.tag]);
        let (sort, value) = (format_ident!("{}", format!("{:?}", original.sort)), original.value);
        quote!(__rt::Word { text: #text, tag: #tag, sort: __rt::Sort::#sort, value: #value, hides: #hides })
    }
}

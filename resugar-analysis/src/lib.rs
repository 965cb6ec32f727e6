//! The analysis of `resugar`: rules in; diagnostics, scopes and derived rules out.
//! The macros and the runtime share it. Nothing here is a stable interface; depend on `resugar`.
//!
//! Each stage is a function from plain data to plain data, and this file is their order.
//! They all stand on `model`, the data, and `symbolic`, which matches terms that are partly known.
#![forbid(unsafe_code)]

pub mod model;
pub mod s1_syntax;
pub mod s2_lower;
pub mod s3_scope;
pub mod s4_check;
pub mod s5_derive;
pub mod s6_fuse;
pub mod s7_table;
pub mod symbolic;

use model::errors::Errors;
use model::language::Language;
use s1_syntax::{Item, carry};
use s5_derive::{Derived, Typing};

/// The body of `language!`. Each item comes with whether it is free of errors so far.
pub fn core(items: &[(Item, bool)], errors: &mut Errors) -> Language {
    extension(Language::default(), items, errors)
}

/// The body of a `language!` that extends `parent`.
pub fn extension(parent: Language, items: &[(Item, bool)], errors: &mut Errors) -> Language {
    let language = s3_scope::core(s2_lower::core(parent, items, errors), errors);
    s4_check::core(&language, errors);
    language
}

/// The body of `sugar!`, over `parent`. Nothing is derived after an error.
pub fn sugars(
    parent: Language,
    items: &[(Item, bool)],
    errors: &mut Errors,
) -> (Language, Derived) {
    let mut language = s3_scope::sugars(s2_lower::sugars(parent, items, errors), false, errors);
    s4_check::sugars(&language, errors);
    let typings =
        if errors.count() == 0 { s5_derive::typing(&language, errors) } else { Vec::new() };
    for Typing { clause, rule, is_endless } in typings {
        if is_endless {
            s2_lower::derived_rule(&mut language, &rule);
        }
        language.judgments.derived.push((clause, rule));
    }
    let derived = if errors.count() == 0 { s5_derive::derive(&language) } else { Derived::new() };
    (language, derived)
}

/// A language with all that was derived for it, in any of its invocations.
#[derive(Default)]
pub struct Whole {
    pub language: Language,
    pub derived: Derived,
    /// The items of each `language!`.
    pub cores: Vec<Item>,
    pub rows: Vec<s7_table::Row>,
}

/// Analyses again each invocation that `carry::write` gave this text for.
pub fn whole(carried: &str) -> Whole {
    let (mut whole, errors) = (Whole::default(), &mut Errors::default());
    for (items, is_core) in carry::read(carried, errors).unwrap_or_default() {
        let sound = Vec::from_iter(items.iter().map(|item| (item.clone(), true)));
        if is_core {
            whole.language = extension(whole.language, &sound, errors);
            whole.cores.extend(items);
        } else {
            let (language, derived) = sugars(whole.language, &sound, errors);
            whole.rows.extend(s7_table::table(&language, &derived));
            whole.derived.extend(derived);
            whole.language = language;
        }
    }
    whole
}

/// The language that `carry::write` gave this text for, unless it had an error. It is not checked again.
pub fn inherit(carried: &str, errors: &mut Errors) -> Option<Language> {
    let sound = |items: Vec<Item>| Vec::from_iter(items.into_iter().map(|item| (item, true)));
    let (mut language, earlier) = (Language::default(), errors.errors.len());
    for (items, is_core) in carry::read(carried, errors).filter(|layers| !layers.is_empty())? {
        language = if is_core {
            s3_scope::core(s2_lower::core(language, &sound(items), errors), errors)
        } else {
            s3_scope::sugars(s2_lower::sugars(language, &sound(items), errors), true, errors)
        };
    }
    errors.warnings.clear();
    errors.errors.truncate(earlier);
    Some(language)
}

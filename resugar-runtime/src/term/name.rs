//! The three sorts of name in a term: interned symbols, a language's words, and bound variables.

use crate::meter;
use once_cell::sync::Lazy;
use std::cell::Cell;
use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

/// A name's text behind a thin pointer. Each distinct text is kept once, for the life of the process.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub(crate) &'static &'static str);

static NAMES: Lazy<Mutex<HashSet<Name>>> = Lazy::new(Mutex::default);

impl Name {
    pub(crate) fn new(text: &str) -> Name {
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&name) = names.get(text) {
            return name;
        }
        meter::charge(text.len() + 64);
        let name = Name(Box::leak(Box::new(&*String::leak(text.to_owned()))));
        names.insert(name);
        name
    }

    pub(crate) fn text(self) -> &'static str {
        self.0
    }
}

impl std::borrow::Borrow<str> for Name {
    fn borrow(&self) -> &str {
        self.0
    }
}

/// A name that a language defines. Generated code holds these in statics.
pub struct Word {
    pub text: &'static str,
    /// What generated code matches on. Aliases share it.
    pub tag: u32,
    pub sort: Sort,
    /// Whether the bare word is a value.
    pub value: bool,
    /// Set on the copy of a hidden sugar's bare name that templates insert.
    pub hides: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Form,
    /// A form that defines a variable, and so is no expression.
    Definition,
    /// A form whose values print as their name once they have one.
    Function,
    Sugar,
    Keyword,
    /// The one sort that a program may shadow.
    Primitive,
}

/// A bound variable. Its binder and its uses share one of these, so substitution needs to know
/// nothing about forms and cannot capture. Names matter again only when a term is shown.
pub(crate) struct Variable {
    pub(crate) name: Name,
    /// Unique on this thread. An outer binder's is usually greater than an inner one's, which
    /// lets substitution skip every subterm whose greatest id is smaller.
    pub(crate) id: u64,
    /// Whether it needs a cell in the store.
    pub(crate) assigned: bool,
    /// Whether it may be bound again inside its own scope.
    pub(crate) rebound: bool,
    pub(crate) value: bool,
}

/// Reserves `count` ids and returns the greatest.
#[inline]
pub(crate) fn fresh_ids(count: u64) -> u64 {
    thread_local! {
        static LAST: Cell<u64> = const { Cell::new(0) };
    }
    LAST.set(LAST.get() + count);
    LAST.get()
}

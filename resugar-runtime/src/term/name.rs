//! The three sorts of name in a term: symbols, a language's words, and bound variables.

use crate::meter::Charge;
pub use resugar_analysis::model::language::Sort;
use std::borrow::Cow;
use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A name's text. Cloning takes constant time.
#[derive(Clone)]
pub(crate) enum Name {
    /// From a rule.
    Fixed(&'static &'static str),
    Made(Rc<Text>),
}

pub(crate) struct Text {
    pub(crate) text: Cow<'static, str>,
    _charge: Charge,
}

impl Name {
    pub(crate) fn new(text: &str) -> Name {
        Name::Made(Rc::new(Text {
            text: text.to_owned().into(),
            _charge: Charge::new(text.len() + 64),
        }))
    }

    #[inline]
    pub(crate) fn text(&self) -> &str {
        match self {
            Name::Fixed(text) => text,
            Name::Made(made) => &made.text,
        }
    }

    /// As a term holds it, in one word.
    pub(crate) fn counted(&self) -> Rc<Text> {
        match self {
            Name::Fixed(text) => Rc::new(Text { text: (**text).into(), _charge: Charge::new(64) }),
            Name::Made(made) => made.clone(),
        }
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        #[inline(never)]
        fn by_text(a: &Name, b: &Name) -> bool {
            a.text() == b.text()
        }
        match (self, other) {
            (Name::Made(a), Name::Made(b)) if Rc::ptr_eq(a, b) => true,
            (Name::Fixed(a), Name::Fixed(b)) if std::ptr::eq(*a, *b) => true,
            _ => by_text(self, other),
        }
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.text().hash(hasher);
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

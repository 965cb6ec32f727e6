//! Terms and steps refer to their words and rules for good. Those of loaded sugars are kept once
//! for each spelling, so that loading the same rules again takes no more memory.

use crate::rules::{Layer, Named};
use crate::term::Word;
use resugar_analysis::model::errors::Errors;
use resugar_analysis::model::language::Language;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::hash::Hash;
use std::sync::{LazyLock, Mutex, PoisonError};

type Kept<K, V> = LazyLock<Mutex<FxHashMap<K, &'static V>>>;

fn once<K: Hash + Eq, V: ?Sized>(
    all: &Kept<K, V>,
    key: K,
    new: impl FnOnce() -> Box<V>,
) -> &'static V {
    all.lock()
        .unwrap_or_else(PoisonError::into_inner)
        .entry(key)
        .or_insert_with(|| Box::leak(new()))
}

pub(crate) fn interned(text: &str) -> &'static str {
    static TEXTS: Kept<Box<str>, str> = LazyLock::new(Mutex::default);
    once(&TEXTS, text.into(), || text.into())
}

pub(super) fn word(language: &Language, index: usize, hides: bool) -> &'static Word {
    static WORDS: Kept<(&str, u32, u8, bool, bool), Word> = LazyLock::new(Mutex::default);
    let (word, original) = (&language.words[index], &language.words[language.words[index].tag]);
    let (text, tag, sort, value) =
        (interned(&word.text), word.tag as u32, original.sort, original.value);
    once(&WORDS, (text, tag, sort as u8, value, hides), || {
        Box::new(Word { text, tag, sort, value, hides })
    })
}

impl Named {
    /// The same rule, for as long as a step may refer to it.
    pub(crate) fn kept(self) -> &'static Named {
        static RULES: Kept<(&str, bool, bool), Named> = LazyLock::new(Mutex::default);
        once(&RULES, (self.name, self.expansion, self.quiet), || Box::new(self))
    }
}

pub(crate) fn expansion_of(sugar: &str) -> &'static Named {
    Named { name: interned(sugar), expansion: true, quiet: false }.kept()
}

/// The analysis of a compiled language, which a thread makes once.
pub(super) fn inherited(layer: &'static Layer) -> (Language, Errors) {
    thread_local! {
        static KNOWN: RefCell<FxHashMap<&'static str, (Language, Errors)>> = RefCell::default();
    }
    let analyse = || {
        let mut errors = Errors::default();
        let language = resugar_analysis::inherit(layer.carried, &mut errors).unwrap_or_default();
        (language, errors)
    };
    KNOWN.with_borrow_mut(|known| known.entry(layer.carried).or_insert_with(analyse).clone())
}

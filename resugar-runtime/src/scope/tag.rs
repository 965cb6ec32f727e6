//! Copies a term with an occurrence in place of each name, so that the walk can tell them apart.

use super::walk::{Key, Use, Walk};
use crate::rules::Rules;
use crate::term::flag::{HIDES, INTRODUCED, OPAQUE, RAW, UNCHECKED};
use crate::term::{Boxed, Name, Occurrence, Repr, Sort, Term, Word};
use rustc_hash::FxHashMap;
use std::convert::Infallible;

/// A language's words by their text.
pub(crate) struct Dictionary {
    pub(super) layer: Rules,
    words: FxHashMap<&'static str, &'static Word>,
}

impl Dictionary {
    pub(crate) fn new(layer: &Rules) -> Dictionary {
        let mut words = FxHashMap::default();
        for word in layer.all_words() {
            words.entry(word.text).or_insert(word);
        }
        Dictionary { layer: layer.clone(), words }
    }

    pub(crate) fn get(&self, name: &Name) -> Option<&'static Word> {
        self.words.get(name.text()).copied()
    }
}

/// The flags that a group keeps when it is copied.
pub(super) const ORIGIN: u16 = INTRODUCED | HIDES | OPAQUE;

impl Walk {
    /// For a program: every name means what its text says.
    pub(super) fn tag_text(&mut self, term: &Term, dictionary: &Dictionary) -> Term {
        match (term.node(), term.name()) {
            (Some(node), _) if node.label.is_some() => term.clone(),
            (Some(_), _) => copy(term, |item| self.tag_text(item, dictionary)),
            (None, Some(name)) => {
                let word = match term.0 {
                    Repr::Word(word) if word.hides => Some(word),
                    _ => dictionary.get(&name),
                };
                let free = word.map_or(Repr::Name(name.counted()), Repr::Word);
                self.occurrence(Key::Text(name.clone()), name, Term(free))
            }
            (None, None) => term.clone(),
        }
    }

    /// For a term from Rust code, whose parts from the machine are closed and stay as they are.
    pub(super) fn tag_unchecked(&mut self, term: &Term, dictionary: &Dictionary) -> Term {
        match &term.0 {
            Repr::Group(node) if node.is(RAW) => {
                copy(term, |it| self.tag_unchecked(it, dictionary))
            }
            Repr::Group(_) | Repr::Boxed(_) => term.clone(),
            Repr::Word(word) => self.occurrence(Key::Free, Name::Fixed(&word.text), term.clone()),
            _ => self.tag_text(term, dictionary),
        }
    }

    /// For a term that is already resolved. Only bound variables are tagged, unless `all` is set.
    pub(super) fn tag_variables(&mut self, term: &Term, all: bool) -> Term {
        match (&term.0, term.name()) {
            (Repr::Group(node), _) if all && !node.is(OPAQUE) || !all && node.newest.get() != 0 => {
                copy(term, |item| self.tag_variables(item, all))
            }
            (Repr::Var(variable), _) => {
                self.occurrence(Key::Id(variable.id), variable.name.clone(), term.clone())
            }
            (_, Some(name)) if all => self.occurrence(Key::Free, name, term.clone()),
            _ => term.clone(),
        }
    }

    fn occurrence(&mut self, key: Key, name: Name, original: Term) -> Term {
        let word = original.word().filter(|word| word.sort != Sort::Primitive);
        let index = self.uses.len();
        self.uses.push(Use::new(index, key, name.clone(), original));
        Boxed::Occurrence(Occurrence { index, name, word }).into()
    }

    /// The copy of `tagged` in which `replace` has chosen a term for each occurrence.
    pub(super) fn untag(&self, tagged: &Term, replace: &impl Fn(usize) -> Term) -> Term {
        if let Some(Boxed::Occurrence(occurrence)) = tagged.boxed() {
            return replace(occurrence.index);
        }
        if !tagged.is(UNCHECKED) {
            return tagged.clone();
        }
        let own = tagged.summary().0 & ORIGIN;
        let Ok(term) = tagged.try_map(own, |item| Ok::<_, Infallible>(self.untag(item, replace)));
        self.layer.core.classify(term)
    }
}

fn copy(group: &Term, mut tag: impl FnMut(&Term) -> Term) -> Term {
    let own = group.summary().0 & ORIGIN | UNCHECKED;
    let Ok(term) = group.try_map(own, |item| Ok::<_, Infallible>(tag(item)));
    term
}

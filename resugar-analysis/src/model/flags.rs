//! What the machine must be told about a node that a template makes: whether it hides a step, and
//! whether it could be a value.

use crate::model::kind::Kind;
use crate::model::language::{Form, Language, Sort};
use crate::model::tree::Tree;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Shown,
    Hidden,
    /// A sugar that an `#[opaque]` clause hides, with all that it expands to.
    Muted,
    /// A function, which prints as a name.
    Opaque,
}

impl Visibility {
    pub fn hides(self) -> bool {
        matches!(self, Visibility::Hidden | Visibility::Muted)
    }
}

impl Language {
    /// For an expression that an expansion introduces.
    pub fn visibility(&self, term: &Tree, is_applied: bool) -> Visibility {
        let could_be = |shape: &Tree| !self.fit(shape, term).is_no();
        let is_sugar =
            self.clauses_for(term).iter().any(|&index| could_be(&self.clauses[index].shape));
        let form = self
            .forms
            .iter()
            .find(|Form { shape, .. }| self.is_for(shape, term) && could_be(shape));
        let word = term.head().map(|word| &self.words[word.tag]);
        let is_hidden = match form {
            Some(form) if !is_sugar || self.form_tag(term).is_some() => {
                if word.is_some_and(|word| word.sort == Sort::Function) && !is_applied {
                    return Visibility::Opaque;
                }
                !form.shown
            }
            _ if is_sugar && self.muted.contains(&term.site()) => return Visibility::Muted,
            _ => word.is_some_and(|word| word.hidden),
        };
        if is_hidden { Visibility::Hidden } else { Visibility::Shown }
    }

    /// Whether a group could be a value, now or after steps inside it.
    pub fn may_be_value(&self, term: &Tree) -> bool {
        let heads_agree = |pattern: &Tree| match (pattern.children().next(), term.children().next())
        {
            (Some(wanted @ Tree::Word(_)), Some(head))
                if head.repeat().is_none() && self.is_of_kind(head, Kind::VALUE).is_yes() =>
            {
                !self.fit(wanted, head).is_no()
            }
            _ => true,
        };
        let mut patterns = self
            .values
            .iter()
            .map(|value| &value.pattern)
            .filter(|pattern| pattern.group().is_some());
        patterns.any(|pattern| self.is_for(pattern, term) && heads_agree(pattern))
    }
}

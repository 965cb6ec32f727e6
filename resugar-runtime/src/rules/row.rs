//! The derived rules of a sugar, as `Language::rules` lists them.

use super::loaded::interned;
use crate::Notation;
use std::borrow::Cow;
use std::fmt;

/// One derived fact about a sugar. It displays in the paper's notation, or with the language's own printer.
///
/// ```
/// use resugar::{Language, Paper};
///
/// let first = Paper::rules().into_iter().find(|rule| rule.sugar() == "And").unwrap();
/// assert_eq!(first.to_string(), "(And C t2)");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    sugar: &'static str,
    is_hidden: bool,
    kind: RuleKind,
    text: &'static str,
}

/// What a [`Rule`] states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RuleKind {
    /// Where the sugar takes a step without expanding, as in `(And C t2)`.
    Context,
    /// When it expands, and to what.
    Reduction,
    /// The roles of its arguments.
    Scope,
    /// A typing rule, in a language that has the judgment `type`.
    Typing,
}

impl Rule {
    #[doc(hidden)]
    pub const fn new(
        sugar: &'static str,
        is_hidden: bool,
        kind: RuleKind,
        text: &'static str,
    ) -> Rule {
        Rule { sugar, is_hidden, kind, text }
    }

    /// The same rule in the language's own syntax, if it has one.
    pub(crate) fn restated(self, notation: &Notation) -> Rule {
        match notation.restate(self.text) {
            Cow::Borrowed(_) => self,
            Cow::Owned(text) => Rule { text: interned(&text), ..self },
        }
    }

    /// The sugar's name.
    pub fn sugar(&self) -> &'static str {
        self.sugar
    }

    /// Whether the sugar is a `#[hidden]` helper.
    pub fn is_hidden(&self) -> bool {
        self.is_hidden
    }

    /// What the rule states.
    pub fn kind(&self) -> RuleKind {
        self.kind
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text)
    }
}

impl fmt::Display for RuleKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            RuleKind::Context => "context",
            RuleKind::Reduction => "reduce",
            RuleKind::Scope => "scope",
            RuleKind::Typing => "type",
        })
    }
}

//! The trait that `sugar!` and `language!` implement, and the rules that it lists.

use crate::generated::Compiled;
use crate::{Limits, Program, ReadError, Term};
use std::fmt;

/// A core language and the sugars over it. Only `sugar!` and `language!` implement it.
pub trait Language: Compiled {
    /// Reads and checks a program of one or more top-level forms.
    ///
    /// # Errors
    /// If the text is no S-expression, or a form or sugar fits none of its shapes.
    fn parse(source: &str) -> Result<Program, ReadError> {
        Self::parse_with(source, Limits::default())
    }

    /// Like [`parse`](Self::parse), with other limits for reading and running.
    ///
    /// # Errors
    /// As for `parse`.
    fn parse_with(source: &str, limits: Limits) -> Result<Program, ReadError> {
        let forms = crate::reader::read(source, Some(Self::LAYER), limits.depth)?;
        Program::new(Self::LAYER, &forms, limits)
            .map_err(|(error, at)| error.located(source, Some(Self::LAYER), &at))
    }

    /// Checks a term, such as one from `term!` or from a step, as a program. A step's term brings no
    /// store with it, so keep the [`Trace`](crate::Trace) to go on with a program that has effects.
    ///
    /// # Errors
    /// If a form or sugar fits none of its shapes.
    fn program(term: &Term) -> Result<Program, ReadError> {
        Program::new(Self::LAYER, std::slice::from_ref(term), Limits::default()).map_err(|e| e.0)
    }

    /// What was derived for each sugar, those of the extended languages first.
    /// A sugar's contexts and reductions are tried in this order.
    #[must_use]
    fn rules() -> Vec<Rule> {
        let layers: Vec<_> = Self::LAYER.layers().collect();
        layers.iter().rev().flat_map(|layer| layer.rules).copied().collect()
    }
}

impl<L: Compiled> Language for L {}

/// One derived fact about a sugar. It displays in the paper's notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    sugar: &'static str,
    kind: RuleKind,
    text: &'static str,
}

/// What a [`Rule`] states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleKind {
    /// Where the sugar takes a step without expanding, as in `(And C t2)`.
    Context,
    /// When it expands, and to what.
    Reduction,
    /// The roles of its arguments.
    Scope,
}

impl Rule {
    #[doc(hidden)]
    pub const fn new(sugar: &'static str, kind: RuleKind, text: &'static str) -> Rule {
        Rule { sugar, kind, text }
    }

    /// The sugar's name.
    pub fn sugar(&self) -> &'static str {
        self.sugar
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
        })
    }
}

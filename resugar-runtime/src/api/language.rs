//! The trait that `sugar!` and `language!` implement.

use super::reading;
use crate::rules::{Compiled, Rules};
use crate::{Limits, Program, ReadError, Rule, Term, reader, scope};
use std::io;
use std::ops::Range;
use std::path::Path;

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
        Self::parse_with_files(source, limits, &mut reading::no_files)
    }

    /// Like [`parse_with`](Self::parse_with), for a program that may load other files, as Scheme's do.
    /// `files` is asked for the text of each, by a path that is absolute or relative to the program's folder.
    ///
    /// # Errors
    /// As for `parse`, and if `files` fails.
    fn parse_with_files(
        source: &str,
        limits: Limits,
        files: &mut dyn FnMut(&Path) -> io::Result<String>,
    ) -> Result<Program, ReadError> {
        reading::read(&Rules::new(Self::LAYER), source, limits, files)
    }

    /// Checks a term, such as one from `term!` or from a step, as a program. A step's term brings no
    /// store with it, so keep the [`Trace`](crate::Trace) to go on with a program that has effects.
    ///
    /// # Errors
    /// If a form or sugar fits none of its shapes.
    fn program(term: &Term) -> Result<Program, ReadError> {
        Program::new(&Rules::new(Self::LAYER), std::slice::from_ref(term), Limits::default())
            .map_err(|e| e.0)
    }

    /// The derivations of the judgment `name` for these inputs, in the order of its notation.
    /// There are none if it does not hold. An environment is `((x T) ...)`, the newest entry first.
    #[must_use]
    fn judge(name: &str, inputs: &[Term]) -> crate::Derivations {
        crate::Derivations::new(Rules::new(Self::LAYER), name, inputs)
    }

    /// The reductions of each sugar, with as few core forms as a pattern allows.
    #[must_use]
    fn stand_alone_rules() -> Vec<crate::StandAlone> {
        Rules::new(Self::LAYER).stand_alone()
    }

    /// A LaTeX document of the grammar, the rules and all that was derived from them.
    #[must_use]
    fn latex() -> String {
        Rules::new(Self::LAYER).latex()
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

impl ReadError {
    /// The span of the first use of `name` in `source` that nothing binds.
    #[doc(hidden)]
    pub fn span_of_unbound<L: Language>(source: &str, name: &str) -> Option<Range<usize>> {
        let rules = Rules::new(L::LAYER);
        let forms = reader::read(source, &rules.notation, usize::MAX).ok()?;
        reader::span_of_path(
            source,
            &rules.notation,
            &scope::path_of_unbound(&forms, &rules, name)?,
        )
    }
}

//! The trait that `sugar!` and `language!` implement.

use crate::rules::Compiled;
use crate::{Limits, LoadError, Program, ReadError, Rule, RuleSet, Term};
use std::io;
use std::path::Path;

/// A core language and the sugars over it. Only `sugar!` and `language!` implement it.
///
/// ```
/// use resugar::Language;
///
/// resugar::sugar! {
///     struct Squares;
///     (Square t) => (let (x t) (* x x));
/// }
///
/// assert_eq!(Squares::parse("(Square (+ 1 2))")?.run()?.as_int(), Some(9));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
        RuleSet::of::<Self>().parse_with(source, limits)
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
        RuleSet::of::<Self>().parse_with_files(source, limits, files)
    }

    /// Checks a term, such as one from `term!` or from a step, as a program. A step's term brings no
    /// store with it, so keep the [`Trace`](crate::Trace) to go on with a program that has effects.
    ///
    /// # Errors
    /// If a form or sugar fits none of its shapes.
    fn program(term: &Term) -> Result<Program, ReadError> {
        RuleSet::of::<Self>().program(term)
    }

    /// The derivations of the judgment `name` for these inputs, in the order of its notation.
    /// There are none if it does not hold. An environment is `((x T) ...)`, the newest entry first.
    #[must_use]
    fn judge(name: &str, inputs: &[Term]) -> crate::Derivations {
        RuleSet::of::<Self>().judge(name, inputs)
    }

    /// The reductions of each sugar, with as few core forms as a pattern allows.
    #[must_use]
    fn stand_alone_rules() -> Vec<crate::StandAlone> {
        RuleSet::of::<Self>().stand_alone_rules()
    }

    /// A LaTeX document of the grammar, the rules and all that was derived from them.
    #[must_use]
    fn latex() -> String {
        RuleSet::of::<Self>().latex()
    }

    /// What was derived for each sugar, those of the extended languages first.
    /// A sugar's contexts and reductions are tried in this order.
    #[must_use]
    fn rules() -> Vec<Rule> {
        RuleSet::of::<Self>().rules()
    }

    /// This language with the sugars of `text`. See [`RuleSet::load`].
    ///
    /// # Errors
    /// With each fault that `sugar!` would report.
    fn load(text: &str) -> Result<RuleSet, LoadError> {
        RuleSet::of::<Self>().load(text)
    }
}

impl<L: Compiled> Language for L {}

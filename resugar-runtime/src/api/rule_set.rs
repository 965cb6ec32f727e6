//! A language as a value, to which sugars can be added at run time.

use super::reading;
use crate::rules::Rules;
use crate::{
    Derivations, Language, Limits, Notation, Program, ReadError, Rule, StandAlone, Term, reader,
    scope,
};
use resugar_analysis::model::errors::Diagnostic;
use resugar_analysis::s1_syntax::text;
use std::ops::Range;
use std::path::Path;
use std::{fmt, io};

/// The analysis recurs as deep as rules may nest, in frames that are large without optimization.
const STACK: usize = 32 << 20;

/// A [`Language`], and any sugars that were loaded on top of it. It has that trait's functions as methods.
/// Cloning takes constant time.
///
/// ```
/// use resugar::{Lambda, RuleSet};
///
/// let rules = RuleSet::of::<Lambda>().load("(Twice t) => (+ t t)")?;
/// assert_eq!(rules.parse("(Twice 21)")?.run()?.as_int(), Some(42));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct RuleSet {
    pub(crate) rules: Rules,
    warnings: std::rc::Rc<[ReadError]>,
}

/// All that is wrong with a text of rules. `Display` gives each fault with its line and column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadError(Vec<ReadError>);

impl RuleSet {
    /// The rules of a compiled language.
    #[must_use]
    pub fn of<L: Language + ?Sized>() -> RuleSet {
        RuleSet { rules: Rules::new(L::LAYER), warnings: [].into() }
    }

    /// These rules and the sugars of `text`, which is written as the body of `sugar!`, without Rust code.
    /// They are checked as the macro checks them, and trace as they would if compiled.
    ///
    /// # Errors
    /// With each fault that the macro would report.
    pub fn load(&self, text: &str) -> Result<RuleSet, LoadError> {
        stacker::maybe_grow(STACK / 2, STACK, || {
            let (language, mut errors) = self.rules.analysis();
            let (items, spans) = text::read(text, &mut errors);
            let rules = self.rules.with_sugars(language, &items, &mut errors);
            let placed = |Diagnostic { site, fault, help }: &Diagnostic| {
                let error = help.iter().fold(ReadError::new(fault), ReadError::with_help);
                spans.get(site).into_iter().fold(error, |error, span| error.at(text, span.clone()))
            };
            match rules {
                Some(rules) => {
                    Ok(RuleSet { rules, warnings: errors.warnings.iter().map(placed).collect() })
                }
                None => Err(LoadError(errors.errors.iter().map(placed).collect())),
            }
        })
    }

    /// What the macro would warn of in the text that was loaded last.
    pub fn warnings(&self) -> &[ReadError] {
        &self.warnings
    }

    /// See [`Language::parse`].
    ///
    /// # Errors
    /// If the text is no S-expression, or a form or sugar fits none of its shapes.
    pub fn parse(&self, source: &str) -> Result<Program, ReadError> {
        self.parse_with(source, Limits::default())
    }

    /// See [`Language::parse_with`].
    ///
    /// # Errors
    /// As for `parse`.
    pub fn parse_with(&self, source: &str, limits: Limits) -> Result<Program, ReadError> {
        self.parse_with_files(source, limits, &mut reading::no_files)
    }

    /// See [`Language::parse_with_files`].
    ///
    /// # Errors
    /// As for `parse`, and if `files` fails.
    pub fn parse_with_files(
        &self,
        source: &str,
        limits: Limits,
        files: &mut dyn FnMut(&Path) -> io::Result<String>,
    ) -> Result<Program, ReadError> {
        reading::read(&self.rules, source, limits, files)
    }

    /// See [`Language::program`].
    ///
    /// # Errors
    /// If a form or sugar fits none of its shapes.
    pub fn program(&self, term: &Term) -> Result<Program, ReadError> {
        Program::new(&self.rules, std::slice::from_ref(term), Limits::default()).map_err(|it| it.0)
    }

    /// See [`Language::judge`].
    #[must_use]
    pub fn judge(&self, name: &str, inputs: &[Term]) -> Derivations {
        Derivations::new(self.rules.clone(), name, inputs)
    }

    /// See [`Language::stand_alone_rules`].
    #[must_use]
    pub fn stand_alone_rules(&self) -> Vec<StandAlone> {
        self.rules.stand_alone()
    }

    /// See [`Language::latex`].
    #[must_use]
    pub fn latex(&self) -> String {
        self.rules.latex()
    }

    /// See [`Language::rules`].
    #[must_use]
    pub fn rules(&self) -> Vec<Rule> {
        let compiled = self.rules.compiled.layers().map(|layer| layer.rules.to_vec());
        let layers: Vec<_> =
            self.rules.loaded_layers().map(|loaded| loaded.rules()).chain(compiled).collect();
        layers.into_iter().rev().flatten().map(|rule| rule.restated(self.notation())).collect()
    }

    /// How the language reads and writes its terms.
    pub fn notation(&self) -> &Notation {
        &self.rules.notation
    }

    /// The span of the first use of `name` in `source` that nothing binds.
    #[doc(hidden)]
    pub fn span_of_unbound(&self, source: &str, name: &str) -> Option<Range<usize>> {
        let notation = &self.rules.notation;
        let forms = reader::read(source, notation, usize::MAX).ok()?;
        reader::span_of_path(source, notation, &scope::path_of_unbound(&forms, &self.rules, name)?)
    }
}

impl fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RuleSet").finish_non_exhaustive()
    }
}

impl LoadError {
    /// The faults, in the order found. One without a help points at the other party to the one before it.
    pub fn faults(&self) -> &[ReadError] {
        &self.0
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(ReadError::to_string)).join("\n"))
    }
}

impl std::error::Error for LoadError {}

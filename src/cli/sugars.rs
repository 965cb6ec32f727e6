//! Loads sugars from a file or from the prompt, and prints their warnings.

use super::{Failure, Invocation, Source, report};
use crate::{Limits, RuleSet};

/// A faulty file is left in `source`, for the report.
pub(super) fn load_files(invocation: &mut Invocation, source: &mut Source) -> Result<(), Failure> {
    for path in std::mem::take(&mut invocation.sugars) {
        *source = Source::open(&path, Limits::default())?;
        invocation.lang = load(&invocation.lang, source, 0)?;
    }
    *source = Source::default();
    Ok(())
}

/// The warnings about the text before `start` have been printed already.
pub(super) fn load(lang: &RuleSet, source: &Source, start: usize) -> Result<RuleSet, Failure> {
    let lang = lang.load(&source.text).map_err(Failure::Rules)?;
    let warnings =
        lang.warnings().iter().filter(|it| it.span().is_none_or(|span| span.start >= start));
    warnings.for_each(|warning| report::of_rule(warning, true, source));
    Ok(lang)
}

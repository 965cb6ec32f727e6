//! What is derived from a language's rules only when someone asks for it.

use crate::rules::Rules;
use resugar_analysis::{Whole, s7_table};
use std::fmt;

/// A reduction of a sugar that skips the hidden steps of its expansion, such as `(And #t t2) → t2`.
/// Like a match arm, it leaves out the terms of the sugar's earlier ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StandAlone {
    /// The sugar's name.
    pub sugar: String,
    /// Whether that is a `#[hidden]` one.
    pub is_helper: bool,
    /// The left side.
    pub pattern: String,
    /// The right side, unless the term is stuck.
    pub result: Option<String>,
    /// The core forms that remain in it, since their next step depends on more than a pattern can say.
    pub remaining: Vec<String>,
}

impl fmt::Display for StandAlone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.result {
            Some(result) => write!(f, "{} → {result}", self.pattern),
            None => write!(f, "{} is stuck", self.pattern),
        }
    }
}

impl Rules {
    pub(crate) fn whole(&self) -> Whole {
        let mut whole = resugar_analysis::whole(self.compiled.carried);
        for loaded in Vec::from_iter(self.loaded_layers()).into_iter().rev() {
            whole.rows.extend(s7_table::table(&loaded.language, &loaded.derived));
            whole.derived.extend(loaded.derived.clone());
            whole.language = loaded.language.clone();
        }
        whole
    }

    pub(crate) fn latex(&self) -> String {
        let Whole { language, cores, rows, .. } = self.whole();
        s7_table::latex(&language, &cores, &rows)
    }

    pub(crate) fn stand_alone(&self) -> Vec<StandAlone> {
        let (Whole { language, derived, .. }, mut all) = (self.whole(), Vec::new());
        for (&index, contexts) in &derived {
            let clause = &language.clauses[index];
            let word = &language.words[clause.tag];
            all.extend(s7_table::stand_alone(&language, clause, contexts).into_iter().map(
                |rule| StandAlone {
                    sugar: word.text.to_string(),
                    is_helper: word.hidden,
                    pattern: self.notation.restate(&rule.pattern).into(),
                    result: rule.result.map(|text| self.notation.restate(&text).into()),
                    remaining: rule.remaining.iter().map(ToString::to_string).collect(),
                },
            ));
        }
        all
    }
}

//! Why a judgment does not hold, in terms of what the program's author wrote.

use super::search::Question;
use super::spots::Spot;
use super::{Purpose, Search};
use crate::TypeError;
use crate::term::{Quoting, Sort, Term};
use std::rc::Rc;

pub(super) struct Failure {
    /// The term at fault, unless a template made it.
    at: Option<Spot>,
    /// The form or sugar whose rule failed.
    pub(super) within: Option<Spot>,
    cause: Cause,
}

pub(super) enum Cause {
    NoRule,
    /// A template has made this use of a sugar, and it fits no clause.
    Misshapen(&'static str),
    /// An output is not what its pattern asks for. It is a type if it is that of the term at fault.
    Mismatch {
        expected: String,
        found: String,
        is_type: bool,
    },
    /// Without a table, the key is the subject, and so a variable.
    Missing {
        key: String,
        table: Option<String>,
    },
    /// A premise that has no term of its own, as it reads.
    Unmet(String),
    Message(String),
}

impl Search {
    pub(super) fn failure(
        &self,
        at: Option<Spot>,
        cause: impl FnOnce(&Search) -> Cause,
    ) -> Option<Rc<Failure>> {
        (self.purpose == Purpose::Explain)
            .then(|| Rc::new(Failure { at, within: self.within, cause: cause(self) }))
    }

    pub(super) fn mismatch(&self, expected: &Term, found: &Term, is_type: bool) -> Cause {
        let both = self.unknowns.named(&Term::group([expected.clone(), found.clone()]));
        let [expected, found] =
            [0, 1].map(|index| both.at(&[index]).map(Term::brief).unwrap_or_default());
        Cause::Mismatch { expected, found, is_type }
    }

    /// The error, and the path of the term to mark.
    pub(super) fn error(&self, failure: &Failure, question: Question) -> (TypeError, Vec<usize>) {
        let judgment = self.judgments[question.judgment].name;
        let spot = failure.at.or(failure.within);
        let (term, owner) =
            (spot.map(|it| self.spots.term(it)), failure.within.map(|it| self.spots.term(it)));
        let is_part = failure.at.is_some() && failure.at != failure.within;
        // In a program's text no name is a word yet.
        let name = |term: &Term| {
            let text = term.items().next().unwrap_or(term).as_symbol()?;
            let is_word = term.head().or(term.word()).is_some()
                || self.layer.all_words().any(|word| word.text == text);
            is_word.then(|| text.to_owned())
        };
        let owner = match owner.and_then(name) {
            Some(name) => format!("`{name}`"),
            None if owner.is_some_and(Term::is_group) => "the application".into(),
            None => format!("the judgment `{judgment}`"),
        };
        let shown = term.map_or_else(|| self.statement(question), shortened);
        let mut error = TypeError::new(match &failure.cause {
            Cause::Mismatch { expected, found, is_type: true } if is_part => {
                format!("{owner} expects {expected} here, but {shown} has type {found}")
            }
            Cause::Mismatch { expected, found, .. } => {
                format!("{owner} expects {expected}, but finds {found}")
            }
            Cause::Missing { key, table: None } => format!("`{key}` is not bound"),
            Cause::Missing { key, table: Some(table) } => {
                format!("{owner} needs `{key}`, which is not in {table}")
            }
            Cause::Unmet(premise) => format!("{owner} needs {premise}"),
            Cause::Misshapen(sugar) => {
                format!("{shown} runs out: no clause of `{sugar}` fits what is left of it")
            }
            Cause::Message(message) => message.clone(),
            Cause::NoRule if failure.at.is_some() || term.is_none() => {
                format!("no rule of `{judgment}` applies to {shown}")
            }
            Cause::NoRule => format!("no rule of `{judgment}` applies to what {owner} stands for"),
        });
        if let Cause::Mismatch { expected, found, .. } = &failure.cause {
            (error.expected, error.found) = (Some(expected.clone()), Some(found.clone()));
        }
        let mut around = failure.within.into_iter().flat_map(|spot| self.spots.around(spot));
        let is_sugar = |name: &String| {
            self.layer.all_words().any(|word| word.text == name && word.sort == Sort::Sugar)
        };
        error.sugar = around.find_map(|term| name(term).filter(is_sugar));
        (error, spot.map(|spot| self.spots.path(spot)).unwrap_or_default())
    }
}

/// A term in a sentence. The line that is quoted after it has the rest.
fn shortened(term: &Term) -> String {
    match (term.brief(), term.at(&[0]).and_then(Term::as_symbol)) {
        (text, _) if text.chars().count() <= 40 => text,
        (_, Some(head)) if Quoting::printer().is_none() => format!("({head} …)"),
        _ => "this term".into(),
    }
}

//! The ways in which a run or a command fails, what there is to say of each, and its exit status.

use crate::{Halt, LoadError, Place, ReadError, RuleSet, Trace};
use std::ops::Range;
use std::{fmt, io};

pub(crate) enum Failure {
    /// There is no program to read, or the arguments ask for something that does not exist.
    Usage(String),
    Unreadable(ReadError),
    Rules(LoadError),
    Halt(Halt),
    /// `test` has found a counterexample.
    Refuted(String),
    /// The limit on output, in MiB, was passed.
    OutputLimit(usize),
    /// A limit, with the place where the run was and those around it.
    Placed(Box<Failure>, Vec<Place>),
}

impl Failure {
    /// A limit tells where `trace` was, which is likely to be the loop that does not end.
    pub fn at(self, trace: &Trace) -> Failure {
        if self.flag().is_some() { Failure::Placed(Box::new(self), trace.places()) } else { self }
    }

    /// Whether the reader of our output has seen enough, which is no error.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Failure::Halt(Halt::Output(e)) if e.kind() == io::ErrorKind::BrokenPipe)
    }

    /// The flag that raises the limit, if this is one.
    pub fn flag(&self) -> Option<&'static str> {
        match self {
            Failure::Halt(Halt::Limit(limit)) => Some(limit.flag()),
            Failure::OutputLimit(_) => Some("--max-output"),
            Failure::Unreadable(error) => error.limit().map(crate::Limit::flag),
            Failure::Placed(limit, _) => limit.flag(),
            _ => None,
        }
    }

    /// Where the run ended, and the calls and sugars around that.
    pub fn places(&self) -> (Option<&Place>, &[Place]) {
        match self {
            Failure::Halt(Halt::Stuck(stuck)) => (stuck.place.as_ref(), &stuck.around),
            Failure::Placed(_, places) => (places.first(), places.get(1..).unwrap_or_default()),
            Failure::Halt(Halt::IllTyped(error)) => (error.place.as_ref(), &[]),
            _ => (None, &[]),
        }
    }

    /// The bytes of the program's own text that are at fault, where no place tells them.
    pub fn span(&self, lang: &RuleSet, source: &str) -> Option<Range<usize>> {
        match self {
            Failure::Unreadable(error) => error.span(),
            Failure::Halt(Halt::Stuck(stuck)) => {
                // A name that is a function's whole body has lost its place.
                let is_lost =
                    |name: &&str| stuck.place.as_ref().is_none_or(|it| it.text() != *name);
                lang.span_of_unbound(source, stuck.unbound.as_deref().filter(is_lost)?)
            }
            _ => None,
        }
    }

    /// What there is to say after the cause, each with its label.
    pub fn remarks(&self) -> Vec<(&'static str, String)> {
        let mut remarks = Vec::new();
        let mut say = |label, text: Option<String>| remarks.extend(text.map(|text| (label, text)));
        match self {
            Failure::Unreadable(error) => say("help", error.help().map(str::to_owned)),
            Failure::Halt(Halt::IllTyped(error)) => {
                let sugar = error.sugar.as_ref().map(|sugar| format!("`{sugar}`"));
                say("within", sugar.filter(|sugar| !error.message.contains(sugar)));
            }
            Failure::Halt(Halt::Stuck(stuck)) => {
                // A failed check, and the count of those, have none.
                let is_check = stuck.last_shown.is_none()
                    && (stuck.redex == "()" || !stuck.failures.is_empty());
                say("redex", (!is_check).then(|| stuck.redex.clone()));
                say("last shown", stuck.last_shown.clone());
                say("help", stuck.suggestion.as_ref().map(|it| format!("did you mean `{it}`?")));
            }
            _ => {}
        }
        remarks
    }

    pub fn status(&self) -> u8 {
        match self {
            _ if self.is_closed_pipe() => 0,
            _ if self.flag().is_some() => 3,
            Failure::Halt(Halt::Stuck(_) | Halt::IllTyped(_)) | Failure::Refuted(_) => 1,
            Failure::Halt(Halt::Interrupted) => 130,
            _ => 2,
        }
    }
}

/// The cause alone, on one line.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Usage(message) | Failure::Refuted(message) => f.write_str(message),
            Failure::Unreadable(error) => f.write_str(error.message()),
            Failure::Halt(Halt::Stuck(stuck)) => f.write_str(&stuck.reason),
            Failure::Halt(Halt::IllTyped(error)) => f.write_str(&error.message),
            Failure::Rules(error) => error.fmt(f),
            Failure::Halt(halt) => halt.fmt(f),
            Failure::Placed(limit, _) => limit.fmt(f),
            Failure::OutputLimit(most) => write!(f, "the output limit of {most} MiB was reached"),
        }
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        Failure::Halt(halt)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Halt::Output(error).into()
    }
}

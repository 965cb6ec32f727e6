//! The ways in which a run ends without a value.

use crate::{Limit, Place, Term, TypeError};
use resugar_analysis::model::spelling::nearest;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{fmt, io};

/// Why a run, a trace or a desugaring ended without a result.
///
/// ```
/// use resugar::{Halt, Language, Paper};
///
/// let Err(Halt::Stuck(stuck)) = Paper::parse("(* 2 (+ 1 #t))")?.run() else { unreachable!() };
/// assert_eq!(stuck.redex, "(+ 1 #t)");
/// assert_eq!(stuck.place.unwrap().line_column(), (1, 6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Halt {
    /// No rule applies, or a rule reported an error.
    Stuck(Box<Stuck>),
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit(Limit),
    /// The program's output could not be written.
    Output(io::Error),
    /// The function given to [`Trace::watch`](crate::Trace::watch) asked to stop.
    Interrupted,
    /// The stepper of a black-box core is [broken](Fault::broken), for this reason.
    Stepper(String),
    /// The program has no type, or a judgment cannot be asked like this.
    IllTyped(Box<TypeError>),
}

/// A report on a term that is no value and has no next step.
///
/// It holds its terms as [brief](Term::brief) text, so that an error can leave its thread.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stuck {
    /// What went wrong.
    pub reason: String,
    /// The subterm that has no step.
    pub redex: String,
    /// The last term of the surface trace. A desugaring has none.
    pub last_shown: Option<String>,
    /// The unbound name, if that is the cause.
    pub unbound: Option<String>,
    /// The known name nearest to the unbound one.
    pub suggestion: Option<String>,
    /// The first 50 checks that [failed on the way](crate::Effects::fail_later), each with a reason and a place.
    pub failures: Vec<Stuck>,
    /// Where the redex is written, or the term that it came from. A program made of terms has none.
    pub place: Option<Place>,
    /// The calls and sugars around it, innermost first: a few, and the outermost.
    /// Of several calls in tail position, only the first is known.
    pub around: Vec<Place>,
    /// Whether a rule says that this is an error, rather than there being none for it.
    pub(crate) is_foreseen: bool,
}

impl Stuck {
    pub(crate) fn new(reason: String, redex: &Term) -> Box<Stuck> {
        let (redex, last_shown, around) = (redex.brief(), None, Vec::new());
        Box::new(Stuck {
            reason,
            redex,
            last_shown,
            unbound: None,
            suggestion: None,
            failures: Vec::new(),
            place: None,
            is_foreseen: false,
            around,
        })
    }
}

impl fmt::Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Stuck { place, reason, .. } in &self.failures {
            place.iter().try_for_each(|place| write!(f, "{place}: "))?;
            writeln!(f, "{reason}")?;
        }
        write!(f, "{}", self.reason)?;
        if let Some(name) = &self.suggestion {
            write!(f, "; did you mean `{name}`?")?;
        }
        write!(f, "\n  redex:      {}", self.redex)?;
        match &self.last_shown {
            Some(term) => write!(f, "\n  last shown: {term}"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Halt::Stuck(stuck) => stuck.fmt(f),
            Halt::IllTyped(error) => error.fmt(f),
            Halt::Limit(limit) => limit.fmt(f),
            Halt::Output(error) => write!(f, "cannot write the output: {error}"),
            Halt::Interrupted => f.write_str("interrupted"),
            Halt::Stepper(reason) => write!(f, "the stepper failed: {reason}"),
        }
    }
}

impl std::error::Error for Halt {}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        Halt::Limit(limit)
    }
}

/// An error from the Rust code of a rule. It leaves the term stuck, or reports a limit.
///
/// A rule's code may return a `Fault`, or a `Result` whose error converts into one, as strings do.
///
/// ```
/// use resugar::{Fault, Language};
///
/// resugar::sugar! {
///     struct Shares;
///     (Share n:int) => { 60_i64.checked_div(n).ok_or_else(|| Fault::new("there is no one to share with")) };
/// }
///
/// assert!(Shares::parse("(Share 0)")?.run().unwrap_err().to_string().starts_with("there is no one"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Fault(pub(crate) Box<Cause>);

#[derive(Debug)]
pub(crate) enum Cause {
    Message(String),
    NoRule(String),
    Unbound(String),
    Limit(Limit),
    Broken(String),
}

impl Fault {
    /// A fault whose message becomes the reason of the stuck report.
    pub fn new(message: impl fmt::Display) -> Fault {
        Fault(Box::new(Cause::Message(message.to_string())))
    }

    /// For the stepper of a black-box core, when the fault is its own and not the term's, as when
    /// its process has died. It ends the run at once with [`Halt::Stepper`].
    pub fn broken(reason: impl fmt::Display) -> Fault {
        Fault(Box::new(Cause::Broken(reason.to_string())))
    }

    /// The fault for a name that nothing binds. Its report suggests the nearest known one.
    pub fn unbound(name: &str) -> Fault {
        Fault(Box::new(Cause::Unbound(name.to_owned())))
    }

    /// Whether the fault is the term's own, so that it will be found again.
    pub(crate) fn is_stuck(&self) -> bool {
        matches!(*self.0, Cause::Message(_) | Cause::NoRule(_) | Cause::Unbound(_))
    }

    /// What a stuck report would say.
    pub(crate) fn reason(&self) -> String {
        match &*self.0 {
            Cause::Message(message) | Cause::NoRule(message) | Cause::Broken(message) => {
                message.clone()
            }
            Cause::Unbound(name) => format!("`{name}` is not bound"),
            Cause::Limit(limit) => limit.to_string(),
        }
    }

    pub(crate) fn message(&self) -> Option<&str> {
        if let Cause::Message(message) | Cause::NoRule(message) = &*self.0 {
            Some(message)
        } else {
            None
        }
    }

    fn unforeseen(reason: String) -> Fault {
        Fault(Box::new(Cause::NoRule(reason)))
    }

    /// The fault for a redex that no rule fits.
    pub(crate) fn no_rule(redex: &Term) -> Fault {
        let head = redex.items().next().unwrap_or(redex);
        match (head.word(), head.name()) {
            (Some(word), _) => Fault::unforeseen(format!("no rule for `{}` applies", word.text)),
            (None, Some(name)) => Fault::unbound(name.text()),
            (None, None) => {
                Fault::unforeseen(format!("{} cannot be applied like this", head.brief()))
            }
        }
    }

    /// The report of this fault at `redex`. `known` are the names to suggest from.
    pub(crate) fn at<'a>(self, redex: &Term, known: impl Iterator<Item = &'a str>) -> Halt {
        match *self.0 {
            Cause::Limit(limit) => Halt::Limit(limit),
            Cause::Broken(reason) => Halt::Stepper(reason),
            Cause::NoRule(reason) => Halt::Stuck(Stuck::new(reason, redex)),
            Cause::Message(reason) => {
                Halt::Stuck(Box::new(Stuck { is_foreseen: true, ..*Stuck::new(reason, redex) }))
            }
            Cause::Unbound(name) => {
                let mut stuck = Stuck::new(format!("`{name}` is not bound"), redex);
                stuck.suggestion = nearest(&name, known).map(str::to_owned);
                stuck.unbound = Some(name);
                Halt::Stuck(stuck)
            }
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason())
    }
}

impl std::error::Error for Fault {}

impl From<String> for Fault {
    fn from(message: String) -> Fault {
        Fault::new(message)
    }
}

impl From<&str> for Fault {
    fn from(message: &str) -> Fault {
        Fault::new(message)
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault(Box::new(Cause::Limit(limit)))
    }
}

/// The message of a panic in a rule's Rust code, on its way from `theirs` to `catching`.
struct RulePanic(String);

/// Runs the Rust code of a rule.
#[inline(always)]
pub fn theirs<T>(code: impl FnOnce() -> T) -> T {
    #[cold]
    fn mark(payload: Box<dyn std::any::Any + Send>) -> ! {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        resume_unwind(if payload.is::<RulePanic>() {
            payload
        } else {
            Box::new(RulePanic(text.into()))
        })
    }
    match catch_unwind(AssertUnwindSafe(code)) {
        Ok(result) => result,
        Err(payload) => mark(payload),
    }
}

/// Turns a panic in a rule's Rust code, such as an overflow, into a fault. Any other goes on its way.
pub(crate) fn catching<T>(code: impl FnOnce() -> T) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(code)).map_err(|payload| match payload.downcast::<RulePanic>() {
        Ok(panic) => Fault::unforeseen(format!("the Rust code of a rule failed: {}", panic.0)),
        Err(other) => resume_unwind(other),
    })
}

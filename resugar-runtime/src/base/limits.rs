//! The bounds on reading and running, and the error for passing one.

use std::fmt;
use std::time::Duration;

/// Bounds that turn a runaway program into an error. Start from the default and set fields.
///
/// ```
/// use resugar::{Halt, Language, Limits, Paper};
///
/// let mut limits = Limits::default();
/// limits.steps = 100;
/// let endless = Paper::parse_with("((λ (x) (x x)) (λ (x) (x x)))", limits)?;
/// assert!(matches!(endless.run(), Err(Halt::Limit(_))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// Steps of the mixed sequence, or expansions when desugaring.
    pub steps: u64,
    /// Bytes of terms that a run may hold at once.
    pub memory: usize,
    /// Atoms and groups in a term that is shown. Shared parts count each time.
    pub size: usize,
    /// Nesting of brackets in a program, and of sugars that expand into sugars without a step.
    pub depth: usize,
    /// Bits in a number.
    pub bits: usize,
    /// Distinct states that the search for all outcomes keeps.
    pub states: usize,
    /// The processor's time spent computing, and a twentieth of that spent waiting. The default is none.
    pub time: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            steps: 100_000_000,
            memory: 768 << 20,
            size: 10_000_000,
            depth: 1_000_000,
            bits: 4_000_000,
            states: 1_000_000,
            time: None,
        }
    }
}

/// The limit that was passed, with its value. See [`Limits`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`].
    Steps(u64),
    /// [`Limits::memory`].
    Memory(usize),
    /// [`Limits::size`].
    Size(usize),
    /// [`Limits::depth`].
    Depth(usize),
    /// [`Limits::bits`].
    Bits(usize),
    /// [`Limits::states`].
    States(usize),
    /// [`Limits::time`].
    Time(Duration),
    /// The sugar that kept leading to more, and the limit that ended this.
    Expanding(&'static str, Box<Limit>),
}

impl Limit {
    /// The command line's flag for this limit.
    pub fn flag(&self) -> &'static str {
        match self {
            Limit::Steps(_) => "--max-steps",
            Limit::Memory(_) => "--max-memory",
            Limit::Size(_) => "--max-size",
            Limit::Depth(_) => "--max-depth",
            Limit::Bits(_) => "--max-bits",
            Limit::States(_) => "--max-states",
            Limit::Time(_) => "--max-seconds",
            Limit::Expanding(_, limit) => limit.flag(),
        }
    }

    pub(crate) fn while_expanding(self, sugar: &'static str) -> Limit {
        Limit::Expanding(sugar, Box::new(self))
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Steps(n) => write!(f, "the step limit of {n} was reached"),
            Limit::Memory(n) => write!(f, "the memory limit of {} MiB was reached", n >> 20),
            Limit::Size(n) => write!(f, "a term passed the size limit of {n} and cannot be shown"),
            Limit::Depth(n) => write!(f, "the depth limit of {n} was reached"),
            Limit::Bits(n) => write!(f, "a number passed the limit of {n} bits"),
            Limit::States(n) => write!(f, "the limit of {n} states was reached"),
            Limit::Time(time) => write!(f, "the time limit of {time:?} was reached"),
            Limit::Expanding(sugar, limit) => write!(f, "`{sugar}` keeps expanding: {limit}"),
        }
    }
}

impl std::error::Error for Limit {}

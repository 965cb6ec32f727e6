//! Terms as Rust data, and Rust data as terms.

#[cfg(feature = "serde")]
mod de;
mod plain;
mod portable;
#[cfg(feature = "serde")]
mod ser;
#[cfg(feature = "serde")]
mod text;

pub use portable::Portable;

use crate::term::Inside;
use crate::{Fault, Limit, Limits, Term};
use std::fmt;

/// Why a term does not convert into Rust data, or the data into a term. A rule's Rust code can return it.
///
/// ```
/// # use resugar::Term;
/// assert_eq!(u8::try_from(&Term::from(200)), Ok(200));
/// let error = u8::try_from(&Term::from(300)).unwrap_err();
/// assert_eq!(error.to_string(), "expected an integer from 0 to 255, but found 300");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataError(String);

impl DataError {
    fn expected(what: impl fmt::Display, found: &Term) -> DataError {
        DataError(format!("expected {what}, but found {}", found.brief()))
    }
}

impl fmt::Display for DataError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for DataError {}

impl From<DataError> for Fault {
    fn from(error: DataError) -> Fault {
        error.0.into()
    }
}

/// The term with each object replaced by what stands for it.
fn without_objects(term: &Term) -> Result<Term, DataError> {
    let most = Limits::default().size;
    let (term, is_whole) = term.unfolded(Inside::None, None, most);
    if is_whole { Ok(term) } else { Err(DataError(Limit::Size(most).to_string())) }
}

/// Refuses a term that is small only by sharing.
#[cfg(feature = "serde")]
fn check_size(term: &Term) -> Result<(), DataError> {
    let most = Limits::default().size;
    if term.summary().1 as usize <= most {
        Ok(())
    } else {
        Err(DataError(Limit::Size(most).to_string()))
    }
}

/// The names with a meaning of their own in serde's data. `docs/data.md` has the table.
#[cfg(feature = "serde")]
mod names {
    pub(super) const LIST: &str = "list";
    pub(super) const MAP: &str = "map";
    pub(super) const NONE: &str = "None";
    pub(super) const SOME: &str = "Some";
    pub(super) const GROUP: &str = "#group";
    pub(super) const SYMBOL: &str = "#symbol";
    pub(super) const NUMBER: &str = "#number";
    pub(super) const BOOL: &str = "#bool";
    pub(super) const STRING: &str = "#string";
    pub(super) const TERM: &str = "#term";
}

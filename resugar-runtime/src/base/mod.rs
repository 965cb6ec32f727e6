//! What every layer needs: the limits, the count of memory, places, and room on the stack.

mod limits;
pub(crate) mod meter;
mod place;
mod stopwatch;
mod type_error;

pub use limits::{Limit, Limits};
pub(crate) use place::File;
pub use place::Place;
pub use stopwatch::Stopwatch;
pub use type_error::TypeError;

/// Runs one level of a recursion over a term, on a new stack segment if this one is nearly full.
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

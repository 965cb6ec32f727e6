//! What every layer needs: the limits, the count of memory, and room on the stack.

mod limits;
pub(crate) mod meter;

pub use limits::{Limit, Limits};

/// Runs one level of a recursion over a term, on a new stack segment if this one is nearly full.
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

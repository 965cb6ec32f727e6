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
    if has_room() {
        return level();
    }
    // All that deals with the new segment is compiled once, and not for each recursion.
    let (mut level, mut result) = (Some(level), None);
    grow(&mut || result = Some(level.take().expect("it is called once")()));
    result.expect("it has been called")
}

#[inline]
fn has_room() -> bool {
    stacker::remaining_stack().is_some_and(|room| room >= 128 << 10)
}

#[cold]
fn grow(level: &mut dyn FnMut()) {
    stacker::grow(4 << 20, level);
}

//! Counts the bytes that this thread's terms hold, for the memory limit.

use std::cell::Cell;

thread_local! {
    static LIVE: Cell<usize> = const { Cell::new(0) };
}

#[inline]
pub(crate) fn live() -> usize {
    LIVE.get()
}

#[inline]
pub(crate) fn charge(bytes: usize) {
    LIVE.set(LIVE.get() + bytes);
}

#[inline]
pub(crate) fn refund(bytes: usize) {
    LIVE.set(LIVE.get() - bytes);
}

/// Bytes that count as live until this is dropped.
#[derive(Debug)]
pub(crate) struct Charge(usize);

impl Charge {
    pub(crate) fn new(bytes: usize) -> Self {
        charge(bytes);
        Charge(bytes)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        refund(self.0);
    }
}

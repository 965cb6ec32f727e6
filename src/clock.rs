//! The time of day, for programs that ask for it.

use std::cell::RefCell;
use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

/// The clock of a browser, where the standard library has none.
pub(crate) static HOST: OnceLock<fn() -> Duration> = OnceLock::new();

/// The most readings that are kept for a replay.
const MOST_READINGS: usize = 1 << 20;

thread_local! {
    /// While there is a [`Recording`]: the readings so far, and how many the present run has had.
    static TAPE: RefCell<Option<(Vec<Duration>, usize)>> = const { RefCell::new(None) };
}

/// The time since 1970.
pub(crate) fn now() -> Duration {
    let system = || SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let now = HOST.get().map_or_else(system, |now| now());
    TAPE.with_borrow_mut(|tape| {
        let Some((readings, count)) = tape else { return now };
        if readings.len() == *count && *count < MOST_READINGS {
            readings.push(now);
        }
        *count += 1;
        readings.get(*count - 1).copied().unwrap_or(now)
    })
}

/// Keeps this thread's readings for as long as it lives, so that a second run can be told the same times.
#[cfg(all(feature = "cli", not(target_family = "wasm")))]
pub(crate) struct Recording(());

#[cfg(all(feature = "cli", not(target_family = "wasm")))]
impl Recording {
    pub(crate) fn start() -> Recording {
        TAPE.set(Some(Default::default()));
        Recording(())
    }

    /// Goes on after so many readings, and tells after how many it was.
    pub(crate) fn seek(&self, count: usize) -> usize {
        TAPE.with_borrow_mut(|tape| {
            tape.as_mut().map_or(0, |it| std::mem::replace(&mut it.1, count))
        })
    }
}

#[cfg(all(feature = "cli", not(target_family = "wasm")))]
impl Drop for Recording {
    fn drop(&mut self) {
        TAPE.set(None);
    }
}

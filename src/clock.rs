//! The time of day, for programs that ask for it.

use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

/// The clock of a browser, where the standard library has none.
pub(crate) static HOST: OnceLock<fn() -> Duration> = OnceLock::new();

/// The time since 1970.
pub(crate) fn now() -> Duration {
    HOST.get().map_or_else(|| SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(), |now| now())
}

//! Measures the time for the time limit: that of the processor, so that a busy machine ends no good run.

use super::Limit;
use std::time::{Duration, Instant};

/// The processor's clock is slow to read, so the wall's stands in for so long.
const BETWEEN_READINGS: Duration = Duration::from_millis(5);

/// Time spent waiting counts this much less. A run whose Rust code sleeps must end too.
const WAITING: u32 = 20;

/// It starts at its first check.
#[derive(Debug, Default)]
pub struct Stopwatch {
    since: Option<Instant>,
    /// The wall's time since the processor's clock showed `reading`.
    unread: Duration,
    reading: Option<Duration>,
    spent: Duration,
}

impl Stopwatch {
    /// Leaves out the time until the next check.
    #[inline]
    pub fn pause(&mut self) {
        self.since = None;
    }

    pub fn check(&mut self, limit: Option<Duration>) -> Result<(), Limit> {
        let Some(limit) = limit else { return Ok(()) };
        let now = Instant::now();
        self.unread += self.since.replace(now).map_or(Duration::ZERO, |since| now - since);
        if self.unread >= BETWEEN_READINGS.min(limit) || self.reading.is_none() {
            let (wall, reading) = (std::mem::take(&mut self.unread), thread_time());
            let used = reading.zip(self.reading).map(|(now, last)| now.saturating_sub(last));
            self.spent += used.unwrap_or(wall).clamp(wall / WAITING, wall);
            self.reading = reading;
        }
        if self.spent > limit { Err(Limit::Time(limit)) } else { Ok(()) }
    }
}

fn thread_time() -> Option<Duration> {
    #[cfg(any(unix, windows))]
    return cpu_time::ThreadTime::try_now().ok().map(|time| time.as_duration());
    #[cfg(not(any(unix, windows)))]
    None
}

#[cfg(all(test, any(unix, windows)))]
mod tests {
    use super::*;

    #[test]
    fn waiting_hardly_counts() {
        let (mut stopwatch, started) = (Stopwatch::default(), Instant::now());
        stopwatch.check(Some(Duration::MAX)).unwrap();
        std::thread::sleep(Duration::from_millis(100));
        stopwatch.check(Some(Duration::MAX)).unwrap();
        assert!(!stopwatch.spent.is_zero() && stopwatch.spent < started.elapsed() / 2);
    }
}

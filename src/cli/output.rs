//! Standard output with a buffer and a limit, and what must go on while a program runs:
//! flushing, progress, the clock and Ctrl-C.

use super::Failure;
use crate::export::Sink;
use crate::{Halt, Stats, Stopwatch};
use signal_hook::consts::SIGINT;
use std::cell::RefCell;
use std::fmt::{self, Write as _};
use std::io::{self, IsTerminal, Write as _};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const BUFFER: usize = 64 << 10;
/// The longest that output waits in the buffer while the program computes.
const TICK: Duration = Duration::from_millis(100);
/// How long a run is before it shows progress.
const PATIENCE: Duration = Duration::from_secs(1);

/// A handle that a command shares with the watcher of its trace.
/// Writing never fails; [`check`](Self::check) and [`finish`](Self::finish) tell of an error.
#[derive(Clone)]
pub(super) struct Output(Rc<RefCell<State>>);

struct State {
    buffer: String,
    error: Option<io::Error>,
    written: usize,
    mid_line: bool,
    most_mib: usize,
    most_time: Option<Duration>,
    stopwatch: Stopwatch,
    /// When the work began, put off by the time spent waiting for our reader.
    began: Instant,
    last_tick: Instant,
    progress_shown: bool,
    /// Set by Ctrl-C, once that is caught.
    interrupted: Option<Arc<AtomicBool>>,
}

impl Output {
    pub fn new() -> Output {
        let now = Instant::now();
        Output(Rc::new(RefCell::new(State {
            buffer: String::new(),
            error: None,
            written: 0,
            mid_line: false,
            most_mib: usize::MAX,
            most_time: None,
            stopwatch: Stopwatch::default(),
            began: now,
            last_tick: now,
            progress_shown: false,
            interrupted: None,
        })))
    }

    /// Bounds the output and the time. Unlike the runtime's, this clock includes printing.
    pub fn limit(&self, most_mib: usize, most_time: Option<Duration>) {
        let state = &mut *self.0.borrow_mut();
        (state.most_mib, state.most_time) = (most_mib, most_time);
        let _ = state.stopwatch.check(most_time);
    }

    /// Counts anew, after a wait for the user.
    pub fn restart(&self) {
        let state = &mut *self.0.borrow_mut();
        (state.written, state.began) = (0, Instant::now());
        state.stopwatch = Stopwatch::default();
        let _ = state.stopwatch.check(state.most_time);
        if let Some(interrupted) = &state.interrupted {
            interrupted.store(false, Ordering::Relaxed);
        }
    }

    /// From now on, Ctrl-C stops the run and not the process.
    pub fn catch_interrupts(&self) {
        let interrupted = &mut self.0.borrow_mut().interrupted;
        if interrupted.is_none() {
            // If this fails, Ctrl-C still ends the process.
            let _ = signal_hook::flag::register(SIGINT, interrupted.insert(Arc::default()).clone());
        }
    }

    pub fn print(&self, text: &str) {
        let _ = self.0.borrow_mut().write_str(text);
    }

    /// What `write!` and `writeln!` call.
    pub fn write_fmt(&self, text: fmt::Arguments<'_>) {
        let _ = self.0.borrow_mut().write_fmt(text);
    }

    /// Ends the line, if one was begun.
    pub fn fresh_line(&self) {
        if self.0.borrow().mid_line {
            self.print("\n");
        }
    }

    /// Whether the work may go on.
    pub fn check(&self) -> Result<(), Failure> {
        let state = &mut *self.0.borrow_mut();
        if let Some(error) = &state.error {
            return Err(io::Error::new(error.kind(), error.to_string()).into());
        }
        if state.interrupted.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Halt::Interrupted.into());
        }
        if state.written >> 20 >= state.most_mib {
            return Err(Failure::OutputLimit(state.most_mib));
        }
        state.stopwatch.check(state.most_time).map_err(|limit| Halt::from(limit).into())
    }

    /// The failure behind a halt, which is ours if [`check`](Self::check) stopped the run.
    pub fn explain(&self, halt: Halt) -> Failure {
        match halt {
            Halt::Interrupted | Halt::Output(_) => self.check().err().unwrap_or(halt.into()),
            _ => halt.into(),
        }
    }

    /// Whether it is time to call [`tick`](Self::tick).
    pub fn is_due(&self) -> bool {
        self.0.borrow().last_tick.elapsed() > TICK
    }

    /// Flushes, and shows progress unless that would disturb the output.
    pub fn tick(&self, stats: Stats) {
        let state = &mut *self.0.borrow_mut();
        let disturbs = (state.mid_line || !state.buffer.is_empty()) && io::stdout().is_terminal();
        state.flush();
        state.last_tick = Instant::now();
        let time = state.began.elapsed();
        if time > PATIENCE && !disturbs && io::stderr().is_terminal() && !console::is_dumb() {
            let steps = stats.reductions + stats.expansions;
            let _ = write!(io::stderr(), "\r{steps} steps in {} s\x1b[K", time.as_secs());
            state.progress_shown = true;
        }
    }

    /// Flushes, and leaves a terminal ready for a message or a prompt.
    pub fn finish(&self) -> Result<(), Failure> {
        if io::stdout().is_terminal() {
            self.fresh_line();
        }
        let state = &mut *self.0.borrow_mut();
        state.flush();
        state.clear_progress();
        state.error.take().map_or(Ok(()), |error| Err(error.into()))
    }
}

impl Sink for Output {
    fn write_fmt(&self, text: fmt::Arguments<'_>) {
        Output::write_fmt(self, text);
    }
}

impl State {
    fn flush(&mut self) {
        if !self.buffer.is_empty() && self.error.is_none() {
            if self.progress_shown && io::stdout().is_terminal() {
                self.clear_progress();
            }
            let _ = self.stopwatch.check(self.most_time);
            self.stopwatch.pause();
            let (since, mut stdout) = (Instant::now(), io::stdout().lock());
            self.error =
                stdout.write_all(self.buffer.as_bytes()).and_then(|()| stdout.flush()).err();
            self.began += since.elapsed();
            let _ = self.stopwatch.check(self.most_time);
        }
        self.buffer.clear();
    }

    fn clear_progress(&mut self) {
        if std::mem::take(&mut self.progress_shown) {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}

impl fmt::Write for State {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if let Some(last) = text.as_bytes().last() {
            if self.buffer.len() >= BUFFER {
                self.flush();
            }
            self.buffer.push_str(text);
            self.written += text.len();
            self.mid_line = *last != b'\n';
        }
        Ok(())
    }
}

/// Takes what a program prints, which comes in whole strings.
pub(super) struct Printed<'a>(pub &'a Output);

impl io::Write for Printed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let state = &mut *self.0.0.borrow_mut();
        if state.error.is_some() || state.written >> 20 >= state.most_mib {
            return Err(io::ErrorKind::Other.into());
        }
        let _ = state.write_str(&String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! Keeps the panic hook quiet: the runtime reports a panic in a rule's Rust code as a stuck term.

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::Mutex;

/// The message and the place of the latest panic.
static LATEST: Mutex<Option<(String, String)>> = Mutex::new(None);

/// Runs `main`, and prints only a panic that nothing caught.
pub(super) fn quietly(main: impl FnOnce() -> ExitCode) -> ExitCode {
    // Nothing is caught where panics abort, so the usual hook has the last word.
    if cfg!(panic = "abort") {
        return main();
    }
    let (usual, ours) = (panic::take_hook(), std::thread::current().id());
    panic::set_hook(Box::new(move |info| match LATEST.lock() {
        Ok(mut latest) if std::thread::current().id() == ours => {
            let place = info.location().map(ToString::to_string).unwrap_or_default();
            *latest = Some((info.payload_as_str().unwrap_or_default().to_owned(), place));
        }
        _ => usual(info),
    }));
    panic::catch_unwind(AssertUnwindSafe(main)).unwrap_or_else(|payload| {
        if let Some((message, place)) = latest() {
            let _ = writeln!(io::stderr(), "panicked at {place}:\n{message}");
        }
        panic::resume_unwind(payload)
    })
}

/// The message and the place of the latest panic, if there was one.
pub(super) fn latest() -> Option<(String, String)> {
    LATEST.lock().ok()?.clone()
}

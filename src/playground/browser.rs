//! The half that runs in the page's worker. Each request gets a new instance of the module, so nothing outlives it.

use super::Playground;
use super::answer::answer;
use std::process::ExitCode;
use std::time::Duration;

/// Room for the frames in linear memory. The browser's own stack ends first, which `page/worker.js` reports.
const STACK: usize = 64 << 20;

// SAFETY: `page/worker.js` defines these with these types, and none of them writes to the module's memory.
#[link(wasm_import_module = "playground")]
unsafe extern "C" {
    /// The next byte of the request, or -1.
    safe fn receive() -> i32;
    safe fn send(text: *const u8, length: usize);
    safe fn panicked(message: *const u8, length: usize);
    /// Milliseconds since 1970.
    safe fn now() -> f64;
}

pub(super) fn serve(playground: &Playground) -> ExitCode {
    // A panic cannot be caught here, so its message has to leave before the trap.
    std::panic::set_hook(Box::new(|info| {
        let message = info.payload_as_str().unwrap_or("no message");
        panicked(message.as_ptr(), message.len());
    }));
    crate::clock::HOST.get_or_init(|| || Duration::from_secs_f64(now() / 1000.0));
    let request = Vec::from_iter(std::iter::from_fn(|| u8::try_from(receive()).ok()));
    let request = super::answer::Request::from_json(&request).expect("the page sends a request");
    stacker::grow(STACK, || answer(playground, &request, |text| send(text.as_ptr(), text.len())));
    ExitCode::SUCCESS
}

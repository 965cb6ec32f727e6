// Runs requests away from the page. `browser.rs` is the other side.

/** The worker's whole script. It posts each line of an answer, and then `{ done }`, with the cause of a crash if there was one. */
function work() {
  onmessage = async ({ data: { module, request } }) => {
    let memory, read = 0, line = "", panic;
    const text = (at, length) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(memory.buffer, at >>> 0, length));
    const playground = {
      receive: () => request[read++] ?? -1,
      send(at, length) {
        line += text(at, length);
        if (!line.endsWith("\n")) return;
        postMessage(line);
        line = "";
      },
      panicked: (at, length) => void (panic = text(at, length)),
      now: Date.now,
    };
    try {
      const { exports } = await WebAssembly.instantiate(module, { playground });
      memory = exports.memory;
      exports.main(0, 0);
      postMessage({ done: true });
    } catch (error) {
      // Chromium and Safari tell of a full stack with a RangeError, and Firefox with an InternalError.
      const isDeep = /call stack|too much recursion/i.test(error.message);
      const crash = panic !== undefined ? `the Rust code of the language failed: ${panic}`
        : isDeep ? "the depth limit of this browser was reached"
        : `the evaluator failed, perhaps for lack of memory: ${error.message}`;
      postMessage({ done: true, crash });
    }
  };
}

const WORKER = URL.createObjectURL(new Blob([`(${work})()`], { type: "text/javascript" }));
let idleWorker = null;

/** Starts a run, and returns the function that ends it early. `take` gets each line, and `done` the cause of a crash. */
function evaluate(module, request, take, done) {
  let worker = idleWorker ?? new Worker(WORKER);
  idleWorker = null;
  worker.onerror = () => done("this browser cannot start the evaluator");
  worker.onmessage = ({ data }) => {
    if (!data.done) return take(JSON.parse(data));
    [idleWorker, worker] = [worker, null];
    done(data.crash);
  };
  // Half a surrogate pair is no text to Rust.
  const wellFormed = (_, value) => (typeof value === "string" ? value.toWellFormed() : value);
  worker.postMessage({ module, request: new TextEncoder().encode(JSON.stringify(request, wellFormed)) });
  return () => {
    if (worker) worker.onmessage = null;
    worker?.terminate();
  };
}

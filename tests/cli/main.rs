//! Tests of the `resugar` binary, from the outside.
#![cfg(feature = "cli")]

mod colour;
mod commands;
mod errors;
mod files;
mod formats;
mod interactive;
mod limits;
mod reading;
mod scheme;
#[cfg(unix)]
mod terminal;
mod textbook;
mod types;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

const LOGIC: &str = "(And (Or #t #f) (And #f #t))";
const OMEGA: &str = "((λ (x) (x x)) (λ (x) (x x)))";

/// A finished run of the binary.
#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    /// Standard output, of a run that must have gone well.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""), "{}", self.out);
        self.out
    }

    /// Checks the exit status, and that standard error is short and holds `words`.
    #[track_caller]
    fn fails(self, status: i32, words: &[&str]) -> Ran {
        assert_eq!(self.status, status, "{}", self.err);
        assert!(self.err.len() < 3000, "an error of {} bytes", self.err.len());
        for word in words {
            assert!(self.err.contains(word), "no `{word}` in:\n{}", self.err);
        }
        self
    }
}

/// The binary with these arguments, which are split at spaces, and with all three streams piped.
fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_resugar"));
    command.args(arguments.split_whitespace()).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let done = std::thread::scope(|scope| {
        // The binary need not read its input.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: done.status.code().unwrap(), out: text(done.stdout), err: text(done.stderr) }
}

/// Runs the binary with `input` on standard input.
fn resugar(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    finish(&mut command(arguments), input)
}

/// An empty folder of this name.
fn scratch(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

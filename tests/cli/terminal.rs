//! What only shows on a terminal: keys, Ctrl-C, history, colour and progress.

use crate::{LOGIC, OMEGA, scratch};
use rexpect::session::{PtySession, spawn_command};
use std::path::Path;
use std::process::Command;

/// The binary on a pseudo-terminal, with `home` for its history.
struct Terminal(PtySession);

impl Terminal {
    fn open(arguments: &[&str], home: &Path, no_color: bool) -> Terminal {
        let mut command = Command::new(env!("CARGO_BIN_EXE_resugar"));
        command.args(arguments).env_clear().env("TERM", "xterm").env("HOME", home);
        command.envs(no_color.then_some(("NO_COLOR", "1")));
        Terminal(spawn_command(command, Some(120_000)).unwrap())
    }

    fn press(&mut self, keys: &str) -> &mut Terminal {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Terminal {
        self.0.exp_string(text).unwrap();
        self
    }

    /// Waits until the line editor reads keys, which is when it turns bracketed paste on.
    #[track_caller]
    fn at_prompt(&mut self) -> &mut Terminal {
        self.sees("\x1b[?2004h")
    }

    /// What is printed until the program ends.
    #[track_caller]
    fn rest(&mut self) -> String {
        self.0.exp_eof().unwrap()
    }
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let home = scratch("colour");
    let is_coloured =
        |no_color| Terminal::open(&["trace", "-e", LOGIC], &home, no_color).rest().contains('\x1b');
    assert_eq!([is_coloured(false), is_coloured(true)], [true, false]);
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_stops_it_but_not_the_repl() {
    let endless = ["repl", "--max-steps", "1000000000000"];
    let mut repl = Terminal::open(&endless, &scratch("interrupt"), true);
    repl.at_prompt().press(&format!(":run {OMEGA}\r")).sees(" steps in ");
    repl.press("\x03").sees("interrupted");
    repl.at_prompt().press(":run (* 6 7)\r").sees("42");
}

#[test]
fn the_repl_keeps_what_is_typed_ahead_and_recalls_it_next_time() {
    let home = scratch("history");
    let mut repl = Terminal::open(&["repl"], &home, true);
    repl.at_prompt().press(":run (* 3\r5)\r:run (* 6 7)\r").sees("15").sees("42");
    repl.at_prompt().press("\x04").rest();
    Terminal::open(&["repl"], &home, true).at_prompt().press("\x1b[A\r").sees("42");
}

#[test]
fn the_stepper_obeys_keys_and_gives_the_screen_back() {
    let mut step = Terminal::open(&["step", "-e", LOGIC], &scratch("keys"), true);
    step.sees(" step 0 ").press("\x1b[C").sees("(And #t (And #f #t))").sees(" step 2 ");
    step.press("h").sees(" step 2 ").press("\x1b[D").sees("(if #t #t #f)").sees(" step 1, hidden ");
    assert!(step.press("q").rest().ends_with("\x1b[?25h\x1b[?1049l"));
}

//! Decides whether to use colour, before the arguments are parsed, so that help and usage errors obey too.

use console::Term as Terminal;
use std::env;
use std::ffi::OsString;

/// Sets colour on or off for both streams.
pub(super) fn choose(arguments: &[OsString]) {
    let wanted = by_flag(arguments).or_else(by_environment);
    let is_able = |terminal: Terminal| terminal.is_term() && !console::is_dumb();
    console::set_colors_enabled(wanted.unwrap_or_else(|| is_able(Terminal::stdout())));
    console::set_colors_enabled_stderr(wanted.unwrap_or_else(|| is_able(Terminal::stderr())));
}

/// What the last `--color` says, unless that is `auto`.
fn by_flag(arguments: &[OsString]) -> Option<bool> {
    let mut arguments = arguments.iter().skip(1).map(|argument| argument.to_string_lossy());
    let mut choice = None;
    while let Some(argument) = arguments.next() {
        match &*argument {
            "--" => break,
            "-e" => drop(arguments.next()),
            "--color" => choice = arguments.next().map(String::from),
            other => choice = other.strip_prefix("--color=").map(String::from).or(choice),
        }
    }
    choice.filter(|choice| choice == "always" || choice == "never").map(|it| it == "always")
}

/// A variable that is empty counts as unset.
fn by_environment() -> Option<bool> {
    let value = |name| env::var_os(name).filter(|value| !value.is_empty());
    if value("NO_COLOR").is_some() {
        Some(false)
    } else if value("CLICOLOR_FORCE").is_some_and(|value| value != "0") {
        Some(true)
    } else {
        value("CLICOLOR").filter(|value| value == "0").map(|_| false)
    }
}

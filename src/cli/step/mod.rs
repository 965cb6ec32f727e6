//! The `step` command: a walk through a trace by keys on a terminal, or by lines of input elsewhere.

mod history;
mod screen;
mod store;

pub(super) use history::History;

use super::{Failure, Output};
use console::{Key, Term as Terminal};
use std::io::{self, IsTerminal};

#[derive(PartialEq)]
enum Move {
    Forward,
    Back,
    Over,
    /// To the next use of a name, or of the last one again.
    To(String),
    /// By one of the choices that are on offer, counted from 1.
    Choose(usize),
    Store,
    Hidden,
    First,
    Last,
    Quit,
}

/// Tells whether the user stopped at the end, and fails if that is a halt.
/// `stdin_is_free` tells that the program did not come from standard input.
pub(super) fn step(
    mut history: History,
    stdin_is_free: bool,
    output: &Output,
) -> Result<bool, Failure> {
    if !history.steps.is_empty() {
        let terminal = Terminal::buffered_stdout();
        // With the program on standard input, keys come from the terminal itself.
        let has_keys = io::stdin().is_terminal() || !stdin_is_free;
        if has_keys && terminal.is_term() && !console::is_dumb() {
            by_keys(&mut history, &terminal, output)?;
        } else {
            by_lines(&mut history, stdin_is_free, output)?;
        }
    }
    let at_end = history.outcome().is_some();
    Ok(history.end.filter(|_| at_end).transpose()?.is_some())
}

fn apply(history: &mut History, chosen: Move) {
    match chosen {
        Move::Forward => drop(history.forward()),
        Move::Back => history.back(),
        Move::Over => history.over(),
        Move::To(name) => {
            if !name.is_empty() {
                history.name = name;
            }
            if !history.name.is_empty() {
                history.run_to_name();
            }
        }
        Move::Choose(number) => history.choose(number - 1),
        Move::Store => history.shows_store ^= true,
        Move::Hidden => history.toggle(),
        Move::First => history.first(),
        Move::Last => history.last(),
        Move::Quit => {}
    }
}

fn by_keys(history: &mut History, terminal: &Terminal, output: &Output) -> Result<(), Failure> {
    output.catch_interrupts();
    let _screen = FullScreen::enter(terminal)?;
    loop {
        output.finish()?;
        let (rows, width) = terminal.size();
        // A line that fills the last column would lose it when the rest of the line is erased.
        let lines = screen::draw(history, rows.into(), usize::from(width).saturating_sub(1).max(8));
        terminal.write_str(&format!("\x1b[H{}\x1b[J", lines.join("\x1b[K\n")))?;
        terminal.flush()?;
        let chosen = match terminal.read_key_raw()? {
            Key::ArrowRight | Key::ArrowDown | Key::Enter | Key::Char(' ' | 'n' | 'j') => {
                Move::Forward
            }
            Key::ArrowLeft | Key::ArrowUp | Key::Backspace | Key::Char('b' | 'p' | 'k') => {
                Move::Back
            }
            Key::Char('o') => Move::Over,
            Key::Char('/') => match ask_name(terminal, rows)? {
                Some(name) => Move::To(name),
                None => continue,
            },
            Key::Char(digit @ '1'..='9') => Move::Choose(digit as usize - '0' as usize),
            Key::Char('s') => Move::Store,
            Key::Tab | Key::Char('h') => Move::Hidden,
            Key::Home | Key::Char('g') => Move::First,
            Key::End | Key::Char('G') => Move::Last,
            Key::Escape | Key::CtrlC | Key::Char('q' | '\x04') => return Ok(()),
            _ => continue,
        };
        output.restart();
        apply(history, chosen);
    }
}

/// Reads a name on the last row. `None` if the user thinks better of it.
fn ask_name(terminal: &Terminal, row: u16) -> io::Result<Option<String>> {
    let mut name = String::new();
    loop {
        terminal.write_str(&format!("\x1b[{row};1Hrun to the next use of: {name}\x1b[K"))?;
        terminal.flush()?;
        match terminal.read_key_raw()? {
            Key::Enter => return Ok(Some(name)),
            Key::Escape | Key::CtrlC | Key::Char('\x04') => return Ok(None),
            Key::Backspace => drop(name.pop()),
            Key::Char(c) if !c.is_control() && c != ' ' => name.push(c),
            _ => {}
        }
    }
}

/// The terminal's second screen, without a cursor, until this is dropped.
struct FullScreen<'a>(&'a Terminal);

impl FullScreen<'_> {
    fn enter(terminal: &Terminal) -> io::Result<FullScreen<'_>> {
        terminal.write_str("\x1b[?1049h\x1b[?25l").map(|()| FullScreen(terminal))
    }
}

impl Drop for FullScreen<'_> {
    fn drop(&mut self) {
        let _ = self.0.write_str("\x1b[?25h\x1b[?1049l").and_then(|()| self.0.flush());
    }
}

/// Prints the present step after each line's move. Without any line, it goes through every step.
fn by_lines(history: &mut History, stdin_is_free: bool, output: &Output) -> Result<(), Failure> {
    let print = |history: &mut History| {
        let entry = screen::entry(history, history.at, None, 80, usize::MAX);
        for line in entry.into_iter().chain(screen::choices(history, 80)) {
            writeln!(output, "{line}");
        }
    };
    print(history);
    output.finish()?;
    let mut lines = stdin_is_free.then(|| io::stdin().lines()).into_iter().flatten().peekable();
    if lines.peek().is_none() {
        while history.forward() {
            output.check()?;
            print(history);
            history.forget();
        }
    }
    for line in lines {
        let line = line.map_err(|error| Failure::Usage(format!("cannot read a move: {error}")))?;
        let (chosen, before) = (parse(line.trim())?, history.place());
        if chosen == Move::Quit {
            break;
        }
        output.restart();
        apply(history, chosen);
        if history.place() != before {
            print(history);
        }
        if std::mem::take(&mut history.shows_store) {
            store::lines(history).iter().for_each(|line| writeln!(output, "{line}"));
        }
        output.finish()?;
    }
    let trailing = history.outcome().map(|_| screen::trailing(history, 80));
    output.print(&trailing.unwrap_or_default());
    output.fresh_line();
    Ok(())
}

fn parse(line: &str) -> Result<Move, Failure> {
    Ok(match line {
        "" | "n" | "next" | "forward" => Move::Forward,
        "b" | "p" | "back" => Move::Back,
        "o" | "over" => Move::Over,
        "to" => Move::To(String::new()),
        _ if let Some(name) = line.strip_prefix("to ") => Move::To(name.trim().to_owned()),
        _ if let Ok(number @ 1..) = line.parse() => Move::Choose(number),
        "s" | "store" => Move::Store,
        "h" | "hidden" => Move::Hidden,
        "g" | "first" => Move::First,
        "G" | "last" => Move::Last,
        "q" | "quit" => Move::Quit,
        _ => {
            let moves = "next, back, over, to NAME, the number of a choice, store, hidden, first, last and quit";
            return Err(Failure::Usage(format!("`{line}` is no move; the moves are {moves}")));
        }
    })
}

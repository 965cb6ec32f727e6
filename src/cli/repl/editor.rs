//! Reads the REPL's entries: with editing, history and completion on a terminal, and plainly elsewhere.

use super::COMMANDS;
use crate::{Limits, RuleSet};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter, MatchingBracketHighlighter};
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context};
use std::borrow::Cow;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

pub(super) enum Editor {
    Terminal { editor: Box<rustyline::Editor<Helper, FileHistory>>, history: Option<PathBuf> },
    Pipe(RuleSet),
}

impl Editor {
    /// `name` is the executable's, and `words` are offered on tab.
    pub fn new(name: &str, lang: RuleSet, words: Vec<&'static str>) -> io::Result<Editor> {
        if !io::stdin().is_terminal() {
            return Ok(Editor::Pipe(lang));
        }
        let config = Config::builder().max_history_size(1000).map_err(io::Error::other)?;
        let config = config.completion_type(CompletionType::List).auto_add_history(true).build();
        let mut editor = rustyline::Editor::with_config(config).map_err(io::Error::other)?;
        editor.set_helper(Some(Helper {
            lang,
            words,
            brackets: MatchingBracketHighlighter::new(),
        }));
        let history = std::env::home_dir().map(|home| home.join(format!(".{name}_history")));
        // The REPL works without a history file.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        Ok(Editor::Terminal { editor: Box::new(editor), history })
    }

    /// The next entry, which goes on until its brackets are closed. Ctrl-C gives an empty one.
    pub fn read(&mut self) -> io::Result<Option<String>> {
        let (editor, history) = match self {
            Editor::Terminal { editor, history } => (editor, history),
            Editor::Pipe(lang) => {
                let mut entry = String::new();
                while io::stdin().read_line(&mut entry)? > 0 && is_unfinished(&entry, lang) {}
                return Ok(Some(entry).filter(|entry| !entry.is_empty()));
            }
        };
        match editor.readline("> ") {
            Ok(entry) => {
                let _ = history.as_ref().map(|path| editor.append_history(path));
                Ok(Some(entry))
            }
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

fn is_unfinished(entry: &str, lang: &RuleSet) -> bool {
    if lang.notation().reader.is_some() {
        return is_unfinished_in_own_syntax(entry, lang);
    }
    let read = lang.parse_with_files(entry, Limits::default(), &mut |_| Ok(String::new()));
    entry.trim_end().ends_with("=>") || read.is_err_and(|error| error.is_unclosed())
}

/// As in Python, a block whose last line is indented goes on, and a blank line ends any entry.
fn is_unfinished_in_own_syntax(entry: &str, lang: &RuleSet) -> bool {
    let program = match entry.trim_start().split_once(char::is_whitespace) {
        Some((":run" | ":step" | ":desugar", rest)) => rest,
        _ if entry.trim_start().starts_with(':') => return false,
        _ => entry,
    };
    // A pipe's line comes with its end, and a terminal's without.
    let program =
        program.strip_suffix('\n').filter(|_| !io::stdin().is_terminal()).unwrap_or(program);
    match program.rsplit_once('\n').map(|(_, last)| last) {
        Some(last) if last.trim().is_empty() => false,
        Some(last) if last.starts_with([' ', '\t']) => true,
        _ => lang.parse(program).is_err_and(|error| error.is_unclosed()),
    }
}

pub(super) struct Helper {
    lang: RuleSet,
    words: Vec<&'static str>,
    brackets: MatchingBracketHighlighter,
}

impl rustyline::Helper for Helper {}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {
    fn validate(&self, entry: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let unfinished = is_unfinished(entry.input(), &self.lang);
        Ok(if unfinished { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, at: usize) -> Cow<'l, str> {
        self.brackets.highlight(line, at)
    }

    fn highlight_char(&self, line: &str, at: usize, kind: CmdKind) -> bool {
        console::colors_enabled() && self.brackets.highlight_char(line, at, kind)
    }
}

impl Completer for Helper {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let is_break = |c: char| c.is_whitespace() || "()[]'`,".contains(c);
        let begun = line[..at].rsplit(is_break).next().unwrap_or_default();
        if begun.is_empty() {
            return Ok((at, vec!["  ".to_owned()]));
        }
        let commands = COMMANDS.iter().filter_map(|command| command.0.split(' ').next());
        let words =
            commands.chain(self.words.iter().copied()).filter(|word| word.starts_with(begun));
        Ok((at - begun.len(), words.map(str::to_owned).collect()))
    }
}

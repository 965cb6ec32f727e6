//! The `repl` command: type a program, see its trace.

mod editor;
mod session;

use super::args::{MAX_OUTPUT, ReplArgs, View};
use super::format::{Text, Writer};
use super::invocation::Invocation;
use super::{Failure, Output, Source, commands, report, step, steps, sugars};
use crate::RuleSet;
use clap::ValueEnum;
use editor::Editor;
use session::Session;
use std::ops::ControlFlow;
use std::path::Path;

const COMMANDS: &[(&str, &str)] = &[
    (":run PROGRAM", "print only its output and its value"),
    (":step PROGRAM", "walk through its steps with the arrow keys"),
    (":desugar PROGRAM", "expand every sugar"),
    (":rules [SUGAR]...", "list the derived rules"),
    (":sugar CLAUSE", "add to the language; so does any entry `(PATTERN) => TEMPLATE`"),
    (":show STEPS", "choose the steps of a trace: surface, mixed or core"),
    (":load FILE", "run a file, and keep its definitions"),
    (":reset", "forget the definitions and the added sugars"),
    (":help", "print this"),
    (":quit", "leave, as Ctrl-D does"),
];

struct Repl<'a> {
    args: &'a ReplArgs,
    /// The language that the REPL started with, and the clauses that have been typed since.
    base: RuleSet,
    clauses: String,
    view: View,
    session: Session,
    /// The entry that a failure refers to.
    source: Source,
    output: &'a Output,
}

pub(super) fn repl(
    args: &ReplArgs,
    invocation: &Invocation,
    output: &Output,
) -> Result<(), Failure> {
    let (lang, limits) = (&invocation.lang, args.limits.for_running());
    let unreadable = |error| Failure::Usage(format!("cannot read the input: {error}"));
    let sugars =
        crate::export::rules::by_sugar(&lang.rules()).iter().map(|group| group.0).collect();
    let mut editor = Editor::new(invocation.name(), lang.clone(), sugars).map_err(unreadable)?;
    if !matches!(editor, Editor::Pipe(_)) {
        output.catch_interrupts();
        writeln!(
            output,
            "Type a program to see its trace. :help lists the commands, and Ctrl-D leaves."
        );
    }
    output.limit(MAX_OUTPUT, limits.time);
    let (session, source) = (Session::new(lang.clone(), limits, args.seed), Source::default());
    let mut repl = Repl {
        args,
        base: lang.clone(),
        clauses: String::new(),
        view: args.show,
        session,
        source,
        output,
    };
    let mut result = args.file.as_ref().map_or(Ok(()), |path| repl.load(path));
    loop {
        output.fresh_line();
        output.finish()?;
        if let Err(failure) = result {
            report::print(&failure, &repl.source, invocation);
        }
        let Some(entry) = editor.read().map_err(unreadable)? else { return Ok(()) };
        output.restart();
        result = match repl.obey(entry.trim()) {
            ControlFlow::Continue(result) => result,
            ControlFlow::Break(()) => return Ok(()),
        };
    }
}

impl Repl<'_> {
    fn obey(&mut self, entry: &str) -> ControlFlow<(), Result<(), Failure>> {
        // In a language's own syntax, `;` and `=>` may mean anything.
        let is_lisp = self.base.notation().reader.is_none();
        let is_comment = |line: &str| is_lisp && line.trim_start().starts_with(';');
        let (command, rest) = match entry.strip_prefix(':') {
            Some(entry) => entry.split_once(char::is_whitespace).unwrap_or((entry, "")),
            None if entry.lines().all(is_comment) => ("skip", ""),
            None if is_lisp && is_clause(entry) => ("sugar", entry),
            None => ("trace", entry),
        };
        let (rest, output, view) = (rest.trim(), self.output, self.view);
        self.source = Source { name: "<entry>".into(), is_file: false, text: rest.into() };
        ControlFlow::Continue(match command {
            "skip" => Ok(()),
            "trace" => self.trace(),
            "run" => self.run(),
            "sugar" => self.add_clauses(rest),
            "step" => self.session.enter(&self.source, view, output, |traces| {
                step::step(step::History::new(traces, view, output), true, output).map(drop)
            }),
            "desugar" => self.session.desugar(&self.source).map(|terms| {
                let width = Some(self.args.layout.width());
                terms.iter().for_each(|term| {
                    commands::print(term, self.session.lang.notation(), width, output)
                });
            }),
            "rules" => {
                let sugars: Vec<String> = rest.split_whitespace().map(str::to_owned).collect();
                super::rules::rules(
                    &self.session.lang,
                    &sugars,
                    false,
                    self.args.layout.width(),
                    output,
                )
            }
            "show" => View::from_str(rest, true)
                .map(|view| self.view = view)
                .map_err(|_| Failure::Usage(":show takes surface, mixed or core".into())),
            "load" => self.load(Path::new(rest.trim_matches('"'))),
            "reset" => {
                (self.session.lang, self.clauses) = (self.base.clone(), String::new());
                self.session.reset();
                Ok(())
            }
            "help" | "h" | "?" => {
                writeln!(output, "{:18} print its trace; Ctrl-C stops it", "PROGRAM");
                COMMANDS.iter().for_each(|(usage, help)| writeln!(output, "{usage:18} {help}"));
                Ok(())
            }
            "quit" | "q" => return ControlFlow::Break(()),
            _ => Err(Failure::Usage(format!("`:{command}` is no command; :help lists them"))),
        })
    }

    fn trace(&mut self) -> Result<(), Failure> {
        let (view, output) = (self.view, self.output);
        let writer =
            Writer::new(Text::new(view, self.args.layout.width(), self.args.rules), output);
        self.session.enter(&self.source, view, output, |traces| {
            let result = traces.into_iter().try_for_each(|trace| writer.write(trace?, view, drop));
            writer.end(result)
        })
    }

    fn run(&mut self) -> Result<(), Failure> {
        let (width, output) = (Some(self.args.layout.width()), self.output);
        self.session.enter(&self.source, View::Surface, output, |traces| {
            for trace in traces {
                commands::finish(&mut steps::watched(trace?, output, || ()), width, output)?;
            }
            Ok(())
        })
    }

    /// All typed clauses are loaded as one text, so that a sugar can get its clauses one by one.
    fn add_clauses(&mut self, entry: &str) -> Result<(), Failure> {
        let end = if entry.ends_with(';') { "\n" } else { "\n;" };
        self.source = Source {
            name: "<sugars>".into(),
            is_file: false,
            text: format!("{}{entry}{end}", self.clauses),
        };
        self.session.lang = sugars::load(&self.base, &self.source, self.clauses.len())?;
        self.clauses.clone_from(&self.source.text);
        Ok(())
    }

    fn load(&mut self, path: &Path) -> Result<(), Failure> {
        self.source = Source::open(path, self.args.limits.for_running())?;
        self.run()
    }
}

/// Whether `=>` follows a first term, outside all brackets and strings.
fn is_clause(entry: &str) -> bool {
    let Some((before, _)) =
        entry.match_indices("=>").map(|(at, _)| entry.split_at(at)).find(|(before, _)| {
            let count = |brackets: [char; 2]| before.matches(brackets).count();
            count(['(', '[']) == count([')', ']']) && before.matches('"').count().is_multiple_of(2)
        })
    else {
        return false;
    };
    before.ends_with([' ', ')', ']', '\n']) && !before.contains(';')
}

//! A whole command line for a language: `trace`, `run`, `step`, `repl`, `desugar`, `type`, `graph`, `rules` and `test`.

mod args;
mod color;
mod commands;
mod decode;
mod format;
mod graph;
mod invocation;
mod outcomes;
mod output;
mod paint;
mod panics;
mod repl;
mod report;
mod rules;
mod source;
mod step;
mod steps;
mod sugars;
mod test;
mod types;

use crate::export::Failure;
use crate::{Language, Limits, Program, RuleSet};
use args::Command;
use invocation::Invocation;
use output::Output;
use source::Source;
use std::process::ExitCode;

/// Runs the command line of the `resugar` binary, without `--lang`, for the language `L`.
///
/// The exit status is 0 for a value, 1 for a stuck term, 2 for bad usage or an unreadable
/// program, and 3 for a limit. This function sets the process's panic hook, and its handler of
/// Ctrl-C in the interactive commands.
#[must_use]
pub fn main<L: Language>() -> ExitCode {
    main_of(&[Lang::new::<L>("")])
}

/// Like [`main`], for rules that have loaded sugars, or state and functions of the application.
#[must_use]
pub fn main_with(rules: fn() -> RuleSet) -> ExitCode {
    main_of(&[Lang { name: "", rules }])
}

/// The command line with `--lang`, if the languages have names. The first is the default.
#[doc(hidden)]
#[must_use]
pub fn main_of(languages: &[Lang]) -> ExitCode {
    panics::quietly(|| {
        let mut invocation = Invocation::parse(languages);
        let mut source = Source::default();
        let output = Output::new();
        let result = sugars::load_files(&mut invocation, &mut source)
            .and_then(|()| dispatch(&invocation, &mut source, &output));
        let flushed = output.finish();
        match result.and(flushed) {
            Ok(()) => ExitCode::SUCCESS,
            Err(failure) => {
                report::print(&failure, &source, &invocation);
                ExitCode::from(failure.status())
            }
        }
    })
}

/// A language as plain data, so that a user's crate compiles next to nothing of the command line.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Lang {
    name: &'static str,
    rules: fn() -> RuleSet,
}

impl Lang {
    /// The language `L`, which `--lang` calls `name`.
    #[must_use]
    pub fn new<L: Language>(name: &'static str) -> Lang {
        Lang { name, rules: RuleSet::of::<L> }
    }
}

/// Runs the command. It leaves the program's text in `source`, for the report of a failure.
fn dispatch(invocation: &Invocation, source: &mut Source, output: &Output) -> Result<(), Failure> {
    let lang = &invocation.lang;
    let mut load = |input: &args::Input, limits: Limits| {
        *source = Source::read(input, limits)?;
        output.restart();
        let program = source.parse(lang, limits)?;
        Ok(input.seed.into_iter().fold(program, Program::with_seed))
    };
    match &invocation.command {
        Command::Trace(args) => {
            let limits = args.limits.for_tracing();
            output.limit(args.max_output(), limits.time);
            let program = load(&args.input, limits).and_then(|it| args.check.apply(it));
            commands::trace(program, args, lang, source, output)
        }
        Command::Run(args) => {
            let limits = args.limits.for_running();
            output.limit(args.max_output, limits.time);
            let program = args.check.apply(load(&args.input, limits)?)?;
            if args.all {
                outcomes::all(&program, args.stats, output)
            } else {
                commands::run(&program, args, output)
            }
        }
        Command::Step(args) => {
            let limits = args.limits.for_tracing();
            output.limit(args::MAX_OUTPUT, limits.time);
            let program = args.check.apply(load(&args.input, limits)?)?;
            args.detour.check(&program, &lang.rules())?;
            let (detour, view) = (args.detour.clone(), args.show);
            let traces = move || {
                steps::programs(&program, view)
                    .map(|part| Ok(detour.trace(&part?, false)))
                    .collect()
            };
            let history = step::History::repeatable(Box::new(traces), view, output);
            step::step(history, !args.input.is_stdin(), output).map(drop)
        }
        Command::Repl(args) => repl::repl(args, invocation, output),
        Command::Desugar(args) => {
            let program = load(&args.input, args.limits.for_running())?;
            commands::desugar(&program, args.format.width(&args.layout), output)
        }
        Command::Type(args) => {
            let limits = args.limits.for_running();
            output.limit(args::MAX_OUTPUT, limits.time);
            types::print(&load(&args.input, limits)?, args, output)
        }
        Command::Graph(args) => {
            graph::graph(&load(&args.input, args.limits.for_running())?, args, output)
        }
        Command::Test(args) => test::test(lang.tester(), args, output),
        Command::Rules { format: rules::Format::Latex, .. } => {
            output.print(&lang.latex());
            Ok(())
        }
        Command::Rules { sugars, all, layout, stand_alone: true, .. } => {
            rules::stand_alone(lang.stand_alone_rules(), sugars, *all, layout.width(), output)
        }
        Command::Rules { sugars, all, layout, .. } => {
            rules::rules(lang, sugars, *all, layout.width(), output)
        }
        Command::Completions { shell } => {
            output.print(&invocation.completions(*shell));
            Ok(())
        }
    }
}

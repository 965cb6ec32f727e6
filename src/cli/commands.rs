//! The commands that print and end: `trace`, `run` and `desugar`.

use super::args::{RunArgs, TraceArgs, TraceFormat};
use super::format::{Plain, Text, Writer};
use super::output::Printed;
use super::report::{one_line, remarks};
use super::{Failure, Output, Source, steps};
use crate::export::Page;
use crate::export::html::{Html, PAGE_WIDTH};
use crate::export::json::Json;
use crate::{Notation, Program, Stats, Term, Trace};
use std::io::{self, Write};
use std::path::Path;

pub(super) fn trace(
    program: Result<Program, Failure>,
    args: &TraceArgs,
    lang: &crate::RuleSet,
    source: &Source,
    output: &Output,
) -> Result<(), Failure> {
    let writer = match args.format {
        TraceFormat::Text => {
            Writer::new(Text::new(args.show, args.layout.width(), args.rules), output)
        }
        TraceFormat::Plain => Writer::new(Plain, output),
        TraceFormat::Json => Writer::new(Json::default(), output),
        TraceFormat::Html => {
            let page = Page::new(&source.text).rules(lang.rules()).show(args.show.show());
            let page = page.width(args.layout.width_or(PAGE_WIDTH));
            let file = Path::new(&source.name).file_name().filter(|_| source.is_file);
            let page = file.iter().fold(page, |page, file| page.title(file.to_string_lossy()));
            let mut html = Html::new(page);
            html.rows.remarks = |failure| remarks(failure, None);
            Writer::new(html, output)
        }
    };
    let program = match program.and_then(|it| args.detour.check(&it, &lang.rules()).map(|()| it)) {
        Ok(program) => program,
        Err(failure) => return writer.end(Err(failure)),
    };
    let mut work = Work::default();
    let result = steps::programs(&program, args.show).try_for_each(|part| {
        let trace = args.detour.trace(&part?, writer.has_begun.get());
        writer.write(trace, args.show, |stats| work.add(stats))
    });
    if let Some(name) = args.detour.from.as_ref().filter(|_| !writer.has_begun.get()) {
        let _ = writeln!(io::stderr(), "the run ended before any call of `{}`", one_line(name));
    }
    let result = writer.end(result);
    result.and(if args.stats { work.print(output) } else { Ok(()) })
}

pub(super) fn run(program: &Program, args: &RunArgs, output: &Output) -> Result<(), Failure> {
    let (mut work, width) = (Work::default(), args.format.and_then(|it| it.width(&args.layout)));
    let result = program.split().iter().try_for_each(|part| {
        let mut trace = steps::watched(part.trace(), output, || ());
        let result = if args.each {
            each(&mut trace, args.format.is_none(), width, output)
        } else {
            finish(&mut trace, width, output)
        };
        work.add(trace.stats());
        result
    });
    result.and(if args.stats { work.print(output) } else { Ok(()) })
}

/// Streams what the rest of a run prints, then prints its value.
pub(super) fn finish(
    trace: &mut Trace,
    width: Option<usize>,
    output: &Output,
) -> Result<(), Failure> {
    let value =
        trace.finish(&mut Printed(output)).map_err(|halt| output.explain(halt).at(trace))?;
    print_value(&value, trace, width, output);
    Ok(())
}

/// The same with the value of every top-level form.
fn each(
    trace: &mut Trace,
    echoes: bool,
    width: Option<usize>,
    output: &Output,
) -> Result<(), Failure> {
    while let Some(value) =
        trace.finish_form(&mut Printed(output)).map_err(|halt| output.explain(halt).at(trace))?
    {
        match if echoes { trace.echo()? } else { None } {
            Some(text) if text.is_empty() => {}
            Some(text) => {
                output.fresh_line();
                writeln!(output, "{text}");
            }
            None => print_value(&value, trace, width, output),
        }
    }
    Ok(())
}

fn print_value(value: &Term, trace: &Trace, width: Option<usize>, output: &Output) {
    if !value.is_void() {
        output.fresh_line();
        let notation = trace.notation();
        match width {
            Some(width) => {
                writeln!(output, "{}", notation.pretty(&notation.abbreviate(value), width))
            }
            None => writeln!(output, "{}", notation.print(value)),
        }
    }
}

pub(super) fn desugar(
    program: &Program,
    width: Option<usize>,
    output: &Output,
) -> Result<(), Failure> {
    for part in program.split() {
        part.desugar()?.terms().iter().for_each(|term| print(term, part.notation(), width, output));
    }
    Ok(())
}

pub(super) fn print(term: &Term, notation: &Notation, width: Option<usize>, output: &Output) {
    match width {
        Some(width) => writeln!(output, "{}", notation.pretty(term, width)),
        None => writeln!(output, "{}", notation.print(term)),
    }
}

/// The work of all the programs in a file.
#[derive(Default)]
struct Work(Stats);

impl Work {
    fn add(&mut self, stats: Stats) {
        self.0.reductions += stats.reductions;
        self.0.expansions += stats.expansions;
        self.0.shown += stats.shown;
    }

    fn print(&self, output: &Output) -> Result<(), Failure> {
        output.finish()?;
        let Stats { reductions, expansions, shown, .. } = self.0;
        let _ = writeln!(
            io::stderr(),
            "core steps: {reductions}, expansions: {expansions}, shown steps: {shown}"
        );
        Ok(())
    }
}

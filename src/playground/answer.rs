//! Answers what a visitor has typed, in lines of JSON: the derived rules, the diagnostics, and the data of a trace.

use super::Playground;
use crate::export::rows::{Rows, bytes, data, sugars};
use crate::export::steps::{HIDDEN, Steps};
use crate::export::{Failure, Format, Sink};
use crate::{Halt, Limit, Program, ReadError, RuleSet, Show, Trace};
use serde_json::{Value, json};
use std::cell::Cell;
use std::{fmt, io};

/// The bytes of steps that a page takes. The rest of a run is not traced.
const ROOM: usize = 2 << 20;
/// The most that this rest may print.
const OUTPUT_MIB: usize = 1;
/// The most diagnostics of a text of sugars.
const FAULTS: usize = 50;

pub(super) struct Request {
    /// An index of the page's languages.
    language: usize,
    sugars: String,
    program: String,
    width: usize,
}

impl Request {
    pub(super) fn from_json(bytes: &[u8]) -> Option<Request> {
        let fields: Value = serde_json::from_slice(bytes).ok()?;
        let number = |name| usize::try_from(fields.get(name)?.as_u64()?).ok();
        let text = |name| fields.get(name)?.as_str().map(str::to_owned);
        Some(Request {
            language: number("language")?,
            sugars: text("sugars")?,
            program: text("program")?,
            width: number("width")?,
        })
    }
}

pub(super) fn answer(playground: &Playground, request: &Request, send: fn(&str)) {
    let page = Counted { send, bytes: Cell::new(0) };
    let base = (playground.languages[request.language].rules)();
    let Some(lang) = load(&base, &request.sugars, &page) else { return };
    let mut rows = Rows::new(&request.program, request.width);
    if request.program.trim().is_empty() {
        return rows.end(None, &page);
    }
    // The page keeps the time: it can end a run at any point, and there is no `Instant` here.
    let mut limits = playground.limits;
    limits.time = None;
    let program = lang.parse_with(&request.program, limits).map_err(Failure::Unreadable);
    let failure = program.and_then(|program| run(&program, &mut rows, &page)).err();
    failure.iter().for_each(|failure| blame(failure, &lang, &request.program, &page));
    rows.end(failure.as_ref(), &page);
}

/// Sends the rules and the warnings of the visitor's sugars, or else their faults.
fn load(base: &RuleSet, text: &str, page: &Counted) -> Option<RuleSet> {
    let note = |level, fault: &ReadError| {
        let span = fault.span().map(|span| [span.start, span.end]);
        diagnose("sugars", level, fault.message(), fault.help(), span, page);
    };
    let lang = if text.trim().is_empty() { Ok(base.clone()) } else { base.load(text) };
    let lang = lang.inspect_err(|error| {
        for fault in error.faults().iter().take(FAULTS) {
            note(if fault.help().is_some() { "error" } else { "note" }, fault);
        }
    });
    let lang = lang.ok()?;
    lang.warnings().iter().take(FAULTS).for_each(|warning| note("warning", warning));
    let rules = lang.rules();
    let (others, own) = rules.split_at(base.rules().len());
    data(&json!({ "own": sugars(own, true), "others": sugars(others, false) }), page);
    Some(lang)
}

fn run(program: &Program, rows: &mut Rows, page: &Counted) -> Result<(), Failure> {
    if program.is_typed() {
        program.check_types()?;
        data(&json!({ "type": program.notation().brief(&program.type_of()?) }), page);
    }
    let mut steps = Steps::new(program.trace(), Show::Surface, HIDDEN);
    let result = loop {
        match steps.next() {
            Some(Ok(step)) => rows.step(&step, page),
            Some(Err(Halt::Limit(Limit::Size(_)))) => break finish(&mut steps.trace, rows, page),
            Some(Err(halt)) => break Err(halt.into()),
            None => break Ok(()),
        }
        if page.bytes.get() > ROOM {
            break finish(&mut steps.trace, rows, page);
        }
    };
    rows.printed(&steps.trace.take_output());
    result.map_err(|failure: Failure| failure.at(&steps.trace))
}

/// Runs what does not fit on the page, for its output and its value.
fn finish(trace: &mut Trace, rows: &mut Rows, page: &Counted) -> Result<(), Failure> {
    data(&json!({ "isCut": true }), page);
    let mut output = io::Cursor::new(vec![0; OUTPUT_MIB << 20].into_boxed_slice());
    let value = trace.finish(&mut output);
    rows.printed(&String::from_utf8_lossy(&output.get_ref()[..output.position() as usize]));
    let value = value.map_err(|halt| match halt {
        Halt::Output(_) => Failure::OutputLimit(OUTPUT_MIB),
        halt => halt.into(),
    })?;
    data(&json!({ "value": trace.notation().brief(&trace.notation().abbreviate(&value)) }), page);
    Ok(())
}

/// Sends a failure as a diagnostic of the program, after any checks that failed on the way.
fn blame(failure: &Failure, lang: &RuleSet, source: &str, page: &Counted) {
    if let Failure::Halt(Halt::Stuck(stuck)) = failure {
        for check in &stuck.failures {
            diagnose("program", "error", &check.reason, None, bytes(check.place.as_ref()), page);
        }
    }
    let span = failure.span(lang, source).map(|span| [span.start, span.end]);
    let help = failure.remarks().pop_if(|remark| remark.0 == "help").map(|remark| remark.1);
    let span = span.or_else(|| bytes(failure.places().0));
    diagnose("program", "error", &failure.to_string(), help.as_deref(), span, page);
}

fn diagnose(
    editor: &str,
    level: &str,
    text: &str,
    help: Option<&str>,
    span: Option<[usize; 2]>,
    page: &Counted,
) {
    let line =
        json!({ "editor": editor, "level": level, "text": text, "help": help, "span": span });
    data(&line, page);
}

struct Counted {
    send: fn(&str),
    bytes: Cell<usize>,
}

impl Sink for Counted {
    fn write_fmt(&self, text: fmt::Arguments<'_>) {
        let text = text.to_string();
        self.bytes.update(|bytes| bytes + text.len());
        (self.send)(&text);
    }
}

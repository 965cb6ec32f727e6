//! Traces as JSON Lines and as a web page, as `resugar trace --format` writes them. Needs the feature `export`.
//!
//! Both write a step at a time, so give them a buffered writer.

// The command line shares the private modules, and uses more of them.
#![cfg_attr(not(all(feature = "cli", not(target_family = "wasm"))), allow(dead_code))]

mod failure;
mod format;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod line;
mod object;
pub(crate) mod printable;
pub(crate) mod rows;
pub(crate) mod rules;
pub(crate) mod steps;

pub(crate) use failure::Failure;
pub(crate) use format::{Format, Sink};

use crate::{Halt, Rule, Show, Trace};
use format::Stream;
use std::io;
use steps::Steps;

/// Writes a line of JSON for each step that `trace` yields, and then one for the outcome.
///
/// ```
/// use resugar::{Language, Paper};
///
/// let mut lines = Vec::new();
/// resugar::export::json(Paper::parse("(Or #f #t)")?.trace(), &mut lines)?;
/// assert!(lines.ends_with(b"{\"outcome\":\"value\",\"value\":\"#t\"}\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the run ends without a value, which the last line then tells too, or if `output` fails.
pub fn json(trace: Trace, mut output: impl io::Write) -> Result<(), Halt> {
    Stream::new(&mut output).trace(json::Json::default(), trace, Trace::take_output)
}

/// A web page that steps through a trace. It is one file, and loads nothing else.
///
/// ```
/// use resugar::export::Page;
/// use resugar::{Language, Paper};
///
/// let (source, mut html) = ("(And (Or #t #f) #f)", Vec::new());
/// let page = Page::new(source).title("Week 3").rules(Paper::rules());
/// page.write(Paper::parse(source)?.trace(), &mut html)?;
/// assert!(String::from_utf8(html)?.contains("<title>Week 3</title>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Page {
    source: String,
    title: Option<String>,
    rules: Vec<Rule>,
    show: Show,
    width: usize,
}

impl Page {
    /// A page for the program that was read from `source`, which it shows beside the trace.
    pub fn new(source: impl Into<String>) -> Page {
        let (source, width) = (source.into(), html::PAGE_WIDTH);
        Page { source, title: None, rules: Vec::new(), show: Show::Surface, width }
    }

    /// Sets the heading. Without one, a short program is its own.
    pub fn title(self, title: impl Into<String>) -> Page {
        Page { title: Some(title.into()), ..self }
    }

    /// Lists those of these rules whose sugars the trace uses.
    pub fn rules(self, rules: Vec<Rule>) -> Page {
        Page { rules, ..self }
    }

    /// With [`Show::Mixed`], the page keeps every hidden step and opens with them unfolded.
    /// Otherwise it keeps up to 1,000 between two shown ones. This replaces the trace's own choice of steps.
    pub fn show(self, show: Show) -> Page {
        Page { show, ..self }
    }

    /// Lays terms out in this many columns, and not in 72.
    pub fn width(self, columns: usize) -> Page {
        Page { width: columns, ..self }
    }

    /// Writes the page. A trace that yields no step writes nothing.
    ///
    /// # Errors
    /// If the run ends without a value, which the page then tells too, or if `output` fails.
    pub fn write(&self, trace: Trace, mut output: impl io::Write) -> Result<(), Halt> {
        let steps = Steps::new(trace, self.show, steps::HIDDEN);
        Stream::new(&mut output)
            .trace(html::Html::new(self.clone()), steps, |it| it.trace.take_output())
    }
}

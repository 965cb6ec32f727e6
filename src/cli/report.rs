//! Words a failure for standard error, with the line of the program that caused it.

use super::{Failure, Invocation, Source, panics};
use crate::export::printable::is_command;
pub(super) use crate::export::printable::{one_line, printable};
use crate::{Halt, ReadError};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

/// The most bytes that get a caret, and the most of a message.
const MARKED: usize = 200;
const MESSAGE: usize = 2000;
/// The most bytes of a term around the place of an error.
const OPENING: usize = 50;
/// The most faults that are printed of a text of rules.
const FAULTS: usize = 50;

pub(super) fn print(failure: &Failure, source: &Source, invocation: &Invocation) {
    if let Failure::Halt(Halt::Stuck(stuck)) = failure {
        for earlier in &stuck.failures {
            print(&Failure::Halt(Halt::Stuck(earlier.clone().into())), source, invocation);
        }
    }
    if let Failure::Rules(error) = failure {
        error.faults().iter().take(FAULTS).for_each(|fault| of_rule(fault, false, source));
    } else if !failure.is_closed_pipe() {
        let _ = writeln!(io::stderr(), "{}", render(failure, source, invocation));
    }
}

/// An error or a warning about a text of rules.
pub(super) fn of_rule(fault: &ReadError, is_warning: bool, source: &Source) {
    let level = match fault.help() {
        _ if is_warning => Level::WARNING,
        Some(_) => Level::ERROR,
        None => Level::NOTE,
    };
    let text = |text| printable(&shortened(text)).into_owned();
    let group = Group::with_title(level.secondary_title(text(fault.message())))
        .elements(fault.span().map(|span| quote(&source.name, &source.text, span)))
        .elements(fault.help().map(|help| Level::NOTE.with_name("help").message(text(help))));
    let _ = writeln!(io::stderr(), "{}", rendered(group));
}

fn render(failure: &Failure, source: &Source, invocation: &Invocation) -> String {
    let (place, around) = failure.places();
    let own = |span| (&*source.name, &*source.text, span);
    let written = place.map(|it| (it.file().unwrap_or(&source.name), it.source(), it.span()));
    let has_text = !source.text.trim().is_empty();
    let marked =
        failure.span(&invocation.lang, &source.text).map(own).or(written).filter(|_| has_text);
    let hint = invocation.hint.as_deref().filter(|_| has_text);
    let title = printable(&shortened(&failure.to_string())).into_owned();
    let mut group = Group::with_title(Level::ERROR.secondary_title(title));
    if let Some((name, text, span)) = marked {
        group = group.element(quote(name, text, span));
    }
    for place in around {
        let name = if place.file().is_none() { format!("{}:", source.name) } else { String::new() };
        let text = one_line(&format!("{} at {name}{place}", opening(place.text())));
        group = group.element(Level::NOTE.with_name("within").message(text));
    }
    for (label, text) in remarks(failure, hint) {
        let text = printable(&shortened(&text)).into_owned();
        group = group.element(Level::NOTE.with_name(label).message(text));
    }
    rendered(group)
}

fn rendered(group: Group<'_>) -> String {
    let colored = console::colors_enabled_stderr();
    let width = console::Term::stderr().size_checked().map_or(140, |size| size.1.max(40).into());
    let renderer = if colored { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(width).render(&[group])
}

/// A failure's own remarks, and those that only make sense on a command line.
/// `hint` is the help for a fault in the program that has no better one.
pub(super) fn remarks(failure: &Failure, hint: Option<&str>) -> Vec<(&'static str, String)> {
    let mut remarks = failure.remarks();
    let own_help = remarks.pop_if(|remark| remark.0 == "help").map(|remark| remark.1);
    let mut may_hint = matches!(failure, Failure::Unreadable(error) if error.limit().is_none());
    if let Failure::Halt(Halt::Stuck(stuck)) = failure {
        let panic = panics::latest().filter(|(message, _)| stuck.reason.ends_with(message));
        remarks.extend(panic.map(|(_, place)| ("note", format!("the code is at {place}"))));
        may_hint = stuck.unbound.is_some();
    }
    let raise = failure.flag().map(|flag| format!("{flag} raises the limit"));
    let help = own_help.or(hint.filter(|_| may_hint).map(str::to_owned));
    remarks.extend(raise.into_iter().chain(help).map(|help| ("help", help)));
    remarks
}

/// The line where `span` starts, with a caret. The renderer trims a long line to the width.
fn quote<'a>(name: &str, text: &str, span: Range<usize>) -> Snippet<'a, Annotation<'a>> {
    let (before, after) = text.split_at(span.start);
    let line = before.matches('\n').count() + 1;
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.split('\n').next().unwrap_or_default();
    let (marked, rest) = after.split_at(after.floor_char_boundary(span.len().min(MARKED)));
    // One character stands for one, so that the column stays right.
    let [before, marked, rest] =
        [before, marked, rest].map(|part| part.replace(is_command, "\u{fffd}"));
    let caret = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    Snippet::source(before + &marked + &rest)
        .path(one_line(name))
        .line_start(line)
        .annotation(caret)
}

/// A written term, or as many whole words of its first line as make a short phrase.
fn opening(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default();
    let end = line.floor_char_boundary(OPENING);
    let end = if end < line.len() { line[..end].rfind(' ').unwrap_or(end) } else { end };
    if end < text.len() { format!("{} …", text[..end].trim_end()) } else { text.to_owned() }
}

fn shortened(text: &str) -> Cow<'_, str> {
    match text.floor_char_boundary(MESSAGE) {
        end if end < text.len() => format!("{}…", &text[..end]).into(),
        _ => text.into(),
    }
}

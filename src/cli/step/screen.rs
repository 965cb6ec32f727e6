//! Draws the stepper: the steps up to the present one, as many as fit, over a line of keys.

use super::history::History;
use super::store;
use crate::cli::paint::{self, Mark};
use crate::cli::report::{printable, remarks};
use crate::cli::steps::Notes;
use crate::export::line::Line;
use crate::{Choice, Step, StepKind, Term};
use console::{style, truncate_str};

const KEYS: &str = "→ ← step  o over  / run to  s store  h hidden  Home End  q quit";

/// The lines of a screen of this size.
pub(super) fn draw(history: &mut History, rows: usize, width: usize) -> Vec<String> {
    let room = rows.saturating_sub(2).max(1);
    let next_change = history.next_change().map(|change| change.1);
    let mut lines = choices(history, width);
    lines.truncate(room / 2);
    let history = &*history;
    lines.extend(outcome(history, width));
    if history.shows_store {
        lines.extend([String::new()].into_iter().chain(store::lines(history)).take(room / 2));
    }
    // The present term and the one before it share the screen.
    let tallest = (room.saturating_sub(lines.len() + 2) / 2).max(3);
    let (mut index, mut after) = (Some(history.at), None::<usize>);
    while let Some(this) = index.filter(|_| lines.len() < room) {
        let step = &history.steps[this];
        let mark = match after {
            None => next_change.clone().or_else(|| step.next_redex()).map(|it| (it, Mark::Redex)),
            Some(after) if history.has_gap(this, after) => None,
            Some(after) if after == history.at && history.steps[after].rule().is_some() => {
                Some((Line::of(step).change_to(&Line::of(&history.steps[after])), Mark::Was))
            }
            Some(_) => None,
        };
        lines.splice(..0, entry(history, this, mark, width, tallest));
        (index, after) = (history.before(this), Some(this));
    }
    lines.drain(..lines.len().saturating_sub(room));
    lines.resize(room + 1, String::new());
    lines.push(format!("{}  {}", style(status(history)).reverse(), style(KEYS).dim()));
    lines.iter().map(|line| truncate_str(line, width, "…").into_owned()).collect()
}

/// The steps that a non-deterministic program may take next, by the number that chooses each.
pub(super) fn choices(history: &mut History, width: usize) -> Vec<String> {
    let line = |(index, choice): (usize, &Choice)| {
        let text = format!("    {}. [{}] {}", index + 1, choice.rule(), choice.term());
        truncate_str(&printable(&text), width, "…").into_owned()
    };
    history.choices().iter().enumerate().map(line).collect()
}

/// The lines of one step, with at most `tallest` of its term: those around the mark.
pub(super) fn entry(
    history: &History,
    index: usize,
    mark: Option<(Vec<usize>, Mark)>,
    width: usize,
    tallest: usize,
) -> Vec<String> {
    let step = &history.steps[index];
    let mark = mark.as_ref().map(|(path, mark)| (path.as_slice(), *mark));
    let before = history.before(index).map(|before| &history.steps[before]);
    let line = Line::of(step);
    let (text, marked_line) = paint::term(&line, mark, width);
    let mut text = cropped(&text, marked_line, tallest);
    paint::annotate(
        &mut text,
        &history.notes(index).take_for(&line.term, before.map(Line::of).as_ref()),
        step.rule().is_some(),
        width,
    );
    let has_gap = history.before(index).is_some_and(|before| history.has_gap(before, index));
    let above = before.and_then(|before| between(before, step, history.reveal, has_gap));
    above.into_iter().chain(text.lines().map(str::to_owned)).collect()
}

/// The line that parts two forms, or tells of steps that were not kept.
fn between(before: &Step, step: &Step, reveal: bool, has_gap: bool) -> Option<String> {
    let is_start = step.kind() == StepKind::Start;
    match step.number().saturating_sub(before.number() + u64::from(!is_start)) {
        omitted @ 1.. if has_gap || reveal && !is_start => {
            Some(style(format!("⋮ {omitted} more steps")).dim().to_string())
        }
        _ => is_start.then(String::new),
    }
}

fn cropped(text: &str, wanted: usize, tallest: usize) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let first = wanted.saturating_sub(tallest / 3).min(lines.len().saturating_sub(tallest));
    let mut kept: Vec<&str> = lines.iter().skip(first).take(tallest).copied().collect();
    if first + kept.len() < lines.len() {
        kept[tallest - 1] = "  ⋮";
    }
    if first > 0 {
        kept[0] = "  ⋮";
    }
    kept.join("\n")
}

fn status(history: &History) -> String {
    let step = &history.steps[history.at];
    let place = match history.outcome() {
        Some(Ok(())) => ", the end",
        Some(Err(_)) => ", the last",
        None if step.is_shown() => "",
        None => ", hidden",
    };
    format!(" step {}{place} ", step.number())
}

/// The lines below the last step.
fn outcome(history: &History, width: usize) -> Vec<String> {
    let Some(outcome) = history.outcome() else { return Vec::new() };
    let mut text = trailing(history, width);
    if let Err(failure) = outcome {
        let message = printable(&failure.to_string()).into_owned();
        text += &format!("\n{}: {message}", style("error").red().bold());
        for (label, remark) in remarks(failure, None) {
            text += &format!("\n  {}: {}", style(label).bold(), printable(&remark));
        }
    }
    text.lines().map(str::to_owned).collect()
}

/// The effects that came after the last visible step.
pub(super) fn trailing(history: &History, width: usize) -> String {
    let (mut text, mut notes) = (String::new(), Notes::default());
    history.steps.iter().skip(history.at + 1).for_each(|step| notes.add(step));
    notes.output.push_str(&history.printed);
    paint::annotate(&mut text, &notes.take_for(&Term::default(), None), false, width);
    text
}

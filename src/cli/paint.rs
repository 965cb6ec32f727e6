//! How a step looks in a terminal, for the text format and the stepper.

use super::steps::Notes;
use crate::export::line::Line;
use console::{Style, measure_text_width, style};
use std::fmt::Write;

/// Why a part of a term stands out.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// It changes on the next line.
    Redex,
    /// It changed on the way to the present line.
    Was,
}

impl Mark {
    pub fn style(self) -> Style {
        match self {
            Mark::Redex => Style::new().yellow().bold().underlined(),
            Mark::Was => Style::new().underlined(),
        }
    }
}

/// The two columns before a term. The arrow to a hidden term is dashed.
fn arrow(is_start: bool, is_shown: bool) -> &'static str {
    match (is_start, is_shown) {
        (true, _) => " ",
        (_, true) => "→",
        (_, false) => "⇢",
    }
}

/// A term after its arrow, in `width` columns. No style runs over the end of a line.
/// The number is that of the line where the mark starts.
pub(super) fn term(line: &Line, mark: Option<(&[usize], Mark)>, width: usize) -> (String, usize) {
    let paths: Vec<&[usize]> = mark.iter().map(|mark| mark.0).collect();
    let (text, spans) = line.layout(width.saturating_sub(2), &paths);
    let arrow = arrow(line.is_start(), line.step.is_shown());
    let span = spans.first().cloned().unwrap_or_default();
    let mut painted = format!("{} ", style(arrow).dim());
    let mut offset = 0;
    for line in text.split('\n') {
        painted.push_str(if offset == 0 { "" } else { "\n  " });
        let indent = line.len() - line.trim_start_matches(' ').len();
        let within = |at: usize| at.saturating_sub(offset).clamp(indent, line.len());
        let (start, end) = (within(span.start), within(span.end));
        match mark.filter(|_| start < end) {
            Some((_, mark)) => {
                let marked = mark.style().apply_to(&line[start..end]);
                let _ = write!(painted, "{}{marked}{}", &line[..start], &line[end..]);
            }
            None => painted.push_str(line),
        }
        offset += line.len() + 1;
    }
    (painted, text[..span.start].matches('\n').count())
}

/// Adds the rules and the effects of a step: beside its term where they fit, else below.
pub(super) fn annotate(text: &mut String, notes: &Notes, name_rules: bool, width: usize) {
    let rules = (name_rules && !notes.rules.is_empty())
        .then(|| style(format!("[{}]", notes.rules.join(", "))).dim());
    let effects = notes.effects().into_iter().map(|effect| style(format!("; {effect}")).cyan());
    for note in rules.into_iter().chain(effects).map(|note| note.to_string()) {
        let used = measure_text_width(text.rsplit('\n').next().unwrap_or_default());
        let fits = used == 0 || used + 2 + measure_text_width(&note) <= width;
        let _ = write!(text, "{}{note}", if fits { "  " } else { "\n    " });
    }
}

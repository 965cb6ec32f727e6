//! What the names in the present term hold, worked out from the steps up to it.

use super::history::History;
use crate::export::line::{Line, names_in};
use console::style;
use std::collections::HashMap;

/// A line for each variable, location and continuation that the present term leads to.
pub(super) fn lines(history: &History) -> Vec<String> {
    let mut held = HashMap::new();
    let (landing, store) = history.last_store().unzip();
    let (earlier, later) = history.steps[..=history.at].split_at(landing.map_or(0, |at| at + 1));
    for step in earlier.iter().chain(store).chain(later) {
        let firsts = step.bindings().into_iter().map(|binding| (binding.name, binding.value));
        held.extend(firsts.chain(step.changes()).map(|(name, value)| (name.to_string(), value)));
    }
    let present = Line::of(&history.steps[history.at]);
    let (mut terms, mut lines) = (vec![present.term], Vec::new());
    while let Some(term) = terms.pop() {
        for (name, value) in names_in(&term).filter_map(|name| held.remove_entry(name)) {
            let value = present.step.notation().abbreviate(&value);
            lines.push(format!(
                "  {}",
                style(format!("{name} = {}", present.step.notation().brief(&value))).cyan()
            ));
            terms.push(value);
        }
    }
    if lines.is_empty() { vec!["  no name in this term holds anything".to_owned()] } else { lines }
}

//! `run --all`: every outcome of a non-deterministic program.

use super::{Failure, Output};
use crate::{Halt, Outcome, Program};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

/// Prints the outcomes of each separate program. Fails if the search was cut, or if a path gets stuck.
pub(super) fn all(program: &Program, stats: bool, output: &Output) -> Result<(), Failure> {
    for part in program.split() {
        let (outcomes, print) = (part.outcomes(), |value| part.notation().print(value));
        let (mut lines, mut stuck) = (BTreeSet::new(), BTreeMap::new());
        for Outcome { output, result, .. } in &outcomes.found {
            match result {
                Ok(value) if output.is_empty() => _ = lines.insert(print(value)),
                Ok(value) => _ = lines.insert(format!("{} ; prints {output:?}", print(value))),
                Err(report) => _ = stuck.entry((&report.reason, &report.redex)).or_insert(report),
            }
        }
        lines.iter().for_each(|line| writeln!(output, "{line}"));
        output.finish()?;
        let note = |text: &str| _ = writeln!(io::stderr(), "{text}");
        if stats {
            note(&format!("{} states, {} of them final", outcomes.states, outcomes.found.len()));
        }
        if outcomes.found.is_empty() && outcomes.cut.is_none() {
            note(
                "the program has no outcome: every path comes back to a state that it has been in",
            );
        }
        // The report of the failure has the last of these in full.
        let last = if outcomes.cut.is_none() { stuck.pop_last() } else { None };
        for (reason, redex) in stuck.keys() {
            note(&format!(
                "a path is stuck at {}",
                format!("{redex}: {reason}").replace(char::is_control, " ")
            ));
        }
        if let Some(halt) = outcomes.cut.or(last.map(|(_, report)| Halt::Stuck(report.clone()))) {
            return Err(halt.into());
        }
    }
    Ok(())
}

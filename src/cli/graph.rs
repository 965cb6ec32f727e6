//! The `graph` command.

use super::args::GraphArgs;
use super::{Failure, Output};
use crate::{GraphError, Program};
use std::io::{self, Write};

/// Prints one graph for each separate program.
pub(super) fn graph(program: &Program, args: &GraphArgs, output: &Output) -> Result<(), Failure> {
    for part in program.split() {
        let graph = part.graph(args.max_nodes.get()).map_err(|error| match error {
            GraphError::Limit(limit) => Failure::Halt(limit.into()),
            refusal => Failure::Usage(refusal.to_string()),
        })?;
        writeln!(output, "{graph}");
        output.finish()?;
        if !graph.is_complete() {
            let count = graph.terms().len();
            let reason = if count < args.max_nodes.get() {
                "the other terms are too large to draw"
            } else {
                "--max-nodes raises the limit"
            };
            let _ = writeln!(io::stderr(), "the graph is cut at node {count}; {reason}");
        }
    }
    Ok(())
}

//! The graph of all the ways in which a term can reduce.

mod dot;
mod explore;
mod moves;
mod states;

use crate::{Limit, Notation, Program, Term};
use std::fmt;
use std::rc::Rc;

/// The most atoms and groups in a term of a graph. Each node has about that many successors to compare.
const LARGEST_TERM: usize = 2000;

/// Every way in which a term reduces, when any sugar may expand at any time and any of its
/// expression arguments may step. Terms that are equal up to renaming are one node.
/// If the core has `#[choice]` rules, it is instead every state that those lead to, with its store.
///
/// `Display` prints Graphviz DOT, in which the lazy path, the eager path and the terms of the
/// surface trace are marked.
///
/// ```
/// use resugar::{Language, Paper};
///
/// let graph = Paper::parse("(And (< 1 2) #f)")?.graph(100)?;
/// assert!(graph.is_complete() && graph.to_string().starts_with("digraph"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    has_choices: bool,
    notation: Rc<Notation>,
}

#[derive(Clone, Debug)]
struct Node {
    term: Term,
    /// What the store holds, and what has been printed.
    notes: Vec<String>,
    is_value: bool,
    /// Whether the surface trace shows it.
    shown: bool,
    /// Whether it has steps to terms that were left out.
    cut: bool,
}

#[derive(Clone, Debug)]
struct Edge {
    from: usize,
    to: usize,
    rule: &'static str,
    expansion: bool,
    lazy: bool,
    eager: bool,
}

/// Why a program has no [`Graph`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphError {
    /// It prints, defines or assigns a variable, changes its state, or captures its context, so a term is not its whole state.
    Effects,
    /// It has more than one top-level form. See [`Program::split`].
    SeveralForms,
    /// Its term has more than 2,000 atoms and groups.
    TooLarge,
    /// One step passed a limit.
    Limit(Limit),
    /// The stepper of a black-box core is [broken](crate::Fault::broken), for this reason.
    Stepper(String),
}

impl Program {
    /// The graph of this program's reductions, with at most `max_nodes` terms and at least the first.
    /// The lazy path comes before all others, and terms of more than 2,000 atoms and groups are left out.
    ///
    /// # Errors
    /// If the program has effects or several forms, is too large to draw, or passes a limit.
    pub fn graph(&self, max_nodes: usize) -> Result<Graph, GraphError> {
        let _quoting = self.notation().quoting();
        match &self.resolved.forms[..] {
            _ if self.layer.compiled.definitions.chooses => states::explore(self, max_nodes.max(1)),
            _ if !self.resolved.globals.is_empty() => Err(GraphError::Effects),
            [_] => explore::explore(self, max_nodes.max(1)),
            _ => Err(GraphError::SeveralForms),
        }
    }
}

impl Graph {
    fn empty(program: &Program, has_choices: bool) -> Graph {
        let notation = program.layer.notation.clone();
        Graph { nodes: Vec::new(), edges: Vec::new(), has_choices, notation }
    }

    /// The nodes' terms, those of the lazy path first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = &Term> {
        self.nodes.iter().map(|node| &node.term)
    }

    /// Whether no term was left out.
    pub fn is_complete(&self) -> bool {
        self.nodes.iter().all(|node| !node.cut)
    }
}

impl From<Limit> for GraphError {
    fn from(limit: Limit) -> GraphError {
        GraphError::Limit(limit)
    }
}

impl fmt::Display for GraphError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            GraphError::Effects => f.write_str(
                "a program with effects has no graph: this one prints, defines or assigns a \
                 variable, or captures a continuation, itself or through a sugar",
            ),
            GraphError::SeveralForms => {
                f.write_str("a graph is of one term, but the program has several")
            }
            GraphError::TooLarge => {
                write!(
                    f,
                    "the program is too large to draw: it has over {LARGEST_TERM} atoms and groups"
                )
            }
            GraphError::Limit(limit) => limit.fmt(f),
            GraphError::Stepper(reason) => write!(f, "the stepper failed: {reason}"),
        }
    }
}

impl std::error::Error for GraphError {}

//! Finds a graph's nodes: along the lazy path, then along the eager one, then breadth first.

use super::moves::Move;
use super::{Edge, Graph, GraphError, LARGEST_TERM, Node};
use crate::rules::Stepper;
use crate::term::flag::CELLS;
use crate::term::{Comparison, Repr, Term};
use crate::{Halt, Program, Show, StepKind, deep, scope};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};

struct Explorer<'a> {
    program: &'a Program,
    stepper: Stepper,
    max_nodes: usize,
    stopwatch: crate::Stopwatch,
    graph: Graph,
    /// Each node's term as the machine takes it, with a variable of its own for each binder.
    terms: Vec<Term>,
    by_shape: FxHashMap<u64, Vec<usize>>,
    edges: FxHashMap<(usize, usize, &'static str), usize>,
    /// For each node whose steps have been added, the edge that eager desugaring takes.
    eager: FxHashMap<usize, Option<usize>>,
}

pub(super) fn explore(program: &Program, max_nodes: usize) -> Result<Graph, GraphError> {
    let mut explorer = Explorer {
        program,
        stepper: Stepper::new(&program.layer, program.limits),
        max_nodes,
        stopwatch: crate::Stopwatch::default(),
        graph: Graph::empty(program, false),
        terms: Vec::new(),
        by_shape: FxHashMap::default(),
        edges: FxHashMap::default(),
        eager: FxHashMap::default(),
    };
    explorer.follow_lazy_path()?;
    if explorer.terms.is_empty() {
        return Err(GraphError::TooLarge);
    }
    explorer.follow_eager_path()?;
    let mut next = 0;
    while next < explorer.terms.len() {
        explorer.add_steps(next)?;
        next += 1;
    }
    explorer.mark_eager_path();
    Ok(explorer.graph)
}

impl Explorer<'_> {
    /// The lazy path is the real trace, so that the picture cannot differ from it.
    fn follow_lazy_path(&mut self) -> Result<(), GraphError> {
        let mut from = 0;
        for step in self.program.trace().show(Show::Mixed) {
            let step = match step {
                Ok(step) => step,
                Err(Halt::Limit(limit)) => return Err(limit.into()),
                Err(Halt::Stepper(reason)) => return Err(GraphError::Stepper(reason)),
                Err(_) => break,
            };
            let known = self.terms.len();
            let Some(to) = self.node(&step.resolved())? else { break };
            self.graph.nodes[to].shown |= step.is_shown();
            if let Some(rule) = step.rule() {
                let edge = self.edge(from, to, rule, step.kind() == StepKind::Expansion);
                self.graph.edges[edge].lazy = true;
            }
            if to < known {
                break;
            }
            from = to;
        }
        Ok(())
    }

    /// This path may never end, so it gets half of the room that is left.
    fn follow_eager_path(&mut self) -> Result<(), GraphError> {
        let (mut from, most) = (0, self.terms.len().midpoint(self.max_nodes));
        let mut visited = FxHashSet::default();
        while self.terms.len() < most && visited.insert(from) {
            let term = self.terms[from].clone();
            let redexes = self.stepper.redexes(&term)?;
            let mut moves = redexes.iter().map(|path| self.stepper.move_at(&term, path));
            let Some(first) = moves.find_map(Result::transpose).transpose()? else { break };
            let Some(to) = self.node(&first.term)? else { break };
            from = to;
        }
        Ok(())
    }

    fn mark_eager_path(&mut self) {
        let mut from = 0;
        while let Some(Some(edge)) = self.eager.remove(&from) {
            self.graph.edges[edge].eager = true;
            from = self.graph.edges[edge].to;
        }
    }

    fn add_steps(&mut self, from: usize) -> Result<(), GraphError> {
        let term = self.terms[from].clone();
        for path in self.stepper.redexes(&term)? {
            let Some(Move { rule, term }) = self.stepper.move_at(&term, &path)? else { continue };
            let edge = self.node(&term)?.map(|to| self.edge(from, to, rule.name, rule.expansion));
            self.graph.nodes[from].cut |= edge.is_none();
            self.eager.entry(from).or_insert(edge);
        }
        Ok(())
    }

    /// The node of a term, unless it is new and there is no room for it.
    fn node(&mut self, term: &Term) -> Result<Option<usize>, GraphError> {
        if let Err(limit) = self.stopwatch.check(self.program.limits.time) {
            return Err(limit.into());
        }
        if term.summary().0 & CELLS != 0 {
            return Err(GraphError::Effects);
        }
        let (mut hasher, mut room) = (FxHasher::default(), LARGEST_TERM);
        if hash_shape(term, &mut hasher, &mut room).is_none() {
            return Ok(None);
        }
        let (shape, is_full) = (hasher.finish(), self.terms.len() >= self.max_nodes);
        let alike = self.by_shape.get(&shape).map_or(&[][..], Vec::as_slice);
        if is_full && alike.is_empty() {
            return Ok(None);
        }
        let term = scope::distinct(term, &self.program.layer);
        let is_same = |node: &usize| Comparison::up_to_renaming().equal(&self.terms[*node], &term);
        let known = alike.iter().copied().find(is_same);
        if known.is_some() || is_full {
            return Ok(known);
        }
        let (shown, is_value) = (self.program.shown(&term), term.is_value());
        self.graph.nodes.push(Node {
            term: shown,
            notes: Vec::new(),
            is_value,
            shown: false,
            cut: false,
        });
        self.by_shape.entry(shape).or_default().push(self.terms.len());
        self.terms.push(term);
        Ok(Some(self.terms.len() - 1))
    }

    fn edge(&mut self, from: usize, to: usize, rule: &'static str, expansion: bool) -> usize {
        *self.edges.entry((from, to, rule)).or_insert_with(|| {
            self.graph.edges.push(Edge { from, to, rule, expansion, lazy: false, eager: false });
            self.graph.edges.len() - 1
        })
    }
}

/// Hashes all but the bound variables, so renaming changes nothing. `None` if the room runs out.
fn hash_shape(term: &Term, hasher: &mut FxHasher, room: &mut usize) -> Option<()> {
    *room = room.checked_sub(1)?;
    match &term.0 {
        Repr::Group(node) => {
            node.len.hash(hasher);
            deep(|| term.children().try_for_each(|item| hash_shape(item, hasher, room)))?;
        }
        Repr::Var(_) => hasher.write_u8(1),
        Repr::Word(word) => word.tag.hash(hasher),
        Repr::Int(n) => n.hash(hasher),
        _ => term.brief().hash(hasher),
    }
    Some(())
}

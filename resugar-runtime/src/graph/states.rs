//! The graph of a non-deterministic program: each state of the machine, with its store, and each step between two.

use super::{Edge, Graph, GraphError, LARGEST_TERM, Node};
use crate::halt::{Cause, catching};
use crate::machine::{Key, Machine, State};
use crate::{Fault, Program, Term, scope};
use rustc_hash::FxHashMap;

struct Explorer<'a> {
    program: &'a Program,
    max_nodes: usize,
    stopwatch: crate::Stopwatch,
    graph: Graph,
    states: Vec<State>,
    nodes: FxHashMap<Key, usize>,
}

pub(super) fn explore(program: &Program, max_nodes: usize) -> Result<Graph, GraphError> {
    let graph = Graph::empty(program, true);
    let (states, nodes, stopwatch) =
        (Vec::new(), FxHashMap::default(), crate::Stopwatch::default());
    let mut explorer = Explorer { program, max_nodes, stopwatch, graph, states, nodes };
    explorer.run().map_err(|fault| match *fault.0 {
        Cause::Limit(limit) => GraphError::Limit(limit),
        _ => GraphError::Stepper(fault.message().unwrap_or_default().into()),
    })?;
    if explorer.states.is_empty() { Err(GraphError::TooLarge) } else { Ok(explorer.graph) }
}

impl Explorer<'_> {
    fn run(&mut self) -> Result<(), Fault> {
        let mut machine = self.program.machine();
        catching(|| machine.advance()).flatten()?;
        self.node(&mut machine, true)?;
        // The first step of each state is the one that a trace takes, and that path comes before all others.
        let mut done = Vec::new();
        let mut next = (!self.states.is_empty()).then_some(0);
        while let Some(from) = next.filter(|from| !done.contains(from)) {
            done.push(from);
            next = self.add_steps(&mut machine, from, true)?;
        }
        let mut from = 0;
        while from < self.states.len() {
            self.add_steps(&mut machine, from, false)?;
            from += 1;
        }
        Ok(())
    }

    /// Adds the first step of a node and returns where it leads, or else adds all its steps.
    fn add_steps(
        &mut self,
        machine: &mut Machine,
        from: usize,
        lazy: bool,
    ) -> Result<Option<usize>, Fault> {
        let (mut first, old) = (None, self.graph.edges.len());
        let known: Vec<_> = self
            .graph
            .edges
            .iter()
            .take_while(|it| it.lazy)
            .filter(|it| it.from == from)
            .cloned()
            .collect();
        machine.each_step(&self.states[from].clone(), |machine, event, _| {
            if lazy && first.is_some() {
                return Ok(());
            }
            let to = self.node(machine, event.shown)?;
            first.get_or_insert(to);
            let (rule, expansion) =
                event.rule.map_or(("next form", false), |it| (it.name, it.expansion));
            let mut edges = known.iter().chain(&self.graph.edges[old..]);
            match to {
                Some(to) if edges.any(|edge| edge.to == to && edge.rule == rule) => {}
                Some(to) => {
                    self.graph.edges.push(Edge { from, to, rule, expansion, lazy, eager: false })
                }
                None => self.graph.nodes[from].cut = true,
            }
            Ok(())
        })?;
        Ok(first.flatten())
    }

    /// The node of the machine's state, unless that is new and there is no room for it.
    fn node(&mut self, machine: &mut Machine, shown: bool) -> Result<Option<usize>, Fault> {
        if let Err(limit) = self.stopwatch.check(self.program.limits.time) {
            return Err(limit.into());
        }
        if machine.size() > LARGEST_TERM {
            return Ok(None);
        }
        let (state, key) = machine.save(&mut Vec::new())?;
        if let known @ Some(_) = self.nodes.get(&key).copied() {
            return Ok(known);
        } else if self.states.len() >= self.max_nodes {
            return Ok(None);
        }
        let show = |term: &Term| {
            scope::present(term, &self.program.layer, true, self.program.limits.size)
                .unwrap_or_else(|_| term.clone())
        };
        let cells = state.store.iter().filter_map(|(cell, value)| {
            Some(format!("{} = {}", cell.as_symbol()?, show(value.first()?).brief()))
        });
        let output = (!state.output.is_empty()).then(|| format!("printed {:?}", state.output));
        let (notes, is_value) = (cells.chain(output).collect(), state.term.is_value());
        self.graph.nodes.push(Node { term: show(&state.term), notes, is_value, shown, cut: false });
        self.nodes.insert(key, self.states.len());
        self.states.push(state);
        Ok(Some(self.states.len() - 1))
    }
}

//! Which clauses use which, so that an analysis can take callees first.

use crate::model::language::Language;
use crate::model::tree::Tree;
use std::collections::BTreeSet;

impl Language {
    /// This invocation's clauses of the sugars that a clause's template names.
    fn callees(&self, clause: usize) -> Vec<usize> {
        let words = self.clauses[clause].template.tree.nodes().filter_map(Tree::head);
        let tags: BTreeSet<_> = words.map(|word| word.tag).collect();
        let clauses = tags.into_iter().flat_map(|tag| &self.words[tag].clauses).copied();
        clauses.filter(|&callee| callee >= self.first_clause).collect()
    }

    /// This invocation's clauses in strongly connected components, callees first, and whether each recurs.
    pub fn components(&self) -> Vec<(Vec<usize>, bool)> {
        let mut graph = petgraph::graphmap::DiGraphMap::<usize, ()>::new();
        for clause in self.own_clauses() {
            graph.add_node(clause);
            graph.extend(self.callees(clause).into_iter().map(|callee| (clause, callee)));
        }
        let components = petgraph::algo::kosaraju_scc(&graph).into_iter().map(|mut clauses| {
            clauses.sort_unstable();
            let recurs = clauses.len() > 1 || graph.contains_edge(clauses[0], clauses[0]);
            (clauses, recurs)
        });
        components.collect()
    }
}

/// How many clauses an analysis may have in progress. Past that it leaves the rest to run time.
pub const MAX_NESTING: usize = 32;

//! Which clauses use which, so that an analysis can take callees first.

use crate::model::language::Language;
use crate::model::sorted::{SortedSet, sort_by_key};
use crate::model::tree::Tree;

impl Language {
    /// This invocation's clauses of the sugars that a clause's template names.
    fn callees(&self, clause: usize) -> Vec<usize> {
        let words = self.clauses[clause].template.tree.nodes().filter_map(Tree::head);
        let tags: SortedSet<_> = words.map(|word| word.tag).collect();
        let clauses = tags.into_iter().flat_map(|tag| &self.words[tag].clauses).copied();
        clauses.filter(|&callee| callee >= self.first_clause).collect()
    }

    /// This invocation's clauses in strongly connected components, callees first, and whether each recurs.
    pub fn components(&self) -> Vec<(Vec<usize>, bool)> {
        components(self.own_clauses().map(|clause| (clause, self.callees(clause))).collect())
    }
}

/// The strongly connected components of a graph of callers and their callees, by Kosaraju's algorithm.
/// Callees come first, and each component is sorted and comes with whether it recurs.
pub fn components(graph: Vec<(usize, Vec<usize>)>) -> Vec<(Vec<usize>, bool)> {
    let mut nodes = Vec::new();
    for (caller, callees) in &graph {
        nodes.push(*caller);
        nodes.extend(callees);
    }
    let count = nodes.iter().max().map_or(0, |last| last + 1);
    let (mut forward, mut backward) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for (caller, callees) in graph {
        callees.iter().for_each(|&callee| backward[callee].push(caller));
        forward[caller] = callees;
    }
    let (mut seen, mut finished) = (vec![false; count], Vec::new());
    for node in nodes {
        finished.extend(newly_reached(node, &backward, &mut seen));
    }
    let (mut seen, mut components) = (vec![false; count], Vec::new());
    while let Some(node) = finished.pop() {
        let mut component = newly_reached(node, &forward, &mut seen);
        sort_by_key(&mut component, |node| *node);
        let recurs = component.len() > 1 || forward[node].contains(&node);
        components.extend((!component.is_empty()).then_some((component, recurs)));
    }
    components
}

/// The nodes that a depth-first search from `start` is the first to see, in the order that it leaves them.
fn newly_reached(start: usize, edges: &[Vec<usize>], seen: &mut [bool]) -> Vec<usize> {
    let (mut waiting, mut left) = (vec![(start, false)], Vec::new());
    while let Some((node, is_done)) = waiting.pop() {
        if is_done {
            left.push(node);
        } else if !std::mem::replace(&mut seen[node], true) {
            waiting.push((node, true));
            waiting.extend(edges[node].iter().map(|&next| (next, false)));
        }
    }
    left
}

/// How many clauses an analysis may have in progress. Past that it leaves the rest to run time.
pub const MAX_NESTING: usize = 32;

#[cfg(test)]
mod tests {
    #[test]
    fn components_come_after_those_that_they_call() {
        let graph = vec![(1, vec![4, 2]), (2, vec![3]), (3, vec![5, 2]), (4, vec![4, 3])];
        assert_eq!(
            super::components(graph),
            [(vec![5], false), (vec![2, 3], true), (vec![4], true), (vec![1], false)]
        );
    }
}

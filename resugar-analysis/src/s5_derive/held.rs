//! Which arguments a sugar can take a step in. One step in an argument that is held twice would count for two.

use crate::model::kind::Kind;
use crate::model::language::Clause;
use crate::model::sorted::SortedMap;
use crate::model::tree::{Id, Meta, Tree, ellipses_over};

/// How often an expansion holds an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Held {
    Once,
    /// It depends on the length of another argument.
    Varies,
}

/// The arguments that a step can be taken in: the expressions that the template may hold exactly once.
pub fn steppable(clause: &Clause) -> SortedMap<Id, Held> {
    fn count<'a>(
        tree: &'a Tree,
        depth: usize,
        counts: &mut SortedMap<&'a Id, (usize, usize)>,
        pattern: &Tree,
    ) {
        if let Tree::Meta(meta) = tree {
            let (sure, maybe) = counts.entry(&meta.id).or_default();
            let is_own = depth == ellipses_over(pattern, &meta.id).len();
            *if is_own { sure } else { maybe } += 1;
        }
        let depth = depth + usize::from(tree.repeat().is_some());
        tree.children().for_each(|child| count(child, depth, counts, pattern));
    }
    let mut counts = SortedMap::new();
    count(&clause.template.tree, 0, &mut counts, &clause.pattern);
    let is_expression =
        |meta: &&Meta| !meta.kind.intersects(Kind::VAR | Kind::DATA) && !clause.is_closed(&meta.id);
    let held = clause.pattern.metas().filter(is_expression).filter_map(|meta| {
        match counts.get(&meta.id)? {
            (1, 0) => Some((meta.id.clone(), Held::Once)),
            (0 | 1, _) => Some((meta.id.clone(), Held::Varies)),
            _ => None,
        }
    });
    held.collect()
}

pub fn is_tail(pattern: &Tree, meta: &Meta) -> bool {
    pattern.tails().any(|tail| tail.id == meta.id)
}

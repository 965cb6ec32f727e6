//! The ways to learn more about a symbolic term.

use crate::model::kind::Kind;
use crate::model::tree::{Greed, Group, Id, Meta, Repeat, Tree};
use std::rc::Rc;

#[derive(Clone)]
pub enum Edit {
    /// A metavariable passes these tests too.
    Test(Id, Kind),
    /// A metavariable has this structure.
    Refine(Id, Tree),
    /// An ellipsis has no elements.
    Empty(Id),
    /// An ellipsis has a first or last element, which gets the id `element`.
    Peel {
        ellipsis: Id,
        element: Id,
        last: bool,
    },
    /// An ellipsis is `done ... current later ...`, where `current` is the first element of which `edits` are false.
    Split {
        ellipsis: Id,
        edits: Vec<Edit>,
        done: Id,
        current: Id,
    },
    All(Vec<Edit>),
    /// The case cannot occur.
    Never,
}

impl Edit {
    /// `None` if the edit changes the length of an ellipsis that repeats together with another.
    pub fn apply(&self, tree: &Tree) -> Option<Tree> {
        if let Edit::All(edits) = self {
            return edits.iter().try_fold(tree.clone(), |tree, edit| edit.apply(&tree));
        }
        let mut possible = true;
        let mut trees = tree.splice(&mut |tree| self.change(tree, &mut possible));
        trees.pop().filter(|_| possible)
    }

    /// The metavariables and ellipses that it speaks of.
    pub fn subjects(&self) -> Vec<&Id> {
        match self {
            Edit::Test(id, _) | Edit::Refine(id, _) | Edit::Empty(id) => vec![id],
            Edit::Peel { ellipsis, .. } | Edit::Split { ellipsis, .. } => vec![ellipsis],
            Edit::All(edits) => edits.iter().flat_map(Edit::subjects).collect(),
            Edit::Never => Vec::new(),
        }
    }

    fn change(&self, tree: &Tree, possible: &mut bool) -> Option<Vec<Tree>> {
        match (self, tree) {
            (Edit::Test(id, kind), Tree::Meta(meta)) if meta.id == *id => {
                Some(vec![Tree::Meta(Meta { kind: meta.kind | *kind, ..meta.clone() })])
            }
            (Edit::Refine(id, structure), Tree::Meta(meta)) if meta.id == *id => {
                Some(vec![structure.clone()])
            }
            (
                Edit::Empty(ellipsis) | Edit::Peel { ellipsis, .. } | Edit::Split { ellipsis, .. },
                Tree::Repeat(repeat),
            ) if repeat.drivers.contains(ellipsis) => {
                *possible &= repeat.drivers.len() == 1;
                let inner = tree.splice_children(&mut |tree| self.change(tree, possible));
                let unrolled = inner.and_then(|inner| self.unroll(&inner));
                *possible &= unrolled.is_some() || matches!(self, Edit::Empty(_));
                Some(unrolled.unwrap_or_default())
            }
            _ => None,
        }
    }

    fn unroll(&self, tree: &Tree) -> Option<Vec<Tree>> {
        let repeat = tree.repeat()?;
        let copy = |items: &[Tree], to| -> Vec<_> {
            items.iter().map(|item| moved(item, &repeat.drivers[0], to)).collect()
        };
        let others = vec![tree.clone()];
        match self {
            Edit::Peel { element, last: false, .. } => {
                Some([copy(&repeat.items, element), others].concat())
            }
            Edit::Peel { element, .. } => Some([others, copy(&repeat.items, element)].concat()),
            Edit::Split { edits, done, current, .. } => {
                let finished = Edit::All(edits.clone()).apply(&Tree::list(repeat.items.clone()))?;
                let items = copy(&finished.group()?.items, done);
                let done = Repeat {
                    items,
                    drivers: vec![done.clone()],
                    greed: Greed::FromLeft,
                    site: repeat.site,
                };
                Some(
                    [vec![Tree::Repeat(Rc::new(done))], copy(&repeat.items, current), others]
                        .concat(),
                )
            }
            _ => None,
        }
    }
}

/// A copy whose ids start with `to` rather than `from`. An inner use of the ellipsis `from` stays.
pub fn moved(tree: &Tree, from: &Id, to: &Id) -> Tree {
    let all =
        |trees: &[Tree]| -> Vec<_> { trees.iter().map(|tree| moved(tree, from, to)).collect() };
    match tree {
        Tree::Meta(meta) => Tree::Meta(Meta { id: meta.id.moved(from, to), ..meta.clone() }),
        Tree::Group(group) => {
            let (items, tail) = (all(&group.items), all(group.tail.as_slice()).pop());
            Tree::Group(Rc::new(Group { id: group.id.moved(from, to), items, tail, ..**group }))
        }
        Tree::Repeat(repeat) if !repeat.drivers.contains(from) => {
            let drivers = repeat.drivers.iter().map(|id| id.moved(from, to)).collect();
            Tree::Repeat(Rc::new(Repeat { items: all(&repeat.items), drivers, ..**repeat }))
        }
        Tree::Mark(mark, items) => Tree::Mark(*mark, all(items).into()),
        other => other.clone(),
    }
}

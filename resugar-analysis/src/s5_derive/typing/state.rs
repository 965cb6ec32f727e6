//! What one way of typing a template has learnt: types for unknowns, and what is left to ask at run time.

use crate::model::judgments::Relation;
use crate::model::sorted::SortedMap;
use crate::model::tree::{Id, Tree};

/// Starts the name of a metavariable that is an unknown. What follows is the letter to write it with.
pub(super) const UNKNOWN: &str = "?";

#[derive(Clone, Default)]
pub(super) struct State {
    /// Of unknowns, and of the sugar's own metavariables that stand for types.
    pub values: SortedMap<Id, Tree>,
    pub premises: Vec<Fact>,
}

#[derive(Clone)]
pub(super) struct Fact {
    pub relation: Relation,
    pub inputs: Vec<Tree>,
    pub outputs: Vec<Tree>,
    pub is_repeated: bool,
}

/// It depends on something that only a use of the sugar tells.
pub(super) struct Unsure;

pub(super) fn is_unknown(tree: &Tree) -> bool {
    tree.meta().is_some_and(|meta| meta.name.starts_with(UNKNOWN))
}

/// The environment where the sugar stands. Entries are added at the end.
pub(super) fn environment(name: &str) -> Tree {
    Tree::list(vec![Tree::Name(name.into(), Default::default())])
}

pub(super) fn is_environment(tree: &Tree) -> bool {
    matches!(tree.children().next(), Some(Tree::Name(..)))
}

/// In data a keyword is a symbol.
pub(super) fn is_same_atom(a: &Tree, b: &Tree) -> bool {
    match (a, b) {
        (Tree::Word(word), Tree::Symbol(name)) | (Tree::Symbol(name), Tree::Word(word)) => {
            word.text == *name
        }
        _ => a.same(b),
    }
}

impl State {
    pub fn resolve(&self, tree: &Tree) -> Tree {
        tree.replace(|tree| Some(self.resolve(self.values.get(&tree.meta()?.id)?)))
    }

    pub fn unify(&mut self, a: &Tree, b: &Tree) -> Result<bool, Unsure> {
        let (a, b) = (self.resolve(a), self.resolve(b));
        // An unknown gives way to a metavariable of the sugar, and a newer unknown to an older one.
        let rank = |tree: &Tree| {
            tree.meta().map(|meta| (is_unknown(tree), std::cmp::Reverse(meta.id.clone())))
        };
        let (a, b) = if rank(&a) < rank(&b) { (b, a) } else { (a, b) };
        let has_ellipsis = |tree: &Tree| tree.children().any(|item| item.repeat().is_some());
        match (&a, &b) {
            _ if is_same_atom(&a, &b) => Ok(true),
            (Tree::Rust(..), _) | (_, Tree::Rust(..)) => Err(Unsure),
            (Tree::Meta(meta), _) => {
                let occurs = b.metas().any(|inner| inner.id == meta.id);
                Ok(!occurs && self.values.insert(meta.id.clone(), b.clone()).is_none())
            }
            (Tree::Group(_), Tree::Group(_)) | (Tree::Repeat(_), Tree::Repeat(_)) => {
                let layout = |tree: &Tree| {
                    Vec::from_iter(
                        tree.children().map(|item| item.repeat().map(|it| it.drivers.clone())),
                    )
                };
                if layout(&a) != layout(&b) {
                    return if has_ellipsis(&a) || has_ellipsis(&b) {
                        Err(Unsure)
                    } else {
                        Ok(false)
                    };
                }
                a.children()
                    .zip(b.children())
                    .try_fold(true, |all, (a, b)| Ok(all && self.unify(a, b)?))
            }
            _ => Ok(false),
        }
    }
}

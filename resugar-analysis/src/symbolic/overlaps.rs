//! Remembers which patterns can match the same term. Scope inference asks that again and again, of
//! trees that differ only in their sites and in the names of their places.

use super::{Case, Choice};
use crate::model::language::Language;
use crate::model::tree::{Id, Tree};

impl Language {
    pub fn are_disjoint(&self, a: &Tree, b: &Tree) -> bool {
        let ask = || self.each_case(&[a], Case::new(b, b)).all(|it| matches!(it.1, Choice::None));
        let Some(known) = &self.disjoint else { return ask() };
        let mut key = Vec::with_capacity(128);
        [a, b].into_iter().for_each(|tree| self.spell(tree, &mut Places::default(), &mut key));
        *known.borrow_mut().entry(key).or_insert_with(ask)
    }

    /// Writes all of a tree that matching depends on.
    fn spell<'t>(&self, tree: &'t Tree, places: &mut Places<'t>, key: &mut Vec<usize>) {
        match tree {
            Tree::Meta(meta) => {
                key.extend([0, meta.kind.bits().into()]);
                places.spell(&meta.id, key);
            }
            Tree::Repeat(repeat) => {
                key.extend([1, repeat.greed as usize, repeat.items.len(), repeat.drivers.len()]);
                repeat.drivers.iter().for_each(|id| places.spell(id, key));
            }
            Tree::Group(group) => {
                key.extend([2, group.kind.bits().into(), group.items.len()]);
                key.push(group.tail.is_some().into());
            }
            Tree::Word(word) => key.extend([3, word.index]),
            Tree::Mark(..) | Tree::Rust(..) => {
                return key.extend([4, self.classes(tree).bits().into()]);
            }
            Tree::Const(_) | Tree::Name(..) | Tree::Local(_) | Tree::Symbol(_) => {
                let text = tree.to_string();
                key.extend([5, self.classes(tree).bits().into(), text.len()]);
                key.push(matches!(tree, Tree::Name(..)).into());
                key.extend(text.bytes().map(usize::from));
            }
        }
        tree.children().for_each(|child| self.spell(child, places, key));
    }
}

/// The places that a tree has named so far.
#[derive(Default)]
struct Places<'t>(Vec<&'t Id>);

impl<'t> Places<'t> {
    /// A place is known by the earlier ones that it is, or is within.
    fn spell(&mut self, id: &'t Id, key: &mut Vec<usize>) {
        for (index, earlier) in self.0.iter().enumerate().filter(|it| id.is_within(it.1)) {
            key.push(index * 2 + usize::from(id == *earlier));
        }
        key.push(usize::MAX);
        self.0.push(id);
    }
}

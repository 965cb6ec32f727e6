//! What a match binds, and the filling of a template with it.

use crate::model::tree::{Id, Repeat, Tree};
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Bindings {
    pub(super) metas: Vec<(Id, Tree)>,
    pub(super) ellipses: Vec<(Id, Vec<Element>)>,
}

/// What an ellipsis of the pattern took.
#[derive(Clone)]
pub(super) enum Element {
    One(Bindings),
    /// An ellipsis of the term.
    Many(Rc<Repeat>, Vec<Element>),
}

impl Bindings {
    pub fn get(&self, id: &Id) -> Option<&Tree> {
        self.metas.iter().rev().find(|(other, _)| other == id).map(|(_, tree)| tree)
    }

    /// Every metavariable's tree, under ellipses too.
    pub fn all(&self) -> Vec<(&Id, &Tree)> {
        let mut all: Vec<_> = self.metas.iter().map(|(id, tree)| (id, tree)).collect();
        let mut elements: Vec<_> =
            self.ellipses.iter().flat_map(|(_, elements)| elements).collect();
        while let Some(element) = elements.pop() {
            match element {
                Element::One(bindings) => all.extend(bindings.all()),
                Element::Many(_, inner) => elements.extend(inner),
            }
        }
        all
    }

    /// `None` if ellipses that repeat together are not known to line up.
    pub fn fill(&self, templates: &[Tree]) -> Option<Vec<Tree>> {
        let mut aligned = true;
        let mut change = |tree: &Tree| match tree {
            Tree::Meta(meta) => self.get(&meta.id).map(|tree| vec![tree.clone()]),
            Tree::Repeat(repeat) => {
                let of = |id| self.ellipses.iter().rev().find(|(other, _)| other == id);
                let columns: Option<Vec<_>> =
                    repeat.drivers.iter().map(|id| Some(&of(id)?.1[..])).collect();
                let trees = columns.and_then(|columns| self.fill_each(&repeat.items, &columns));
                aligned &= trees.is_some();
                Some(trees.unwrap_or_default())
            }
            _ => None,
        };
        let trees = templates.iter().flat_map(|tree| tree.splice(&mut change)).collect();
        aligned.then_some(trees)
    }

    fn fill_each(&self, templates: &[Tree], columns: &[&[Element]]) -> Option<Vec<Tree>> {
        let length = columns.first()?.len();
        if columns.iter().any(|column| column.len() != length) {
            return None;
        }
        let mut trees = Vec::new();
        for row in 0..length {
            let (mut scope, mut inner) = (self.clone(), Vec::new());
            for column in columns {
                match (&column[row], &columns[0][row]) {
                    (Element::One(bindings), Element::One(_)) => {
                        scope.metas.extend(bindings.metas.iter().cloned());
                        scope.ellipses.extend(bindings.ellipses.iter().cloned());
                    }
                    (Element::Many(this, elements), Element::Many(first, _))
                        if this.drivers == first.drivers =>
                    {
                        inner.push(&elements[..]);
                    }
                    _ => return None,
                }
            }
            match &columns[0][row] {
                Element::One(_) => trees.extend(scope.fill(templates)?),
                Element::Many(repeat, _) => {
                    trees.push(repeat.with(self.fill_each(templates, &inner)?))
                }
            }
        }
        Some(trees)
    }
}

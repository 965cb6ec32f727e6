//! Where a sugar's arguments stand in the part of its template that is looked through.

use super::{Held, is_tail, steppable};
use crate::model::language::Clause;
use crate::model::tree::{Id, Tree};
use std::rc::Rc;

/// An index of a path, and whether it is *open*: it then stands for each greater one too.
pub type Index = (u32, bool);

/// The paths of an argument in the part and in the pattern. Their open indices go up together, in order.
pub type Lane = [Vec<Index>; 2];

/// The lanes of the arguments that the expansion holds once, where no ellipsis makes their places vary.
pub fn lanes(clause: &Clause, part: &Tree) -> Vec<Lane> {
    let once = steppable(clause).into_iter().filter(|(_, held)| *held == Held::Once);
    let lane = |(id, _): (Id, Held)| {
        let meta = part.metas().find(|meta| meta.id == id)?;
        let [mut inner, mut outer] = [place(part, &id)?, place(&clause.pattern, &id)?];
        // What follows a dot on one side alone is a group on the other.
        match (is_tail(part, meta), is_tail(&clause.pattern, meta)) {
            (true, false) => outer.push((0, true)),
            (false, true) => inner.push((0, true)),
            _ => {}
        }
        Some([inner, outer])
    };
    once.filter_map(lane).collect()
}

fn place(tree: &Tree, id: &Id) -> Option<Vec<Index>> {
    let Some(group) = tree.group() else { return (tree.meta()?.id == *id).then(Vec::new) };
    let index = tree.children().position(|child| child.metas().any(|meta| meta.id == *id))?;
    group.items[..index].iter().all(|item| item.repeat().is_none()).then_some(())?;
    let is_last = index + 1 == tree.children().count();
    let (is_open, below) = match group.items.get(index) {
        None => (true, place(group.tail.as_ref()?, id)?),
        Some(Tree::Repeat(repeat)) => match &repeat.items[..] {
            [item] if is_last => (true, place(item, id)?),
            _ => return None,
        },
        Some(item) => (false, place(item, id)?),
    };
    Some([vec![(index as u32, is_open)], below].concat())
}

/// How many of the template's groups are around the part.
pub fn depth_of(template: &Tree, part: &Tree) -> Option<usize> {
    if matches!((template, part), (Tree::Group(a), Tree::Group(b)) if Rc::ptr_eq(a, b)) {
        return Some(0);
    }
    template.group()?.items.iter().find_map(|item| Some(depth_of(item, part)? + 1))
}

//! The way back from a path in a part of a sugar's template to the path in the sugar term.

use super::{Path, loaded};
use crate::Term;
use resugar_analysis::s5_derive::Index;
use smallvec::SmallVec;

/// Where a path in a template's inner term lies in the sugar term.
pub enum Back {
    Argument(Path),
    /// In a part that the template makes.
    Template,
    /// In an argument where the sugar cannot take the step.
    Nowhere,
}

/// The path `below` the argument at `place`.
pub fn argument(place: &[usize], below: &[usize]) -> Back {
    Back::Argument(place.iter().chain(below).copied().collect())
}

/// The same for an argument that is the items of a group from `start` on.
pub fn in_tail(group: &[usize], start: usize, below: &[usize]) -> Back {
    let [index, below @ ..] = below else { return Back::Template };
    argument(&[group, &[start + index]].concat(), below)
}

/// The way back as generated code has it. `depth` and `lanes` are those of the analysis.
pub struct Passage {
    pub back: fn(&Term, &[usize]) -> Back,
    pub depth: Option<usize>,
    pub lanes: &'static [[&'static [Index]; 2]],
}

#[derive(Clone)]
pub(crate) enum Way {
    Compiled(&'static Passage),
    Loaded(loaded::WayBack),
}

impl Default for Way {
    fn default() -> Way {
        Way::Compiled(&Passage { back: |_, _| Back::Nowhere, depth: None, lanes: &[] })
    }
}

impl Way {
    pub(crate) fn follow(&self, sugar: &Term, path: &[usize]) -> Back {
        match self {
            Way::Compiled(way) => (way.back)(sugar, path),
            Way::Loaded(way) => way.follow(sugar, path),
        }
    }

    /// The length of the inner term's path in the whole expansion.
    pub(super) fn depth(&self) -> Option<usize> {
        match self {
            Way::Compiled(way) => way.depth,
            Way::Loaded(way) => way.depth,
        }
    }

    /// The lane that `path` is in.
    pub(super) fn lane(&self, path: &[usize]) -> Option<Lane> {
        let lane = |from: &[Index], to: &[Index]| {
            takes(from, path).then(|| Lane { from: from.into(), to: to.into() })
        };
        match self {
            Way::Compiled(way) => way.lanes.iter().find_map(|[from, to]| lane(from, to)),
            Way::Loaded(way) => way.lanes.iter().find_map(|[from, to]| lane(from, to)),
        }
    }
}

/// Leads many paths back at once: those that start with `from`. An open index stands for each greater
/// one too, and those of the two sides go up together, in order.
#[derive(Clone)]
pub(super) struct Lane {
    from: SmallVec<[Index; 4]>,
    to: SmallVec<[Index; 4]>,
}

fn takes(from: &[Index], path: &[usize]) -> bool {
    let fits = |(&(least, is_open), &index): (&Index, &usize)| {
        index == least as usize || is_open && index > least as usize
    };
    from.len() <= path.len() && from.iter().zip(path).all(fits)
}

fn closed(path: &[usize]) -> impl Iterator<Item = Index> {
    path.iter().map(|&index| (index as u32, false))
}

impl Lane {
    /// For one path, and those below it.
    pub(super) fn single(from: &[usize], to: &[usize]) -> Lane {
        Lane { from: closed(from).collect(), to: closed(to).collect() }
    }

    /// Leads to the same places in a term that stands at `path`.
    pub(super) fn within(self, path: &[usize]) -> Lane {
        Lane { to: closed(path).chain(self.to).collect(), ..self }
    }

    pub(super) fn len(&self) -> usize {
        self.from.len().max(self.to.len())
    }

    pub(super) fn takes(&self, path: &[usize]) -> bool {
        takes(&self.from, path)
    }

    /// Where a path that it takes leads.
    pub(super) fn follow(&self, path: &[usize]) -> Path {
        let open = self.from.iter().zip(path).filter(|((_, is_open), _)| *is_open);
        let mut excess = open.map(|(&(least, _), index)| index - least as usize);
        let index = |&(least, is_open): &Index| {
            least as usize + if is_open { excess.next().unwrap_or(0) } else { 0 }
        };
        self.to.iter().map(index).chain(path[self.from.len()..].iter().copied()).collect()
    }

    /// This lane and then the next, for the paths that both take. There must be one.
    pub(super) fn then(mut self, mut next: Lane) -> Lane {
        let len = self.to.len().max(next.from.len());
        self.lengthen(len - self.to.len());
        next.lengthen(len - next.from.len());
        let mut sources = self.from.iter_mut().filter(|(_, is_open)| *is_open);
        let mut targets = next.to.iter_mut().filter(|(_, is_open)| *is_open);
        for (&a, &b) in self.to.iter().zip(&next.from) {
            let narrow = |(least, _): Index, tied: &mut Index| {
                *tied = (tied.0 + a.0.max(b.0) - least, a.1 && b.1);
            };
            sources.by_ref().take(a.1.into()).for_each(|source| narrow(a, source));
            targets.by_ref().take(b.1.into()).for_each(|target| narrow(b, target));
        }
        Lane { from: self.from, to: next.to }
    }

    /// Spells out so many of the indices that it passes on as they are.
    fn lengthen(&mut self, count: usize) {
        for side in [&mut self.from, &mut self.to] {
            side.extend(std::iter::repeat_n((0, true), count));
        }
    }
}

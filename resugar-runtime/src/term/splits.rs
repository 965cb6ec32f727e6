//! The search for a match of a pattern that has several ellipses in one group.

use super::Items;
use smallvec::SmallVec;

/// Counts through the lengths of the ellipses like an odometer, the leftmost and shortest first.
/// Generated code tries the whole pattern once for each reading.
#[derive(Default)]
pub struct Splits {
    /// The present and the greatest length of each ellipsis that the match has come to.
    lengths: SmallVec<[(usize, usize); 4]>,
    at: usize,
    has_started: bool,
}

impl Splits {
    /// Goes on to the next reading, unless all have been tried.
    pub fn advance(&mut self) -> bool {
        self.at = 0;
        while self.lengths.last().is_some_and(|(length, most)| length >= most) {
            self.lengths.pop();
        }
        let next = self.lengths.last_mut().map(|(length, _)| *length += 1);
        !std::mem::replace(&mut self.has_started, true) || next.is_some()
    }

    /// The items that the next ellipsis takes in this reading, and the others.
    pub fn take<'a>(&mut self, items: Items<'a>) -> (Items<'a>, Items<'a>) {
        if self.at == self.lengths.len() {
            self.lengths.push((0, items.left));
        }
        let (left, mut others) = (self.lengths[self.at].0, items);
        self.at += 1;
        others.by_ref().take(left).for_each(drop);
        (Items { left, ..items }, others)
    }
}

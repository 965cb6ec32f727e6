//! What rules tell the machine beyond a step: that there is a choice, or that a term must be asked again.
//!
//! A term with `#[choice]` rules is asked twice. The first time they only count their matches. The second
//! time the machine names one of those, and its rule answers as any other would.

use super::{Mode, Next, Stepper};

/// No term is to be asked again.
pub(crate) const UNWATCHED: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Choice {
    /// The matches so far.
    pub(crate) count: usize,
    pub(crate) wanted: Option<usize>,
    /// Set once no rule for a term around this one has applied.
    pub(crate) has_climbed: bool,
}

impl Stepper {
    /// Counts a match of a `#[choice]` rule, and tells whether it is the one to take.
    pub fn is_chosen(&mut self) -> bool {
        let Choice { count, wanted, .. } = &mut self.choice;
        let is_chosen = wanted.take_if(|wanted| wanted == count).is_some();
        *count = if is_chosen { 0 } else { *count + 1 };
        is_chosen
    }

    /// Whether a `#[choice]` rule has matched, so that the ordinary rules after it do not count.
    #[inline]
    pub fn has_choices(&self) -> bool {
        self.choice.count > 0
    }

    /// Whether to answer `Next::Outer` for a term that some rule has in the hole of an evaluation context.
    #[inline]
    pub fn may_climb(&self) -> bool {
        !self.choice.has_climbed
    }

    /// `inside`, for a path whose length is only known now.
    pub fn inside_path(&mut self, path: &[usize]) -> Option<Next> {
        self.path = path.into();
        Some(Next::Path)
    }

    /// Has the term at hand, or the sugar that stands for it, asked again after every step inside it.
    #[inline]
    pub fn watch(&mut self) {
        self.watched = self.watched.min(self.effects.stack.summary().1).min(UNWATCHED - 1);
        self.skips = false;
    }

    /// Each path that a context of `term` selects, as one `aside` asks for them.
    pub(super) fn evaluation_paths(
        &mut self,
        term: &crate::Term,
    ) -> Result<Vec<super::Path>, crate::Fault> {
        let (mut paths, mut count, mut wanted) = (Vec::new(), 0, None);
        while !term.is_value() {
            self.choice = Choice { count: 0, wanted, has_climbed: true };
            match self.ask(term, Mode::Look) {
                Ok(Next::Choices) => count = self.choice.count,
                Ok(Next::Through) => paths.extend(self.look_through(term)?),
                Ok(next) => paths.extend(self.path_of(next)),
                Err(fault) if fault.is_stuck() => {}
                Err(fault) => return Err(fault),
            }
            wanted = Some(wanted.map_or(0, |last| last + 1)).filter(|next| *next < count);
            if wanted.is_none() {
                break;
            }
        }
        Ok(paths)
    }
}

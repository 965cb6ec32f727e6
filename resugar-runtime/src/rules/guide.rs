//! A look through a sugar that is kept, so that the next one goes on where it has ended.
//!
//! A guide evaluates the sugar's expansion as far as that takes no step: it has a stack of its own, and is
//! given the value of each argument that the machine has evaluated. This finds what a new look would, since
//! no step can change which clause a lazy sugar takes, and a context stays until its hole has a value.

use super::way::Lane;
use super::{Back, Mode, Next, Path, Stepper, Way};
use crate::halt::catching;
use crate::term::matching::is_pending;
use crate::term::{Stack, Term};
use std::mem;

/// One in so many of the levels that a path is led through gets a shortcut.
const STRIDE: usize = 4;
const MOST_SHORTCUTS: usize = 4;
/// Bounds a shortcut's paths, which grow where the arguments are nested deeply.
const LONGEST_LANE: usize = 16;

#[derive(Default)]
pub(crate) struct Guide {
    /// Both in the order of their nesting in the expansion, the outermost first.
    levels: Vec<Level>,
    contexts: Vec<Context>,
    /// The frames of `contexts`.
    stack: Stack,
    /// The level of the machine's own term. Those before it have expanded.
    root: usize,
}

/// A path in the inner term of a level.
#[derive(Clone, Default)]
struct Place {
    level: usize,
    path: Path,
}

/// A sugar term that is looked through. It lacks the values that have come since.
struct Level {
    sugar: Term,
    way: Way,
    /// In the template that has made it.
    place: Place,
    /// How many levels there are from this place outwards, and how many contexts around it.
    depth: usize,
    contexts: usize,
    /// The first context of a deeper level whose hole has been led back to here and no further, unless that has moved on.
    return_from: usize,
    /// Lanes from the inner term to that of a level far back.
    shortcuts: Vec<(Lane, usize)>,
}

struct Context {
    /// That of its term.
    place: Place,
    hole: Path,
    /// How far the hole can be led back.
    source: Place,
    /// The stack's depth at the hole.
    frames: usize,
}

/// Where the sugar's next step is.
#[derive(PartialEq)]
pub(crate) enum Found {
    Hole(Path),
    /// In no argument, so it expands.
    Nothing,
    /// Only a new look can tell.
    Lost,
}

impl Guide {
    pub(crate) fn start(sugar: &Term, stepper: &mut Stepper) -> (Guide, Found) {
        let mut guide = Guide::default();
        let found = attempt(stepper, |it| guide.search(sugar.clone(), Place::default(), it));
        (guide, found)
    }

    /// Goes on with the value of the last hole.
    pub(crate) fn resume(&mut self, value: Term, stepper: &mut Stepper) -> Found {
        attempt(stepper, |stepper| self.fill(value, stepper))
    }

    fn fill(&mut self, mut term: Term, stepper: &mut Stepper) -> Option<Found> {
        loop {
            // If a whole inner term has become a value, its sugar has to be asked again.
            (self.contexts.len() > self.levels.last()?.contexts).then_some(())?;
            let turn = self.stack.next_turn();
            term = self.stack.leave(term, stepper.core).ok()?;
            let Context { place, mut hole, .. } = self.contexts.pop()?;
            if let Some((up, ahead)) = turn {
                is_pending(&term).then_some(())?;
                *hole.iter_mut().nth_back(up)? += ahead;
                return match self.add_context(place, hole) {
                    Ok(place) => self.search(term, place, stepper),
                    Err(found) => Some(found),
                };
            } else if !term.is_value() {
                return self.search(term, place, stepper);
            }
        }
    }

    /// As `look_down` does it.
    fn search(&mut self, mut term: Term, mut place: Place, stepper: &mut Stepper) -> Option<Found> {
        while !term.is_value() {
            let next = match stepper.ask(&term, Mode::Look) {
                Ok(next) => next,
                Err(fault) => return fault.is_stuck().then_some(Found::Nothing),
            };
            if next == Next::Through {
                let sugar = mem::replace(&mut term, mem::take(&mut stepper.result));
                place = self.add_level(sugar, place, stepper)?;
                continue;
            }
            let Some(hole) = stepper.path_of(next) else { break };
            match next {
                Next::Sweep(index, last) => {
                    term = self.stack.sweep(term, index as usize, true, last)
                }
                Next::SweepParts => term = self.stack.enter_parts(term, &hole),
                _ => self.stack.enter_path(&mut term, &hole),
            }
            place = match self.add_context(place, hole) {
                Ok(place) => place,
                Err(found) => return Some(found),
            };
        }
        Some(Found::Nothing)
    }

    /// Returns the place of its inner term.
    fn add_level(&mut self, sugar: Term, place: Place, stepper: &mut Stepper) -> Option<Place> {
        let depth_of = |level: usize| self.levels.get(level).map(|level| level.depth);
        let depth = depth_of(place.level).map_or(0, |depth| depth + 1);
        stepper.check_depth(depth - depth_of(self.root).unwrap_or(0), &sugar).ok()?;
        let (way, contexts) = (stepper.back.clone(), self.contexts.len());
        let (return_from, shortcuts) = (usize::MAX, Vec::new());
        self.levels.push(Level { sugar, way, place, depth, contexts, return_from, shortcuts });
        Some(Place { level: self.levels.len() - 1, path: Path::new() })
    }

    /// Returns the place of the hole if a template has made what stands there, and else the end of the search.
    fn add_context(&mut self, place: Place, hole: Path) -> Result<Place, Found> {
        let mut source = place.clone();
        source.path.extend_from_slice(&hole);
        let back = self.lead_back(&mut source);
        if source.level != place.level && self.first_return(source.level).is_none() {
            self.levels[source.level].return_from = self.contexts.len();
        }
        let frames = self.stack.depth();
        self.contexts.push(Context { place, hole, source: source.clone(), frames });
        match back {
            Back::Template => Ok(source),
            Back::Argument(path) => Err(Found::Hole(path)),
            Back::Nowhere => Err(Found::Nothing),
        }
    }

    fn first_return(&self, level: usize) -> Option<&Context> {
        let context = self.contexts.get(self.levels[level].return_from)?;
        (context.source.level == level && context.place.level != level).then_some(context)
    }

    /// Moves `place` back for as long as it is in an argument, at most to the root, and tells what it is there.
    fn lead_back(&mut self, place: &mut Place) -> Back {
        let mut passed = Vec::new();
        let back = loop {
            let Level { sugar, way, place: outer, shortcuts, .. } = &self.levels[place.level];
            let path = &place.path;
            let fits = |(lane, end): &&(Lane, usize)| *end >= self.root && lane.takes(path);
            let (lane, level) = match shortcuts.iter().rfind(fits) {
                Some(shortcut) => shortcut.clone(),
                None => {
                    // To follow a path may take as long as to reach it.
                    let lane = match way.lane(path) {
                        Some(lane) => lane,
                        None => match way.follow(sugar, path) {
                            Back::Argument(to) => Lane::single(path, &to),
                            back => break back,
                        },
                    };
                    if place.level == self.root {
                        break Back::Argument(lane.follow(path));
                    }
                    (lane.within(&outer.path), outer.level)
                }
            };
            let next = Place { level, path: lane.follow(path) };
            passed.push((mem::replace(place, next).level, lane, level));
        };
        if passed.len() >= STRIDE {
            self.add_shortcuts(passed);
        }
        back
    }

    /// Each of `passed` is a level, the lane that was taken from it, and the level at the end of that.
    fn add_shortcuts(&mut self, passed: Vec<(usize, Lane, usize)>) {
        let mut onward: Option<(Lane, usize)> = None;
        for (count, (level, lane, end)) in (1..).zip(passed.into_iter().rev()) {
            let joined = onward.map(|(next, end)| (lane.clone().then(next), end));
            onward = joined.or(Some((lane, end))).filter(|(lane, _)| lane.len() <= LONGEST_LANE);
            if let Some(shortcut) = onward.as_ref().filter(|_| count % STRIDE == 0) {
                let shortcuts = &mut self.levels[level].shortcuts;
                shortcuts.drain(..shortcuts.len().saturating_sub(MOST_SHORTCUTS - 1));
                shortcuts.reserve_exact(1);
                shortcuts.push(shortcut.clone());
            }
        }
    }

    /// After `Nothing`, and the expansion that follows: goes on to the next sugar that was looked through,
    /// if that is the one at the end of a path of this length in the expansion.
    pub(crate) fn descend(&mut self, length: usize) -> Found {
        let [root, next, ..] = &self.levels[self.root..] else { return Found::Lost };
        let inside = next.place.path.len();
        if root.way.depth().map(|depth| depth + inside) != Some(length) {
            return Found::Lost;
        }
        // What the root's template has passed to the next level is an argument from now on.
        let hole =
            self.first_return(self.root).map(|it| (it.source.path[inside..].into(), it.frames));
        let root = &mut self.levels[self.root];
        (root.sugar, root.shortcuts) = Default::default();
        let last = root.return_from;
        self.root += 1;
        let Some((path, frames)) = hole else { return Found::Nothing };
        self.contexts.truncate(last + 1);
        self.stack.live.truncate(frames);
        while self.levels.pop_if(|level| level.contexts > last).is_some() {}
        Found::Hole(path)
    }
}

/// Errors are left to a new look, which reports them at the sugar. So is a context that has to be watched.
fn attempt(stepper: &mut Stepper, work: impl FnOnce(&mut Stepper) -> Option<Found>) -> Found {
    let watched = stepper.watched;
    let found = catching(|| work(stepper)).ok().flatten();
    let is_plain = mem::replace(&mut stepper.watched, watched) == watched;
    found.filter(|_| is_plain).unwrap_or(Found::Lost)
}

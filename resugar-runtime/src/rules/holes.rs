//! Named contexts: the ways to read a term as `E[t]`, and the filling of the hole.

use super::expose::Sight;
use super::{Mode, Next, Path, Stepper};
use crate::{Fault, Limit, Term};
use rustc_hash::FxHashSet;
use std::mem;

/// The frames of a named context that fit one term: the path that each leads down, and the
/// context that goes on from there, unless it is the hole.
#[derive(Default)]
pub struct Frames(Vec<(Path, Option<usize>)>);

impl Frames {
    pub fn add(&mut self, path: &[usize], context: Option<usize>) {
        self.0.push((path.into(), context));
    }
}

/// The places in a term that a search has come to, as a tree.
#[derive(Default)]
pub struct Holes<'a> {
    /// Each subterm, the index of the place above it, and the path from there.
    places: Vec<(&'a Term, usize, Path)>,
    holes: Vec<usize>,
}

/// One way to read a term as a context around another.
#[derive(Clone, Copy)]
pub struct Hole<'h, 'a>(&'h Holes<'a>, usize);

impl<'a> Holes<'a> {
    /// Outermost first, then in the order of the context's alternatives.
    pub fn each(&self) -> impl Iterator<Item = Hole<'_, 'a>> {
        self.holes.iter().map(|&place| Hole(self, place))
    }
}

impl<'a> Hole<'_, 'a> {
    pub fn term(self) -> &'a Term {
        self.0.places[self.1].0
    }

    pub fn path(self) -> Path {
        let places = &self.0.places;
        let upwards = std::iter::successors(Some(self.1), |&at| (at > 0).then(|| places[at].1));
        let mut path: Path = upwards.flat_map(|at| places[at].2.iter().rev().copied()).collect();
        path.reverse();
        path
    }
}

/// The way from the term that evaluation has reached up to the one that is being asked.
#[derive(Default)]
pub(crate) struct Route {
    /// The innermost index first.
    upwards: Vec<usize>,
    /// For each evaluation context that a frame on the way is no part of, the length of the way below that frame.
    barriers: Vec<(usize, usize)>,
}

impl Stepper {
    /// The holes of a named context in `term`. The search stops at a sugar that is in its way.
    pub fn holes<'a>(&mut self, context: usize, term: &'a Term) -> Option<Holes<'a>> {
        self.nested(|stepper| stepper.aside(|stepper| stepper.search(context, term)))
    }

    fn search<'a>(&mut self, context: usize, term: &'a Term) -> Option<Holes<'a>> {
        let mut found = Holes { places: vec![(term, 0, Path::new())], holes: Vec::new() };
        let (mut waiting, mut seen) = (vec![(0, Some(context))], FxHashSet::default());
        let mut places = rustc_hash::FxHashMap::default();
        while let Some((at, context)) = waiting.pop().filter(|_| !self.has_seen_sugar()) {
            let term = found.places[at].0;
            let frames = match context {
                _ if !seen.insert((at, context)) => continue,
                Some(context) => self.frames(context, term)?,
                None => {
                    found.holes.push(at);
                    continue;
                }
            };
            for (path, context) in frames.0.into_iter().rev() {
                let place = *places.entry((at, path.clone())).or_insert_with(|| {
                    let inner = term.at(&path).filter(|_| !path.is_empty());
                    found.places.extend(inner.map(|inner| (inner, at, path)));
                    inner.map_or(at, |_| found.places.len() - 1)
                });
                waiting.push((place, context));
            }
            if found.places.len() > self.effects.limits.size {
                return self.fail(Limit::Size(self.effects.limits.size));
            }
        }
        Some(found)
    }

    fn frames(&mut self, context: usize, term: &Term) -> Option<Frames> {
        let (definitions, mut frames) = (self.layer.compiled.definitions, Frames::default());
        if !definitions.evaluation.contains(&context) {
            if !self.sees_sugar(term, Sight::Head)? {
                (definitions.frames)(context, term, &mut frames, self)?;
            }
            return Some(frames);
        }
        frames.add(&[], None);
        let paths = self.evaluation_paths(term).map_or_else(|fault| self.fail(fault), Some)?;
        if paths.is_empty() {
            self.sees_sugar(term, Sight::Value)?;
        }
        for path in paths {
            let is_barred = self
                .passes(term, &path, |stepper, term, path| stepper.leaves_out(context, term, path));
            if !is_barred.map_or_else(|fault| self.fail(fault), Some)? {
                frames.add(&path, Some(context));
            }
        }
        Some(frames)
    }

    /// Whether an evaluation context excepts the frame of `term` that has its hole at `path`.
    fn leaves_out(&mut self, context: usize, term: &Term, path: &[usize]) -> Result<bool, Fault> {
        let mut frames = Frames::default();
        match (self.layer.compiled.definitions.frames)(context, term, &mut frames, self) {
            Some(()) => Ok(frames.0.iter().any(|(hole, _)| path.starts_with(hole))),
            None => Err(self.fault.take().unwrap_or_else(|| Fault::no_rule(term))),
        }
    }

    /// Whether `test` holds of the frame of `term` at `path`. For a sugar, whether it holds of one of the
    /// core's frames that its derived context stands for.
    pub(crate) fn passes(
        &mut self,
        term: &Term,
        path: &[usize],
        test: impl Fn(&mut Stepper, &Term, &[usize]) -> Result<bool, Fault>,
    ) -> Result<bool, Fault> {
        if !self.layer.is_sugar(term) {
            return test(self, term, path);
        }
        let (argument, mut term) = (term.at(path).cloned().unwrap_or_default(), term.clone());
        while !term.is_identical(&argument) {
            let is_sugar = self.layer.is_sugar(&term);
            let next = if is_sugar { self.ask(&term, Mode::Expand)? } else { Next::NoRule };
            if next == Next::Reduced {
                term = mem::take(&mut self.result);
                continue;
            }
            let path =
                if is_sugar { self.path_of(next) } else { self.evaluation_paths(&term)?.pop() };
            match path {
                Some(path) if is_sugar || !test(self, &term, &path)? => {
                    term = term.at(&path).cloned().unwrap_or_default();
                }
                _ => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Adds the frame of `term` at `path` to the route.
    pub(crate) fn climb_over(&mut self, term: &Term, path: &[usize]) -> Result<(), Fault> {
        let definitions = self.layer.compiled.definitions;
        let mut route = self.route.take().unwrap_or_default();
        for &context in definitions.evaluation.iter().filter(|_| (definitions.delimits)(term)) {
            if route.barriers.iter().all(|(barred, _)| *barred != context)
                && self.aside(|stepper| stepper.leaves_out(context, term, path))?
            {
                route.barriers.push((context, route.upwards.len()));
            }
        }
        route.upwards.extend(path.iter().rev());
        self.route = Some(route);
        Ok(())
    }

    /// Whether the machine is looking for a rule around the term that evaluation has reached.
    pub fn is_climbing(&self) -> bool {
        self.route.is_some()
    }

    /// The hole at the term that evaluation has reached, if that is in `part` of `term` and in this context.
    pub fn reached<'a>(&self, context: usize, term: &'a Term, part: &'a Term) -> Holes<'a> {
        let find = |Route { upwards, barriers }: &Route| {
            let (mut term, mut path) = (term, upwards.iter().rev().copied());
            while !std::ptr::eq(term, part) {
                term = term.at(&[path.next()?])?;
            }
            let path: Path = path.collect();
            let is_barred = barriers.iter().any(|it| it.0 == context && it.1 < path.len());
            let inner = part.at(&path).filter(|_| !is_barred)?;
            Some(Holes { places: vec![(inner, 0, path)], holes: vec![0] })
        };
        self.route.as_ref().and_then(find).unwrap_or_default()
    }

    /// `context` with `filler` in the hole. A copy of one of the context's binders would capture.
    pub fn plug(&self, context: &Term, hole: Hole<'_, '_>, filler: Term, binds: bool) -> Term {
        let filler = if binds || self.core.open { self.freshen(&filler) } else { filler };
        self.core.replace(context, &hole.path(), filler)
    }
}

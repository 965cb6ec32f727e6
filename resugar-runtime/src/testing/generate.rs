//! Random programs. A well-typed one grows from its root: the typing judgment is run on a sketch,
//! and tells the environment and the type of each gap.

use super::shapes::{Shape, Shapes, Sketch, gap_number};
use crate::rules::judge::{Goal, Purpose, Search, Terms};
use crate::rules::{Rules, Stepper};
use crate::term::Repr;
use crate::{Halt, Limits, Program, Term};
use fastrand::Rng;
use resugar_analysis::model::sorted::sort_by_key;
use rustc_hash::FxHashSet;

/// How many sketches one program may try for each of its nodes.
const EFFORT: usize = 60;

/// How often a closed part of an untyped program is made again if it gets stuck.
const RETRIES: usize = 4;

pub(super) struct Generator<'a> {
    layer: &'a Rules,
    shapes: &'a Shapes,
    limits: Limits,
    rng: Rng,
    effort: usize,
}

/// A sketch, the unknowns for its holes, and what is in its gaps.
struct Node {
    term: Term,
    holes: Vec<Term>,
    parts: Vec<Node>,
}

/// What is known of a typed program that is growing.
struct Typing {
    search: Search,
    stepper: Stepper,
    /// The ids of its own variables. The others in an environment are those of templates.
    variables: FxHashSet<u64>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(
        layer: &'a Rules,
        shapes: &'a Shapes,
        limits: Limits,
        seed: u64,
    ) -> Generator<'a> {
        Generator { layer, shapes, limits, rng: Rng::with_seed(seed), effort: 0 }
    }

    /// A term of about `size` forms at most. It may yet fail to be read, or to have a type.
    pub(super) fn term(&mut self, size: usize, is_typed: bool) -> Option<Term> {
        let size = self.rng.usize(1..=size.max(1));
        self.effort = EFFORT * (size + 4);
        if !is_typed {
            return self.untyped(self.shapes.free_variables(), size);
        }
        let (search, stepper) = (
            Search::new(self.layer, Limits::default(), Purpose::Answer),
            Stepper::new(self.layer, self.limits),
        );
        let typing = &mut Typing { search, stepper, variables: FxHashSet::default() };
        let inputs = typing.search.empty_inputs();
        let root = self.typed(typing, &inputs, &Goal::fresh(), size)?;
        Some(self.finish(typing, &root))
    }

    /// The shapes in the order to try them in. Without room, only values, the smallest first.
    /// Values often come first anyway, or few of the rules that take one apart would ever apply.
    fn shapes(&mut self, size: usize) -> Vec<&'a Shape> {
        let all = self.shapes.all.iter();
        let mut shapes =
            Vec::from_iter(all.filter(|shape| size > 0 || shape.is_value || shape.arity == 0));
        self.rng.shuffle(&mut shapes);
        let prefers_values = self.rng.u8(..3) == 0;
        sort_by_key(&mut shapes, |shape| match size {
            0 => (shape.arity, false),
            _ => (usize::from(shape.arity == 0), prefers_values && !shape.is_value),
        });
        shapes
    }

    /// Divides what is left of `size` among the gaps.
    fn shares(&mut self, size: usize, gaps: usize) -> Vec<usize> {
        let mut shares = vec![0; gaps];
        (1..size).filter(|_| gaps > 0).for_each(|_| shares[self.rng.usize(..gaps)] += 1);
        shares
    }

    fn read(&self, term: &Term) -> Option<Program> {
        Program::new(self.layer, std::slice::from_ref(term), self.limits).ok()
    }

    fn untyped(&mut self, scope: &[&'static str], size: usize) -> Option<Term> {
        if size == 0 && !scope.is_empty() && self.rng.u8(..3) > 0 {
            return self.rng.choice(scope).map(|name| Term::symbol(name));
        }
        let mut last = None;
        for shape in self.shapes(size).into_iter().cycle().take(RETRIES * 2) {
            self.effort = self.effort.checked_sub(1)?;
            let Sketch { term, gaps, binders } = self.shapes.sketch(shape, false, &mut self.rng);
            let inner = [scope, &binders].concat();
            let mut parts = Vec::new();
            for (gap, size) in self.shares(size, gaps).into_iter().enumerate() {
                // Any expression but the last is seldom under the form's binders.
                let scope = if gap + 1 < gaps && self.rng.u8(..4) > 0 { scope } else { &inner };
                parts.push(self.untyped(scope, size)?);
            }
            let term =
                filled(&term, &mut |gap| gap_number(gap).map(|number| parts[number].clone()));
            let Some(program) = self.read(&term) else { continue };
            let is_stuck = || matches!(program.trace().finish(&mut std::io::sink()), Err(Halt::Stuck(stuck)) if stuck.unbound.as_deref().is_none_or(|name| !scope.contains(&name)));
            last = Some(term);
            if self.effort < EFFORT || !is_stuck() {
                break;
            }
        }
        last
    }

    fn typed(
        &mut self,
        typing: &mut Typing,
        inputs: &Terms,
        expected: &Term,
        size: usize,
    ) -> Option<Node> {
        let mut variables = Vec::new();
        for key in inputs.iter().flat_map(Term::items).filter_map(|entry| entry.at(&[0])) {
            let is_own =
                matches!(&key.0, Repr::Var(variable) if typing.variables.contains(&variable.id));
            // An equal term has the same name, and so shadows this one.
            variables.extend((is_own && !variables.contains(key)).then(|| key.clone()));
        }
        self.rng.shuffle(&mut variables);
        let takes_variable = size == 0 && self.rng.u8(..4) > 0;
        for variable in variables.into_iter().filter(|_| takes_variable) {
            let mark = typing.search.mark();
            if typing.search.demands(inputs, &variable, expected, &mut typing.stepper).is_some() {
                return Some(Node { term: variable, holes: Vec::new(), parts: Vec::new() });
            }
            typing.search.undo(mark);
        }
        for shape in self.shapes(size) {
            self.effort = self.effort.checked_sub(1)?;
            let mark = typing.search.mark();
            if let Some(node) = self.instance(typing, shape, inputs, expected, size) {
                return Some(node);
            }
            typing.search.undo(mark);
        }
        None
    }

    fn instance(
        &mut self,
        typing: &mut Typing,
        shape: &Shape,
        inputs: &Terms,
        expected: &Term,
        size: usize,
    ) -> Option<Node> {
        let (Sketch { term, gaps, .. }, mut holes) =
            (self.shapes.sketch(shape, true, &mut self.rng), Vec::new());
        let resolved =
            typing.search.with_unknowns(self.read(&term)?.resolved.forms.first()?, &mut holes);
        filled(&resolved, &mut |atom| {
            typing.variables.extend(if let Repr::Var(variable) = &atom.0 {
                Some(variable.id)
            } else {
                None
            });
            None
        });
        let obligations =
            typing.search.demands(inputs, &resolved, expected, &mut typing.stepper)?;
        let mut parts = Vec::new();
        for (gap, size) in self.shares(size, gaps).into_iter().enumerate() {
            let is_own =
                |inputs: &Terms| typing.search.subject_of(inputs).and_then(gap_number) == Some(gap);
            parts.push(match obligations.iter().find(|obligation| is_own(&obligation.inputs)) {
                Some(obligation) => {
                    self.typed(typing, &obligation.inputs, &obligation.output, size)?
                }
                None => self.typed(typing, inputs, &Goal::fresh(), size)?,
            });
        }
        Some(Node { term, holes, parts })
    }

    /// A type that nothing has settled becomes that of some constant.
    fn finish(&mut self, typing: &mut Typing, node: &Node) -> Term {
        for unknown in typing.search.unknowns.free(&Term::group(node.holes.iter().cloned())) {
            let inputs = typing.search.empty_inputs();
            let mut constants = self.shapes(0).into_iter().filter(|shape| shape.is_atom());
            constants.find_map(|shape| self.instance(typing, shape, &inputs, &unknown, 0));
        }
        let mut holes =
            Vec::from_iter(node.holes.iter().map(|hole| typing.search.unknowns.resolve(hole)))
                .into_iter();
        filled(&node.term, &mut |atom| match gap_number(atom) {
            Some(gap) => Some(self.finish(typing, &node.parts[gap])),
            None => atom.as_symbol().filter(|name| *name == "_").and_then(|_| holes.next()),
        })
    }
}

/// A copy in which each atom for which `change` has an answer is replaced.
pub(super) fn filled(term: &Term, change: &mut dyn FnMut(&Term) -> Option<Term>) -> Term {
    if term.node().is_none() {
        return change(term).unwrap_or_else(|| term.clone());
    }
    Term::group(Vec::from_iter(term.items().map(|item| filled(item, change))))
}

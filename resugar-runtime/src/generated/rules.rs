//! What a macro invocation compiles into: a layer of functions over the layer that it extends.

use super::{Next, Rule, Stepper, Walk};
use crate::term::flag::{TESTED, VALUE};
use crate::term::{Node, Repr, Sort, Term, Word};
use std::rc::Rc;

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a language",
    note = "a language is a type that `resugar::sugar!` or `resugar::language!` defines"
)]
pub trait Compiled {
    const LAYER: &'static Layer;

    /// Tries the rules on a term that is no value. `None` means that a fault was recorded.
    fn step(term: &Term, stepper: &mut Stepper) -> Option<Next>;

    /// Runs the guard and the Rust code of the core's rule with this index. `None` if either fails.
    fn compute<const RULE: usize>(arguments: &[&Term], stepper: &mut Stepper) -> Option<Term>;

    /// Tells `walk` the role of each part of the term. False if the term fits no shape.
    fn scope(term: &Term, walk: &mut Walk) -> bool;
}

/// Compiles only for a language.
pub fn is_language<L: Compiled>() {}

pub struct Layer {
    pub parent: Option<&'static Layer>,
    pub core: &'static Core,
    /// The names that this layer adds.
    pub words: &'static [Word],
    /// The shapes that it adds, by tag, for error messages.
    pub shapes: &'static [(u32, &'static str)],
    pub rules: &'static [Rule],
    pub step: fn(&Term, &mut Stepper) -> Option<Next>,
    pub scope: fn(&Term, &mut Walk) -> bool,
    /// Whether a term is a use of one of this layer's sugars.
    pub is_own_sugar: fn(&Term) -> bool,
}

/// What the machine must know of the core language.
pub struct Core {
    pub is_value: fn(&Term) -> bool,
    /// The tags of the words that can head a value.
    pub value_heads: &'static [u32],
    /// Whether an application can be a value, so that any head may come to be one of those.
    pub headless_values: bool,
    /// Whether a term with free bound variables can be substituted, as under `context (λ x C)`.
    pub open: bool,
    /// Whether a rule looks into an unevaluated term, so that any step may change an outer choice.
    pub peeks: bool,
    /// Whether the top-level forms of a file share definitions.
    pub defines: bool,
}

impl Layer {
    pub(crate) fn layers(&'static self) -> impl Iterator<Item = &'static Layer> {
        std::iter::successors(Some(self), |layer| layer.parent)
    }

    /// Every word, a later layer's before those that it shadows.
    pub(crate) fn all_words(&'static self) -> impl Iterator<Item = &'static Word> {
        self.layers().flat_map(|layer| layer.words)
    }

    pub(crate) fn shapes_of(&'static self, tag: u32) -> Vec<&'static str> {
        let shapes = self.layers().flat_map(|layer| layer.shapes);
        shapes.filter(|shape| shape.0 == tag).map(|shape| shape.1).collect()
    }
}

impl Core {
    /// Marks a group that has just been built or changed as a value, if it is one.
    #[inline(always)]
    pub fn test(&self, mut term: Term) -> Term {
        if term.is(TESTED)
            && (self.is_value)(&term)
            && let Repr::Group(node) = &mut term.0
        {
            Node::own(node).flags |= VALUE;
        }
        term
    }

    /// Like `test`, for a group of which nothing is known yet.
    pub(crate) fn classify(&self, mut term: Term) -> Term {
        let possible = match term.head() {
            Some(word) if self.value_heads.contains(&word.tag) => true,
            Some(word) if !word.value && word.sort != Sort::Sugar => false,
            _ => self.headless_values,
        };
        if possible && let Repr::Group(node) = &mut term.0 {
            Rc::make_mut(node).flags |= TESTED;
        }
        self.test(term)
    }
}

/// Names a rule in the steps of a trace.
pub struct Named {
    pub name: &'static str,
    pub expansion: bool,
    /// Whether the step's result stays out of a surface trace.
    pub quiet: bool,
}

//! What a macro invocation compiles into: a layer of functions over the layer that it extends.

use super::loaded::Loaded;
use super::{Host, Next, Rule, Stepper};
use crate::Notation;
use crate::scope::Roles;
use crate::term::{Core, Sort, Term, Word};
use std::borrow::{Borrow, BorrowMut};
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

    /// Lists the role of each part of the term. False if the term fits no shape.
    fn scope(term: &Term, roles: &mut Roles) -> bool;
}

/// Compiles only for a language.
pub fn is_language<L: Compiled>() {}

pub struct Layer {
    pub parent: Option<&'static Layer>,
    pub core: &'static Core,
    pub definitions: &'static super::Definitions,
    /// The names that this layer adds.
    pub words: &'static [Word],
    /// The shapes that it adds, by tag, for error messages.
    pub shapes: &'static [(u32, &'static str)],
    pub rules: &'static [Rule],
    /// A debug build describes each type that a stepper leads to, in each module that names one. `dyn` ends that.
    pub judging: &'static dyn Borrow<super::judge::Judging>,
    /// The rules of this layer and of those below, for sugars that are added at run time.
    pub carried: &'static str,
    pub notation: fn(&mut Notation),
    pub step: fn(&Term, &mut Stepper) -> Option<Next>,
    pub scope: fn(&Term, &mut Roles) -> bool,
    /// Whether a term is a use of one of this layer's sugars.
    pub is_own_sugar: fn(&Term) -> bool,
}

/// All the rules of a language. Cloning takes constant time.
#[derive(Clone)]
pub(crate) struct Rules {
    pub(crate) compiled: &'static Layer,
    /// The sugars on top of those. Behind `dyn` for the same reason as a layer's `judging`.
    pub(crate) loaded: Option<Rc<dyn BorrowMut<Loaded>>>,
    /// The variables of a program that its own macros use.
    pub(crate) free: Rc<[Term]>,
    pub(crate) core: &'static Core,
    pub(crate) notation: Rc<Notation>,
    /// What each run starts with.
    pub(crate) host: Host,
}

impl Layer {
    pub(crate) fn layers(&'static self) -> impl Iterator<Item = &'static Layer> {
        std::iter::successors(Some(self), |layer| layer.parent)
    }
}

impl Rules {
    pub(crate) fn new(compiled: &'static Layer) -> Rules {
        let (mut notation, layers) = (Notation::default(), Vec::from_iter(compiled.layers()));
        layers.iter().rev().for_each(|layer| (layer.notation)(&mut notation));
        let words = layers.iter().flat_map(|layer| layer.words).map(|word| word.text);
        notation.barred = words.filter(|text| text.contains('|')).collect();
        Rules {
            compiled,
            loaded: None,
            free: [].into(),
            core: compiled.core,
            notation: Rc::new(notation),
            host: Host::default(),
        }
    }

    /// The core, without any sugar.
    pub(crate) fn of_core(&self) -> Rules {
        Rules::new(self.compiled.layers().last().unwrap_or(self.compiled))
    }

    /// Every word, a later layer's before those that it shadows.
    pub(crate) fn all_words(&self) -> impl Iterator<Item = &'static Word> {
        let loaded = self.loaded_layers().flat_map(|loaded| loaded.words.iter().copied());
        loaded.chain(self.compiled.layers().flat_map(|layer| layer.words))
    }

    pub(crate) fn has_sugars(&self) -> bool {
        self.compiled.parent.is_some() || self.loaded.is_some()
    }

    /// Whether a sugar's rules decide this term's step. A sugar may share its name with a form.
    pub(crate) fn is_sugar(&self, term: &Term) -> bool {
        let Some(word) = term.head().or(term.word()) else { return false };
        word.sort != Sort::Primitive
            && (self.compiled.layers().any(|layer| (layer.is_own_sugar)(term))
                || self.loaded_layers().any(|loaded| loaded.is_own_sugar(term)))
    }
}

/// Names a rule in the steps of a trace.
pub struct Named {
    pub name: &'static str,
    pub expansion: bool,
    /// Whether the step's result stays out of a surface trace.
    pub quiet: bool,
}

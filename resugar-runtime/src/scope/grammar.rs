//! What this layer needs of a language, and the list in which a `scope` function answers.

use crate::term::{Core, Name, Repr, Term, Word};
use crate::{Fault, Limits, Notation};
use resugar_analysis::model::errors::{Errors, Site};
use resugar_analysis::model::sorted::SortedSet;
use resugar_analysis::s1_syntax::Item;
use rustc_hash::FxHashMap;
use std::any::Any;
use std::rc::Rc;

pub(crate) trait Grammar: Any {
    fn shared(&self) -> Rc<dyn Grammar>;

    fn core(&self) -> &'static Core;

    fn notation(&self) -> &Notation;

    /// Every word, a later layer's before those that it shadows.
    fn words(&self) -> Box<dyn Iterator<Item = &'static Word> + '_>;

    /// The shapes to suggest for a misshapen use of a word.
    fn shapes(&self, tag: u32) -> Vec<&str>;

    /// Adds the role of each part of the term. `None` if it fits no shape.
    fn add_roles(&self, term: &Term, roles: Roles) -> Option<Roles>;

    /// Those roles, but for all integers after the first of a row, which scopes need not know of.
    fn roles(&self, term: &Term) -> Option<Roles> {
        self.add_roles(term, Roles { skips_integers: true, ..Roles::new(self.core()) })
    }

    /// One expansion of a term that is being read. `None` if no clause matches it as it is.
    fn expand(&self, term: &Term, limits: Limits) -> Result<Option<Term>, Fault>;

    /// The language with a program's macros on top, or the sites that keep one from being lazy.
    /// `items` takes its sites from the errors. `own` are the macros' names, and `free` the variables that they use.
    fn with_macros(
        &self,
        items: &mut dyn FnMut(&mut Errors) -> Vec<Item>,
        own: &[&str],
        free: &SortedSet<Rc<str>>,
    ) -> Result<Rc<dyn Grammar>, Vec<Site>>;
}

/// A language's words by their text.
#[derive(Clone)]
pub(crate) struct Dictionary {
    pub(super) layer: Rc<dyn Grammar>,
    words: Rc<FxHashMap<&'static str, &'static Word>>,
}

impl Dictionary {
    pub(crate) fn new(layer: &dyn Grammar) -> Dictionary {
        let mut words = FxHashMap::default();
        for word in layer.words() {
            words.entry(word.text).or_insert(word);
        }
        Dictionary { layer: layer.shared(), words: words.into() }
    }

    pub(crate) fn get(&self, name: &Name) -> Option<&'static Word> {
        self.words.get(name.text()).copied()
    }
}

pub use resugar_analysis::model::tree::Mark as Role;

pub(super) enum Entry {
    /// A `Scope` or a `Body`, which lasts up to its `Close`.
    Open(Role),
    Close,
    /// With its place in memory. A group that a template makes has roles of its own, to be asked in turn.
    Part(Role, Term, *const Term),
}

/// The roles of one term's parts. The methods are for generated code.
pub struct Roles {
    core: &'static Core,
    pub(super) entries: Vec<Entry>,
    pub(super) shape: Shape,
    skips_integers: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Form,
    Lazy,
    /// With whether `#[eager]` asks for that.
    Eager(bool),
}

impl Roles {
    pub(crate) fn new(core: &'static Core) -> Roles {
        Roles { core, entries: Vec::new(), shape: Shape::Form, skips_integers: false }
    }

    pub fn core(&self) -> &'static Core {
        self.core
    }

    pub fn open(&mut self, scope: Role) {
        self.entries.push(Entry::Open(scope));
    }

    pub fn close(&mut self) {
        self.entries.push(Entry::Close);
    }

    pub fn part(&mut self, role: Role, term: &Term) {
        let is_in_row = matches!(
            (self.entries.last(), &role, &term.0),
            (Some(Entry::Part(Role::Expr, Term(Repr::Int(_)), _)), Role::Expr, Repr::Int(_))
        );
        if !(is_in_row && self.skips_integers && (self.core.is_value)(term)) {
            self.entries.push(Entry::Part(role, term.clone(), term));
        }
    }

    pub fn lazy(&mut self) {
        self.shape = Shape::Lazy;
    }

    pub fn eager(&mut self, is_chosen: bool) {
        self.shape = Shape::Eager(is_chosen);
    }
}

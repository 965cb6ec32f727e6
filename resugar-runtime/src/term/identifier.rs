//! Names while scopes are worked out. Each knows what it means at the place where the walk stands,
//! so that generated patterns can match a term whose variables are not yet resolved.

use super::{Name, Sort, Word};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// One place where a name is written. It keeps its identity when a sugar's rules move it about.
pub(crate) struct Occurrence {
    pub(crate) index: usize,
    pub(crate) identifier: Rc<Identifier>,
    /// Whether a macro's literal has matched it by its text.
    pub(crate) is_literal: Cell<bool>,
    /// Whether one with its text has not, because a binder has taken the name.
    pub(crate) is_lookalike: Cell<bool>,
}

/// What a binder and a use must have in common to be the same variable: a name of the program,
/// a name that one expansion introduced, or a resolved variable.
pub(crate) struct Identifier {
    pub(crate) name: Name,
    /// What it means if nothing binds it.
    pub(crate) word: Cell<Option<&'static Word>>,
    /// In a macro's expansion: the identifier in its template, and the depth of its definition.
    pub(crate) renames: Option<(Rc<Identifier>, usize)>,
    /// Those in force, outermost first.
    pub(crate) bindings: RefCell<Vec<Binding>>,
    /// Whether it fits a pattern for a variable even though it names a form or sugar.
    pub(crate) is_unreserved: bool,
    /// While this is set, any name fits such a pattern.
    pub(crate) lenient: Rc<Cell<bool>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Binding {
    /// How many binders and bodies are around it.
    pub(crate) depth: usize,
    /// The occurrence that binds.
    pub(crate) binder: usize,
    /// Of a program's own macro: its number, and its word if it is lazy.
    pub(crate) sugar: Option<(usize, Option<&'static Word>)>,
}

impl Identifier {
    /// One that no walk knows of.
    pub(crate) fn alone(name: Name, word: Option<&'static Word>) -> Identifier {
        let (bindings, lenient) = Default::default();
        Identifier {
            name,
            word: word.into(),
            renames: None,
            bindings,
            is_unreserved: false,
            lenient,
        }
    }

    /// The binding in force among those up to a depth, or else the identifier that is left unbound.
    pub(crate) fn lookup(&self, mut depth: usize) -> Result<Binding, &Identifier> {
        let mut identifier = self;
        loop {
            let bindings = identifier.bindings.borrow();
            if let Some(binding) = bindings.iter().rfind(|binding| binding.depth <= depth) {
                return Ok(*binding);
            }
            let Some((original, defined)) = &identifier.renames else { return Err(identifier) };
            (identifier, depth) = (original, depth.min(*defined));
        }
    }

    /// The word that it stands for here, a primitive too.
    pub(crate) fn meaning(&self) -> Option<&'static Word> {
        self.lookup(usize::MAX).map_or_else(|free| free.word.get(), |bound| bound.sugar?.1)
    }

    /// The form, sugar or keyword that it stands for here.
    pub(crate) fn syntax(&self) -> Option<&'static Word> {
        self.meaning().filter(|word| !matches!(word.sort, Sort::Primitive | Sort::Shared))
    }

    pub(crate) fn is_var(&self) -> bool {
        let may_bind = |word: &Word| self.is_unreserved && word.sort != Sort::Keyword;
        self.lenient.get() || self.syntax().is_none_or(may_bind)
    }
}

impl Occurrence {
    pub(crate) fn new(index: usize, identifier: Rc<Identifier>) -> Occurrence {
        Occurrence { index, identifier, is_literal: false.into(), is_lookalike: false.into() }
    }

    /// A macro's literal is no word of the program, and matches a name that no local binder has taken.
    pub(crate) fn is_word(&self, tag: u32, text: &str) -> bool {
        let identifier = &self.identifier;
        let meaning = identifier.meaning();
        if meaning.is_some_and(|word| word.tag == tag) {
            return true;
        }
        let is_unshadowed = |bound: Binding| bound.depth == 0 && identifier.word.get().is_none();
        if identifier.name.text() != text {
            return false;
        }
        let is_literal = identifier.lookup(usize::MAX).map_or(true, is_unshadowed);
        if is_literal { &self.is_literal } else { &self.is_lookalike }.set(true);
        is_literal
    }
}

impl Drop for Identifier {
    fn drop(&mut self) {
        // Macros that define macros can make the chain as long as they like.
        while let Some(mut original) = self.renames.take().and_then(|(it, _)| Rc::into_inner(it)) {
            self.renames = original.renames.take();
        }
    }
}

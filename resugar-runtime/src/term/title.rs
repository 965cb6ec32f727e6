//! The names that a trace gives to variables in the store, functions and continuations.
//! They are only for show: nothing that a program can observe depends on them.

use super::flag::{HIDDEN, OPAQUE};
use super::{Boxed, Closure, Location, Name, Node, Repr, Sort, Term, collect_fields};
use std::cell::RefCell;
use std::rc::Rc;

/// A name, and a number that tells apart the things of that name. The first has 0, which is not shown.
#[derive(Clone, PartialEq)]
pub(crate) struct Title {
    pub(crate) name: Name,
    pub(crate) serial: u32,
}

impl Title {
    pub(crate) fn term(&self) -> Term {
        match self.serial {
            0 => Term::named(&self.name),
            serial => Term::symbol(&format!("{}_{serial}", self.name.text())),
        }
    }
}

/// A function goes by the title of a variable for as long as that holds it.
pub(crate) struct Titles {
    pub(crate) first: u32,
    /// Each later title, with the epoch that it begins.
    pub(crate) later: RefCell<Vec<(u64, Title)>>,
    /// Another variable that holds the function.
    pub(crate) heir: RefCell<Option<Title>>,
}

impl Term {
    /// What a trace calls this atom in an epoch, if it is one of those that have a title.
    pub(crate) fn title(&self, epoch: u64) -> Option<Title> {
        match self.boxed()? {
            Boxed::Cell(cell) => Some(cell.title()),
            Boxed::Continuation(_, title) => title.get().cloned(),
            Boxed::Alias(name, _, titles) => {
                let later = titles.later.borrow();
                let later = later.iter().rfind(|(since, _)| *since <= epoch).map(|it| it.1.clone());
                Some(later.unwrap_or_else(|| Title { name: name.clone(), serial: titles.first }))
            }
            _ => None,
        }
    }

    /// Whether this is a function that has taken the name of a variable, and prints as that.
    pub fn is_named(&self) -> bool {
        self.alias().is_some()
    }

    /// The label of a function that has been given a name.
    #[inline]
    pub(crate) fn alias(&self) -> Option<&Term> {
        let label = match self.node() {
            Some(node) => node.label.as_deref()?,
            None => self.as_closure()?.alias.as_deref()?,
        };
        matches!(label.boxed(), Some(Boxed::Alias(..))).then_some(label)
    }

    /// If this is a function without a name, a copy that goes by that of the variable.
    pub(crate) fn named_after(mut self, cell: &Location) -> Term {
        let has_no_name = |node: &Node| node.label.as_ref().is_none_or(|label| label.is_group());
        if self.head().is_none_or(|word| word.sort != Sort::Function)
            || self.is_named()
            || !self.outline().is_some_and(has_no_name)
        {
            return self;
        }
        let titles =
            Titles { first: cell.serial, later: RefCell::default(), heir: RefCell::default() };
        let alias = Rc::new(Boxed::Alias(cell.name.clone(), self.clone(), titles).into());
        if let Some(Closure { mould, parts, .. }) = self.as_closure() {
            return Closure::make(mould, collect_fields(parts.iter().cloned()), Some(alias));
        } else if let Repr::Group(node) = &mut self.0 {
            Node::own(node).name(alias);
        }
        self
    }
}

impl Node {
    pub(super) fn name(&mut self, alias: Rc<Term>) {
        self.label = Some(alias);
        self.flags = (self.flags | OPAQUE) & !HIDDEN;
    }
}

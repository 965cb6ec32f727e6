//! Closures: functions that a plan has made without a copy of their code.
//!
//! A closure stands for its mould with the parts in the slots. Like a pair that is an object, it is a
//! closed value that [`Term::seen`] turns into a group, for whatever looks inside.

use super::fields::{bytes, drop_fields};
use super::{Boxed, Core, Fields, Node, Repr, Term, probe};
use crate::meter;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// What the closures from one place in a plan have in common.
pub(crate) struct Mould {
    /// A sealed value, with a slot for each part.
    pub(crate) function: Rc<Node>,
    /// How often each of those occurs.
    pub(crate) uses: Box<[u32]>,
    pub(crate) core: &'static Core,
    /// The table of shapes that has this one, and its number there.
    pub(crate) known: Cell<(u64, u32)>,
}

pub(crate) struct Closure {
    pub(crate) mould: Rc<Mould>,
    pub(crate) parts: Fields,
    /// Set once it has a name.
    pub(super) alias: Option<Rc<Term>>,
    /// At least that of the group.
    pub(super) size: u32,
    group: OnceCell<Box<Term>>,
}

impl Closure {
    pub(crate) fn make(mould: &Rc<Mould>, parts: Fields, alias: Option<Rc<Term>>) -> Term {
        meter::charge(bytes(&parts));
        let sizes =
            parts.iter().zip(&mould.uses).map(|(part, uses)| part.size().saturating_mul(*uses));
        let size = sizes.fold(mould.function.size, u32::saturating_add);
        let (mould, group) = (mould.clone(), OnceCell::new());
        Boxed::Closure(Closure { mould, parts, alias, size, group }).into()
    }

    #[inline(never)]
    pub(super) fn group(&self) -> &Term {
        self.group.get_or_init(|| {
            let Mould { function, core, .. } = &*self.mould;
            let mut node = probe::under(None, || function.fill(&self.parts, core));
            self.alias.iter().for_each(|alias| Node::own(&mut node).name(alias.clone()));
            Box::new(Term(Repr::Group(node)))
        })
    }

    /// Lets go of all else that holds the parts.
    pub(super) fn bare_parts(&mut self) -> &mut Fields {
        (self.group, self.alias) = Default::default();
        &mut self.parts
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        drop_fields(self.bare_parts());
    }
}

impl Term {
    #[inline(always)]
    pub(crate) fn as_closure(&self) -> Option<&Closure> {
        if let Boxed::Closure(closure) = self.boxed()? { Some(closure) } else { None }
    }

    /// The group that this stands for if it is a closure, or else itself.
    #[inline]
    pub(crate) fn spelled_out(&self) -> &Term {
        self.as_closure().map_or(self, Closure::group)
    }

    /// The first node of a group, or one with the same head and the same own flags for a closure.
    #[inline(always)]
    pub(crate) fn outline(&self) -> Option<&Node> {
        match self.node() {
            Some(node) => Some(node),
            None => Some(&self.as_closure()?.mould.function),
        }
    }
}

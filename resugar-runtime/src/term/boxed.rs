//! The atoms that are too large or too rare for a variant of their own in a term.

use super::{Name, Repr, Term};
use crate::meter::Charge;
use std::rc::Rc;

pub(crate) enum Boxed {
    Str(Box<str>, Charge),
}

impl Boxed {
    pub(super) fn flags(&self) -> u16 {
        super::flag::VALUE
    }

    pub(super) fn name(&self) -> Option<Name> {
        None
    }
}

impl From<Boxed> for Term {
    fn from(boxed: Boxed) -> Term {
        Term(Repr::Boxed(Rc::new(boxed)))
    }
}

//! The atoms that are too large or too rare for a variant of their own in a term.

use super::flag::{CELLS, FRESH, OBJECTS, RAW, VALUE};
use super::probe::{self, Check};
use super::{Closure, Frozen, Name, Object, Occurrence, Repr, Slot, Term, Title, Titles, Word};
use crate::deep;
use crate::meter::Charge;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub(crate) enum Boxed {
    Str(Box<str>, #[expect(dead_code, reason = "held for its drop")] Charge),
    Char(char),
    Object(Object),
    Closure(Closure),
    /// A value that prints as this text, which cannot be read back.
    Verbatim(Box<str>),
    /// The label of a function that was given a name, and the function of which it is a copy.
    Alias(Name, Term, Titles),
    /// Heads a group that prints as an abbreviation, such as `'a`.
    Prefix(&'static str),
    /// Stands wherever an assigned variable stood, once its binder is gone.
    Cell(Location),
    Continuation(Frozen, OnceCell<Title>),
    /// Stands for a name while scopes are worked out.
    Occurrence(Occurrence),
    Slot(Slot),
}

pub(crate) struct Location {
    pub(crate) name: Name,
    /// The number in its title.
    pub(crate) serial: u32,
    pub(crate) value: RefCell<Option<Term>>,
    /// For the variable of a loop, the use of a macro that a call of it runs again.
    pub(crate) turn: Option<Box<Term>>,
    pub(crate) _charge: Charge,
}

impl Location {
    pub(crate) fn title(&self) -> Title {
        Title { name: self.name.clone(), serial: self.serial }
    }
}

impl Drop for Location {
    fn drop(&mut self) {
        // A chain of cells can be as long as any list.
        if let Some(value @ Term(Repr::Group(_) | Repr::Boxed(_))) = self.value.take() {
            deep(|| drop(value));
        }
    }
}

impl Boxed {
    #[inline]
    pub(crate) fn flags(&self) -> u16 {
        match self {
            Boxed::Str(..) | Boxed::Char(_) | Boxed::Verbatim(_) => VALUE,
            Boxed::Object(_) | Boxed::Closure(_) => VALUE | CELLS | OBJECTS,
            Boxed::Alias(..) | Boxed::Prefix(_) => 0,
            Boxed::Cell(_) => CELLS,
            Boxed::Continuation(..) => VALUE | CELLS,
            Boxed::Occurrence(_) => RAW,
            Boxed::Slot(Slot { cell: None, .. }) => VALUE | FRESH,
            Boxed::Slot(_) => CELLS | FRESH,
        }
    }

    /// Whether patterns see a group in its place.
    #[inline]
    pub(super) fn is_group(&self) -> bool {
        match self {
            Boxed::Object(object) => object.is_pair(),
            other => matches!(other, Boxed::Closure(_)),
        }
    }

    pub(super) fn name(&self) -> Option<&Name> {
        match self {
            Boxed::Cell(Location { name, .. }) | Boxed::Alias(name, ..) => Some(name),
            Boxed::Occurrence(occurrence) => Some(&occurrence.identifier.name),
            Boxed::Slot(slot) => slot.cell.as_ref(),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn word(&self, this: &Term) -> Option<&'static Word> {
        match self {
            Boxed::Occurrence(occurrence) => return occurrence.identifier.syntax(),
            Boxed::Slot(Slot { cell: None, .. }) => _ = probe::ask(Check::Word, &[this]),
            _ => {}
        }
        None
    }
}

impl From<Boxed> for Term {
    fn from(boxed: Boxed) -> Term {
        Term(Repr::Boxed(Rc::new(boxed)))
    }
}

//! Objects: values with an identity, whose fields may change.

use super::fields::{Fields, bytes, collect_fields, drop_fields};
use super::view::View;
use super::{Boxed, Repr, Term};
use crate::meter;
use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::ptr;
use std::rc::Rc;

/// A kind of [object](Term::object), and the term that stands for one in a trace.
/// Each `static` of this type is a kind of its own.
///
/// ```
/// use resugar::{Class, Term};
///
/// static BOX: Class = Class::new(|fields, part| Term::group([Term::symbol("box"), part(&fields[0])]));
///
/// let (a, b) = (Term::object(&BOX, [1.into()]), Term::object(&BOX, [1.into()]));
/// assert_eq!(a.to_string(), "(box 1)");
/// assert!(a.is_identical(&a) && !a.is_identical(&b));
/// assert_eq!(a.fields(&BOX).unwrap()[0].as_int(), Some(1));
/// ```
pub struct Class(pub(crate) Look);

type Show = fn(&[Term], &mut dyn FnMut(&Term) -> Term) -> Term;

pub(crate) enum Look {
    Made(Show),
    Pair { pair: &'static str, list: &'static str },
    Text,
}

impl Class {
    /// `show` makes the term from the fields. It passes each one that it takes in through its
    /// second argument, which shows the objects inside and ends cycles.
    pub const fn new(show: Show) -> Class {
        Class(Look::Made(show))
    }

    /// Objects that show as `(pair a b)` by their first two fields, or as one `(list a ...)` where
    /// a chain of them ends in `(list)`. Patterns and [`Term::items`] see that term too.
    pub const fn pair(pair: &'static str, list: &'static str) -> Class {
        Class(Look::Pair { pair, list })
    }

    /// Objects whose first field is a string. They show and match as that string.
    pub const fn text() -> Class {
        Class(Look::Text)
    }
}

pub(crate) struct Object {
    pub(crate) class: &'static Class,
    pub(crate) fields: RefCell<Fields>,
    /// The size of all that it reached when it was made. Saturates.
    pub(crate) size: u32,
    /// Whether a field was ever changed. Only such an object can close a cycle.
    pub(crate) changed: Cell<bool>,
    pub(super) view: OnceCell<Box<View>>,
}

thread_local! {
    /// How many changes this thread has made.
    pub(super) static CHANGES: Cell<u64> = const { Cell::new(0) };
}

impl Object {
    #[inline(always)]
    pub(crate) fn is_pair(&self) -> bool {
        matches!(self.class.0, Look::Pair { .. })
    }

    #[inline(never)]
    pub(crate) fn may_start_with(&self, name: &str) -> bool {
        matches!(self.class.0, Look::Pair { pair, list } if name == pair || name == list)
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.class.0, Look::Text)
    }

    pub(crate) fn change<T>(&self, change: impl FnOnce(&mut Fields) -> T) -> T {
        CHANGES.set(CHANGES.get() + 1);
        let fields = &mut *self.fields.borrow_mut();
        meter::refund(bytes(fields));
        let result = change(fields);
        meter::charge(bytes(fields));
        result
    }
}

impl Object {
    /// Lets go of all else that holds the fields.
    #[inline(always)]
    pub(super) fn bare_fields(&mut self) -> &mut Fields {
        if let Some(view) = self.view.take() {
            crate::deep(|| drop(view));
        }
        self.fields.get_mut()
    }
}

impl Drop for Object {
    #[inline]
    fn drop(&mut self) {
        drop_fields(self.bare_fields());
    }
}

impl Term {
    /// A new object. It is a value in any language, and [identical](Self::is_identical) only to itself.
    /// The fields must be closed values or objects. [`Effects::assign`](crate::Effects::assign) changes one.
    #[inline]
    pub fn object(class: &'static Class, fields: impl IntoIterator<Item = Term>) -> Term {
        let fields = collect_fields(fields);
        meter::charge(bytes(&fields));
        let size = fields.iter().fold(0u32, |size, field| size.saturating_add(field.size()));
        // In a list, neither the links nor what is kept beside them are shown.
        let size = match class.0 {
            Look::Pair { .. } if size < u32::MAX => size + 2 - fields.len().max(2) as u32,
            _ => size.saturating_add(1),
        };
        let (fields, changed, view) = (RefCell::new(fields), Cell::new(false), OnceCell::new());
        Boxed::Object(Object { class, fields, size, changed, view }).into()
    }

    /// The fields, if this is an object of the class. Let go of them before one is assigned.
    #[inline]
    pub fn fields(&self, class: &'static Class) -> Option<Ref<'_, [Term]>> {
        let object = self.as_object().filter(|object| ptr::eq(object.class, class))?;
        Some(Ref::map(object.fields.borrow(), |fields| &fields[..]))
    }

    /// A value that prints as `#<name>`.
    pub fn opaque(name: &str) -> Term {
        Boxed::Verbatim(format!("#<{name}>").into()).into()
    }

    /// Where an object, a string or a group is kept. No other has this address while it lives,
    /// and a function keeps it when it is given a name.
    #[inline]
    pub fn address(&self) -> Option<usize> {
        let original = match self.alias().and_then(Term::boxed) {
            Some(Boxed::Alias(_, original, _)) => original,
            _ => self,
        };
        match &original.0 {
            Repr::Boxed(boxed) => Some(Rc::as_ptr(boxed).addr()),
            Repr::Group(node) => Some(Rc::as_ptr(node).addr()),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_object(&self) -> Option<&Object> {
        if let Boxed::Object(object) = self.boxed()? { Some(object) } else { None }
    }
}

impl std::fmt::Debug for Class {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Class").finish_non_exhaustive()
    }
}

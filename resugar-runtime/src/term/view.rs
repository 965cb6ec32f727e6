//! Pairs and strings that are objects, as patterns see them: as the terms that they stand for.
//!
//! A pattern borrows from what it matches, so a view is kept in its object. When a change
//! outdates it, the next one is hung behind it.

use super::flag::VALUE;
use super::object::{CHANGES, Look, Object};
use super::probe::{self, Check};
use super::{Boxed, Buffer, Node, Repr, Slot, Term};
use rustc_hash::FxHashSet;
use std::cell::{Cell, OnceCell};
use std::ptr;

/// The view of a list also gives views to its later pairs, but only to one in so many.
const BETWEEN_VIEWS: usize = 16;

pub(super) struct View {
    term: Term,
    /// The count of changes when it was last found to be right.
    checked: Cell<u64>,
    later: OnceCell<Box<View>>,
}

impl Drop for View {
    fn drop(&mut self) {
        let mut later = self.later.take();
        while let Some(mut view) = later {
            later = view.later.take();
        }
    }
}

impl Object {
    fn last_view(&self) -> Option<&View> {
        let first = self.view.get().map(|view| &**view);
        std::iter::successors(first, |view| view.later.get().map(|view| &**view)).last()
    }

    fn present_view(&self) -> Option<&Term> {
        self.last_view().filter(|view| view.checked.get() == CHANGES.get()).map(|view| &view.term)
    }

    fn keep_view(&self, term: Term) -> &Term {
        let view = match self.last_view() {
            Some(last) if last.term.is_identical(&term) => last,
            last => last.map_or(&self.view, |last| &last.later).get_or_init(|| {
                Box::new(View { term, checked: Cell::new(0), later: OnceCell::new() })
            }),
        };
        view.checked.set(CHANGES.get());
        &view.term
    }
}

impl Term {
    /// What a pattern sees in this term's place, if it is an object that has such a view.
    #[inline(always)]
    pub(crate) fn view(&self) -> Option<&Term> {
        self.as_object()?.view(self)
    }

    /// What a pattern that asks for a group sees.
    #[inline(always)]
    pub(crate) fn seen(&self) -> &Term {
        match self.boxed() {
            Some(Boxed::Object(object)) if object.is_pair() => object.view(self).unwrap_or(self),
            Some(Boxed::Closure(closure)) => closure.group(),
            Some(Boxed::Slot(Slot { cell: None, .. })) => {
                probe::ask(Check::Group, &[self]);
                self
            }
            _ => self,
        }
    }
}

impl Object {
    #[inline(never)]
    fn view(&self, this: &Term) -> Option<&Term> {
        let (pair, list) = match self.class.0 {
            Look::Made(_) => return None,
            _ if let Some(view) = self.present_view() => return Some(view),
            Look::Text => return Some(self.keep_view(self.fields.borrow().first()?.clone())),
            Look::Pair { pair, list } => (Term::symbol(pair), Term::symbol(list)),
        };
        // A view shares that of a pair not far behind it, so a walk down a list takes linear time.
        let (mut chain, mut seen, mut rest) = (Vec::new(), FxHashSet::default(), this.clone());
        while let Some(object) = rest.as_object().filter(|it| ptr::eq(it.class, self.class))
            && object.present_view().is_none()
            && (!object.changed.get() || seen.insert(ptr::from_ref(object)))
        {
            let next = object.fields.borrow().get(1)?.clone();
            chain.push(std::mem::replace(&mut rest, next));
        }
        for links in chain.chunks(BETWEEN_VIEWS).rev() {
            let field =
                |link: &Term, at: usize| Some(link.as_object()?.fields.borrow().get(at)?.clone());
            let (second, rest) = (field(&links[0], 1)?, field(links.last()?, 1)?);
            let seen = rest.as_object().and_then(Object::present_view).unwrap_or(&rest);
            let firsts = links.iter().filter_map(|link| field(link, 0));
            links[0].as_object()?.keep_view(prepend(&pair, &list, firsts, seen, &second));
        }
        self.present_view()
    }
}

/// `(list first ... v ...)` if `seen` is `(list v ...)`, or else `(pair first second)` for the first of them.
pub(super) fn prepend(
    pair: &Term,
    list: &Term,
    firsts: impl IntoIterator<Item = Term>,
    seen: &Term,
    second: &Term,
) -> Term {
    let (mut items, firsts) = (Buffer::new(), firsts.into_iter());
    let Some(node) = seen.node().filter(|node| node.items[0].as_symbol() == list.as_symbol())
    else {
        items.extend([pair.clone()].into_iter().chain(firsts.take(1)).chain([second.clone()]));
        return as_value(Term::of(Node::chain(items, None, 0)));
    };
    items.push(node.items[0].clone());
    items.extend(firsts.chain(node.own_items()[1..].iter().cloned()));
    as_value(Term::of(Node::chain(items, node.next.clone(), 0)))
}

/// Marks a group that stands for an object as the value that it is.
pub(super) fn as_value(mut term: Term) -> Term {
    if let Repr::Group(node) = &mut term.0 {
        Node::own(node).flags |= VALUE;
    }
    term
}

//! Frees the cells and objects that only cycles keep alive. Reference counts free everything else.

use super::Effects;
use crate::term::flag::CELLS;
use crate::term::{Boxed, Fields, Frozen, Node, Repr, Term};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Default)]
struct Marks {
    seen: FxHashSet<*const ()>,
    pending: Vec<Term>,
}

impl Marks {
    fn first_visit<T>(&mut self, object: &Rc<T>) -> bool {
        self.seen.insert(Rc::as_ptr(object).cast())
    }

    fn node(&mut self, node: &Rc<Node>) {
        if node.is(CELLS) && (Rc::strong_count(node) == 1 || self.first_visit(node)) {
            self.pending.push(Term(Repr::Group(node.clone())));
        }
    }

    fn term(&mut self, term: &Term) {
        match &term.0 {
            Repr::Group(node) => self.node(node),
            Repr::Boxed(boxed) if term.summary().0 & CELLS != 0 => {
                let is_unwatched = term.as_closure().is_some()
                    || term.as_object().is_some_and(|object| !object.changed.get());
                if is_unwatched && Rc::strong_count(boxed) == 1 || self.first_visit(boxed) {
                    self.pending.push(term.clone());
                }
            }
            _ => {}
        }
    }

    fn context(&mut self, context: &Frozen) {
        for link in context.links() {
            if !self.first_visit(link) {
                break;
            }
            self.node(&link.frame.node);
        }
    }

    fn finish(&mut self) {
        while let Some(term) = self.pending.pop() {
            if let Some(node) = term.node() {
                node.own_items().iter().for_each(|item| self.term(item));
                node.next.iter().for_each(|next| self.node(next));
            }
            match term.boxed() {
                Some(Boxed::Cell(cell)) => cell.value.borrow().iter().for_each(|v| self.term(v)),
                Some(Boxed::Object(it)) => it.fields.borrow().iter().for_each(|v| self.term(v)),
                Some(Boxed::Closure(closure)) => {
                    closure.parts.iter().for_each(|part| self.term(part));
                    if self.first_visit(&closure.mould) {
                        self.node(&closure.mould.function);
                    }
                }
                Some(Boxed::Continuation(context, _)) => self.context(context),
                _ => {}
            }
        }
    }
}

impl Effects {
    /// Empties every cell that is out of reach of the stack, the running plans, `roots` and one more context.
    pub(crate) fn collect<'a>(
        &mut self,
        roots: impl Iterator<Item = &'a Term>,
        context: Option<&Frozen>,
    ) {
        if self.cells.is_empty() && self.world.memos.is_empty() {
            return;
        }
        let mut marks = Marks::default();
        roots.for_each(|root| marks.term(root));
        self.world.forget();
        self.world.memos.values().flatten().for_each(|root| marks.term(root));
        marks.term(&self.world.dynamic);
        self.stack.live.iter().for_each(|frame| marks.node(&frame.node));
        marks.context(&self.stack.frozen);
        self.ahead.terms().for_each(|term| marks.term(term));
        let contexts = self.ahead.shown_points().map(|point| &point.context);
        self.ahead.contexts().chain(contexts).chain(context).for_each(|it| marks.context(it));
        marks.finish();
        self.empty_cells(|cell| !marks.seen.contains(&Rc::as_ptr(cell).cast()));
    }

    fn empty_cells(&mut self, is_dead: impl Fn(&Rc<Boxed>) -> bool) {
        self.cells.retain(|cell| match cell.upgrade() {
            Some(cell) if is_dead(&cell) => {
                match &*cell {
                    Boxed::Cell(cell) => drop(cell.value.take()),
                    Boxed::Object(object) => {
                        let void = |fields: &mut Fields| {
                            std::mem::replace(fields, fields.iter().map(|_| ().into()).collect())
                        };
                        self.world.change(&Term(Repr::Boxed(cell.clone())), object, void);
                    }
                    _ => {}
                }
                false
            }
            live => live.is_some(),
        });
    }
}

impl Drop for Effects {
    fn drop(&mut self) {
        self.empty_cells(|_| true);
    }
}

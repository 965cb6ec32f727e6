//! Turns a function that a plan makes into a mould for closures.

use super::closed::seal_closed_values;
use super::shapes::{is_data, slot_for};
use crate::deep;
use crate::term::flag::{CELLS, DOTTED, FRESH, HIDDEN, VALUE};
use crate::term::{Core, Mould, Node, Repr, Sort, Term};
use std::cell::Cell;
use std::rc::Rc;

/// The mould and what stands in its slots, if the term is a function that is known to be closed.
pub(super) fn of(term: &Term, core: &'static Core) -> Option<(Mould, Vec<Term>)> {
    let is_function = term.head().is_some_and(|word| word.sort == Sort::Function);
    let node = term.node().filter(|it| is_function && it.is(VALUE) && !it.is(HIDDEN | DOTTED))?;
    (node.newest.get() == 0).then(|| seal_closed_values(node))?;
    let mut moulding = Moulding::default();
    let function = moulding.node(node)?;
    Some((
        Mould { function, uses: moulding.uses.into(), core, known: Cell::new((0, 0)) },
        moulding.parts,
    ))
}

#[derive(Default)]
struct Moulding {
    parts: Vec<Term>,
    /// How often each has occurred, and all of them.
    uses: Vec<u32>,
    all_uses: usize,
}

impl Moulding {
    fn node(&mut self, node: &Node) -> Option<Rc<Node>> {
        let mut copy = node.clone();
        for item in &mut copy.items {
            *item = self.term(item)?;
        }
        if let Some(next) = copy.next.as_mut().filter(|next| next.is(FRESH)) {
            *next = deep(|| self.node(next))?;
        }
        if let Some(label) = &mut copy.label {
            *label = Rc::new(self.term(label)?);
        }
        Some(Rc::new(copy))
    }

    /// All calls of one closure share the closed values in it, so those are parts too.
    fn term(&mut self, term: &Term) -> Option<Term> {
        if !term.is_fresh() {
            return Some(term.clone());
        } else if let Some(cell) = slot_for(term) {
            let identity =
                |term: &Term| term.slot().map(|slot| slot.register).ok_or(term.address());
            let known = self.parts.iter().position(|part| identity(part) == identity(term));
            let index = known.unwrap_or_else(|| {
                self.parts.push(term.clone());
                self.uses.push(0);
                self.parts.len() - 1
            });
            self.uses[index] += 1;
            self.all_uses += 1;
            return Some(Term::of_slot(index, cell.cloned()));
        }
        let (uses, node) = (self.all_uses, term.node()?);
        let copy = deep(|| self.node(node))?;
        // They would share this too, and no slot can stand for it.
        let is_lasting = self.all_uses == uses && !node.is(CELLS) && is_data(node);
        (!is_lasting).then_some(Term(Repr::Group(copy)))
    }
}

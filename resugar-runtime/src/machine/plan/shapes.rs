//! Finds what the terms from one place in a program have in common.
//!
//! The first such term is its own shape. Wherever a later one has another value or cell, the shape
//! gets a slot. The groups on the way to a slot are `FRESH`, and any other stands for itself alone.

use super::MOST_NODES;
use super::closed::seal_closed_values;
use crate::deep;
use crate::term::flag::{CELLS, FRESH, OWN, VALUE};
use crate::term::{Boxed, Closure, Known, Mark, Name, Node, Repr, Sort, Term, fresh_ids};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

const MOST_SHAPES_A_PLACE: usize = 8;
const MOST_CHANGES_A_PLACE: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Function,
    Term,
    /// A term of a plan, which has slots itself.
    Planned,
}

/// The place that a group comes from, as far as its marks tell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    marks: [Mark; 2],
    head: Option<u32>,
    len: u32,
}

impl Place {
    pub(super) fn of(node: &Node) -> Place {
        // What a template makes has no mark, but the arguments in it do.
        fn inner(node: &Node, depth: usize) -> Option<Mark> {
            let (head, others) = node.own_items().split_first()?;
            let code = others.iter().filter(|item| !item.is_value()).rev();
            let head = Some(head).filter(|head| head.node().is_some_and(|it| it.label.is_none()));
            code.chain(head).filter_map(Term::node).find_map(|node| {
                let deeper = || depth.checked_sub(1).and_then(|depth| inner(node, depth));
                Some(node.mark).filter(|mark| mark.number().is_some()).or_else(deeper)
            })
        }
        let inner = node.mark.is_exact().then(Mark::default).or_else(|| inner(node, 3));
        let head = if let Repr::Word(word) = node.items[0].0 { Some(word.tag) } else { None };
        Place { marks: [node.mark, inner.unwrap_or_default()], head, len: node.len }
    }
}

pub(super) struct Shape {
    pub(super) term: Term,
    pub(super) slots: usize,
}

#[derive(Default)]
struct Family {
    shapes: SmallVec<[u32; 2]>,
    changes: usize,
}

pub(super) struct Shapes {
    id: u64,
    all: Vec<Shape>,
    by_place: FxHashMap<(Use, Place), Family>,
}

impl Default for Shapes {
    fn default() -> Shapes {
        Shapes { id: fresh_ids(1), all: Vec::new(), by_place: FxHashMap::default() }
    }
}

impl Shapes {
    pub(super) fn get(&self, shape: u32) -> &Shape {
        &self.all[shape as usize]
    }

    /// The shape of a group. What stands in its slots is added to `parts`.
    /// Unless `at_once`, the first group from a place has none, since most code runs only once.
    pub(super) fn find(
        &mut self,
        (node, used): (&Node, Use),
        at_once: bool,
        parts: &mut Vec<Term>,
    ) -> Option<u32> {
        let (mut is_new, all) = (false, &mut self.all);
        let family = self.by_place.entry((used, Place::of(node))).or_insert_with(|| {
            is_new = true;
            Family::default()
        });
        if is_new && !at_once {
            return None;
        }
        let mut fitting = || family.shapes.iter().find(|it| all[**it as usize].fits(node, parts));
        if let Some(shape) = fitting().or_else(|| seal_closed_values(node).then(fitting)?) {
            return Some(*shape);
        }
        family.changes = Some(family.changes + 1).filter(|it| *it <= MOST_CHANGES_A_PLACE)?;
        let mut common =
            |other: &Node| Shape::common(other, node).filter(|it| it.fits(node, parts));
        let widened =
            family.shapes.iter().enumerate().find_map(|(index, shape)| {
                Some((index, common(all[*shape as usize].term.node()?)?))
            });
        let (index, shape) = match widened {
            Some(widened) => widened,
            None if family.shapes.len() == MOST_SHAPES_A_PLACE => return None,
            None => (family.shapes.len(), common(node)?),
        };
        let number = all.len() as u32;
        all.push(shape);
        match family.shapes.get_mut(index) {
            Some(narrower) => *narrower = number,
            None => family.shapes.push(number),
        }
        Some(number)
    }

    /// Has the function remember its shape, if it has one.
    pub(super) fn learn(&mut self, function: &Term, at_once: bool) -> Option<u32> {
        if let Some(shape) = self.with_known(function, |shape, _| shape) {
            return Some(shape);
        } else if let Some(Closure { mould, parts, .. }) = function.as_closure() {
            let (mut node, shape) = (Node::clone(&mould.function), self.all.len() as u32);
            node.label = None;
            self.all.push(Shape { term: Term(Repr::Group(Rc::new(node))), slots: parts.len() });
            mould.known.set((self.id, shape));
            return Some(shape);
        }
        let (node, mut parts) = (function.node()?, Vec::new());
        let shape = self.find((node, Use::Function), at_once, &mut parts)?;
        node.known.set(Some(Box::new(Known { table: self.id, shape, parts: parts.into() })));
        Some(shape)
    }

    /// Passes on the shape that a function has learnt, and what stands in its slots.
    #[inline(always)]
    pub(super) fn with_known<T>(
        &self,
        function: &Term,
        work: impl FnOnce(u32, &[Term]) -> T,
    ) -> Option<T> {
        let Some(node) = function.node() else {
            let closure = function.as_closure()?;
            let (table, shape) = closure.mould.known.get();
            return (table == self.id).then(|| work(shape, &closure.parts));
        };
        let known = node.known.take().filter(|known| known.table == self.id)?;
        let result = work(known.shape, &known.parts);
        // It is empty.
        std::mem::forget(node.known.replace(Some(known)));
        Some(result)
    }
}

impl Shape {
    fn fits(&self, node: &Node, parts: &mut Vec<Term>) -> bool {
        let (start, mut renaming) = (parts.len(), Renaming::default());
        let fits = self.term.node().is_some_and(|shape| {
            renaming.fits_node(shape, node, parts) && renaming.spares_shared(shape)
        });
        parts.truncate(if fits { usize::MAX } else { start });
        fits
    }

    fn common(a: &Node, b: &Node) -> Option<Shape> {
        let mut widening = Widening { renaming: Renaming::default(), slots: 0, fuel: MOST_NODES };
        let node = widening.node(a, b)?;
        Some(Shape { term: Term(Repr::Group(node)), slots: widening.slots })
    }
}

/// If a slot may stand for this term: the name of the cell, or `None` for a value.
pub(super) fn slot_for(term: &Term) -> Option<Option<&Name>> {
    match term.boxed() {
        Some(Boxed::Cell(cell)) => Some(Some(&cell.name)),
        Some(Boxed::Slot(slot)) => Some(slot.cell.as_ref()),
        _ => {
            let is_closed = term.node().is_none_or(|it| it.newest.get() == 0 || it.label.is_some());
            (term.is_value() && !term.is_hidden() && is_closed).then_some(None)
        }
    }
}

fn is_same_atom(a: &Term, b: &Term) -> bool {
    match (&a.0, &b.0) {
        (Repr::Nil, Repr::Nil)
        | (Repr::Void, Repr::Void)
        | (Repr::False, Repr::False)
        | (Repr::True, Repr::True) => true,
        (Repr::Int(a), Repr::Int(b)) => a == b,
        (Repr::Float(a), Repr::Float(b)) => a == b,
        (Repr::Free(a), Repr::Free(b)) | (Repr::Name(a), Repr::Name(b)) => a.text == b.text,
        (Repr::Word(a), Repr::Word(b)) => (a.tag, a.hides, a.text) == (b.tag, b.hides, b.text),
        (Repr::Big(a), Repr::Big(b)) => Rc::ptr_eq(a, b),
        (Repr::Boxed(a), Repr::Boxed(b)) => Rc::ptr_eq(a, b),
        _ => false,
    }
}

/// Whether a group without slots or cells may be quoted data. Rust code may know that by its address.
pub(super) fn is_data(node: &Node) -> bool {
    let mut heads = std::iter::successors(Some(node), |node| node.items[0].node().map(|it| &**it));
    let is_code =
        |node: &Node| node.is(VALUE) || matches!(node.items[0].0, Repr::Word(_) | Repr::Var(_));
    node.newest.get() == 0 && !heads.any(is_code)
}

/// The same for data that a run has not made anew.
fn is_lasting_data(node: &Node) -> bool {
    !node.is(FRESH | CELLS) && is_data(node)
}

/// Whether two nodes differ in nothing but their items and labels.
fn are_alike(a: &Node, b: &Node) -> bool {
    let flags = (a.flags ^ b.flags) & (OWN | VALUE) & !FRESH;
    flags == 0 && (a.len, a.count, a.mark) == (b.len, b.count, b.mark)
}

/// Each expansion has variables of its own. These are the ids of the pairs that have been met.
#[derive(Default)]
struct Renaming(SmallVec<[(u64, u64); 16]>);

impl Renaming {
    /// Whether no variable that is renamed occurs in a part that the shape shares with its terms.
    fn spares_shared(&self, shape: &Node) -> bool {
        fn spares(node: &Node, renamed: &[u64], oldest: u64) -> bool {
            let is_spared = |item: &Term| match &item.0 {
                Repr::Var(variable) => node.is(FRESH) || !renamed.contains(&variable.id),
                _ => item.node().is_none_or(|node| deep(|| spares(node, renamed, oldest))),
            };
            !node.is(FRESH) && node.newest.get() < oldest
                || node.own_items().iter().all(is_spared)
                    && node.next.iter().all(|next| deep(|| spares(next, renamed, oldest)))
        }
        let renamed = self.0.iter().filter(|(a, b)| a != b).flat_map(|(a, b)| [*a, *b]);
        let renamed: SmallVec<[u64; 16]> = renamed.collect();
        renamed.iter().min().is_none_or(|oldest| spares(shape, &renamed, *oldest))
    }

    fn is_same_leaf(&mut self, a: &Term, b: &Term) -> bool {
        let (Repr::Var(a), Repr::Var(b)) = (&a.0, &b.0) else { return is_same_atom(a, b) };
        match self.0.iter().find(|pair| pair.0 == a.id || pair.1 == b.id) {
            Some(pair) => *pair == (a.id, b.id),
            None => {
                self.0.push((a.id, b.id));
                Rc::ptr_eq(a, b)
                    || (a.assigned, a.rebound, &a.name) == (b.assigned, b.rebound, &b.name)
            }
        }
    }

    #[inline]
    fn fits(&mut self, shape: &Term, term: &Term, parts: &mut Vec<Term>) -> bool {
        match (shape.node(), term.node()) {
            (Some(shape), Some(node)) => {
                !(shape.is(FRESH) && is_lasting_data(node)) && self.fits_part(shape, node, parts)
            }
            _ if let Some(slot) = shape.slot() => {
                parts.push(term.clone());
                // A label is only given to a function that has been evaluated, and so is closed.
                term.node().filter(|node| node.label.is_some()).inspect(|node| node.newest.set(0));
                slot_for(term) == Some(slot.cell.as_ref())
            }
            _ => self.is_same_leaf(shape, term),
        }
    }

    fn fits_part(&mut self, shape: &Rc<Node>, node: &Rc<Node>, parts: &mut Vec<Term>) -> bool {
        if !shape.is(FRESH) {
            return Rc::ptr_eq(shape, node);
        }
        node.label.is_none() && deep(|| self.fits_node(shape, node, parts))
    }

    fn fits_node(&mut self, shape: &Node, node: &Node, parts: &mut Vec<Term>) -> bool {
        let mut items = shape.own_items().iter().zip(node.own_items());
        are_alike(shape, node)
            && items.all(|(shape, item)| self.fits(shape, item, parts))
            && shape.next.iter().zip(&node.next).all(|(a, b)| self.fits_part(a, b, parts))
    }
}

struct Widening {
    renaming: Renaming,
    slots: usize,
    fuel: usize,
}

impl Widening {
    fn term(&mut self, a: &Term, b: &Term, is_rebuilt: bool) -> Option<Term> {
        let slot = slot_for(a).filter(|kind| slot_for(b) == Some(*kind));
        if let (Some(x), Some(y)) = (a.node(), b.node()) {
            // A copy of a value would lose its identity, unless each run makes one anyway.
            let may_copy = slot.is_none()
                || x.is(FRESH) && y.is(FRESH)
                || Rc::ptr_eq(x, y)
                || is_rebuilt && a.head().is_some_and(|word| word.sort == Sort::Form);
            let may_copy =
                may_copy && (Rc::ptr_eq(x, y) || !is_lasting_data(x) && !is_lasting_data(y));
            let (slots, renamed) = (self.slots, self.renaming.0.len());
            if let Some(node) = may_copy.then(|| self.part(x, y)).flatten() {
                return Some(Term(Repr::Group(node)));
            }
            self.slots = slots;
            self.renaming.0.truncate(renamed);
        } else if a.slot().is_none() && self.renaming.is_same_leaf(a, b) {
            return Some(a.clone());
        }
        let slot = Term::of_slot(self.slots, slot?.cloned());
        self.slots += 1;
        Some(slot)
    }

    fn part(&mut self, a: &Rc<Node>, b: &Rc<Node>) -> Option<Rc<Node>> {
        if Rc::ptr_eq(a, b) && !a.is(FRESH) {
            return Some(a.clone());
        }
        (a.label.is_none() && b.label.is_none()).then(|| deep(|| self.node(a, b)))?
    }

    fn node(&mut self, a: &Node, b: &Node) -> Option<Rc<Node>> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| are_alike(a, b))?;
        // A rule makes a form such as `(fix f)` for itself, and takes the function apart again.
        let is_form = matches!(a.items[0].0, Repr::Word(word) if word.sort == Sort::Form);
        let is_rebuilt = is_form && a.len == 2 && !a.is(VALUE) && !a.mark.is_exact();
        let mut node = a.clone();
        for (item, other) in node.items.iter_mut().zip(b.own_items()) {
            *item = self.term(item, other, is_rebuilt)?;
        }
        if let (Some(next), Some(other)) = (&mut node.next, &b.next) {
            *next = self.part(next, other)?;
        }
        node.label = None;
        node.flags |= FRESH;
        node.sum_up();
        node.flags |= a.flags & VALUE;
        if a.newest.get() == 0 && b.newest.get() == 0 {
            node.newest.set(0);
        }
        Some(Rc::new(node))
    }
}

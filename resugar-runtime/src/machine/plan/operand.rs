//! What an op takes from the registers, and the tests that it makes on that.

use super::mould;
use crate::term::flag::FRESH;
use crate::term::probe::{Check, Question};
use crate::term::{Closure, Core, Mould, Node, Repr, Term, collect_fields};
use std::cell::Cell;
use std::rc::Rc;

#[repr(u8)]
pub(super) enum Operand {
    Register(usize),
    Fixed(Term),
    Fresh(Term),
    /// The same without a slot, and its last copy. That is as good as new if nothing holds any of it.
    Constant(Box<(Term, Cell<Term>)>),
    Closure(Box<(Rc<Mould>, Vec<Operand>)>),
}

impl Operand {
    pub(super) fn of(term: &Term, core: &'static Core) -> Operand {
        match term.slot() {
            Some(slot) => Operand::Register(slot.register),
            None if !term.is_fresh() => Operand::Fixed(term.clone()),
            None if let Some((mould, parts)) = mould::of(term, core) => {
                let parts = parts.iter().map(|part| Operand::of(part, core)).collect();
                Operand::Closure(Box::new((Rc::new(mould), parts)))
            }
            None if is_small_constant(term) => {
                Operand::Constant(Box::new((term.clone(), Cell::default())))
            }
            None => Operand::Fresh(term.clone()),
        }
    }

    pub(super) fn all<'a>(
        terms: impl IntoIterator<Item = &'a Term>,
        core: &'static Core,
    ) -> Box<[Operand]> {
        terms.into_iter().map(|term| Operand::of(term, core)).collect()
    }

    /// The term, unless it is still to be made.
    #[inline(always)]
    pub(super) fn peek<'a>(&'a self, registers: &'a [Term]) -> Option<&'a Term> {
        if let Operand::Register(index) = self {
            return Some(&registers[*index]);
        }
        if let Operand::Fixed(term) = self { Some(term) } else { None }
    }

    #[inline(always)]
    pub(super) fn get(&self, registers: &[Term], core: &Core) -> Term {
        // Tests are quicker than the jump table of `clone`.
        match self.peek(registers) {
            Some(Term(Repr::Int(n))) => (*n).into(),
            Some(term) => term.clone(),
            None => self.make(registers, core),
        }
    }

    /// Calls Rust code that has no effects.
    #[inline(always)]
    pub(super) fn pass<T>(
        terms: &[Operand],
        registers: &[Term],
        core: &Core,
        code: fn(&[&Term]) -> T,
    ) -> T {
        #[inline(never)]
        fn copies<T>(
            terms: &[Operand],
            registers: &[Term],
            core: &Core,
            code: fn(&[&Term]) -> T,
        ) -> T {
            let get = |term: &Operand| term.get(registers, core);
            match terms {
                [a] => code(&[&get(a)]),
                [a, b] => code(&[&get(a), &get(b)]),
                _ => code(&Vec::from_iter(&Vec::from_iter(terms.iter().map(get)))),
            }
        }
        match terms {
            [a] if let Some(a) = a.peek(registers) => code(&[a]),
            [a, b] if let (Some(a), Some(b)) = (a.peek(registers), b.peek(registers)) => {
                code(&[a, b])
            }
            _ => copies(terms, registers, core, code),
        }
    }

    #[inline(never)]
    fn make(&self, registers: &[Term], core: &Core) -> Term {
        match self {
            Operand::Closure(closure) => {
                let parts = closure.1.iter().map(|part| part.get(registers, core));
                Closure::make(&closure.0, collect_fields(parts), None)
            }
            Operand::Constant(constant) => {
                let (term, last) = (&constant.0, constant.1.take());
                let is_new = term.node().zip(last.node()).is_some_and(|(a, b)| is_unshared(a, b));
                let copy = if is_new { last } else { term.fill(&[], core) };
                constant.1.set(copy.clone());
                copy
            }
            Operand::Fresh(term) => term.fill(registers, core),
            Operand::Register(_) | Operand::Fixed(_) => self.get(registers, core),
        }
    }
}

fn is_small_constant(term: &Term) -> bool {
    let mut has_slot = false;
    term.node().and_then(|node| node.survey(32, |_| has_slot = true)).is_some() && !has_slot
}

/// Whether each node that was made for the copy is held only once.
fn is_unshared(original: &Node, copy: &Rc<Node>) -> bool {
    let is_free = |(original, copy): (Option<&Rc<Node>>, Option<&Rc<Node>>)| {
        original.filter(|it| it.is(FRESH)).zip(copy).is_none_or(|(a, b)| is_unshared(a, b))
    };
    let mut items = original.own_items().iter().zip(&copy.items);
    Rc::strong_count(copy) == 1
        && items.all(|(a, b)| is_free((a.node(), b.node())))
        && is_free((original.next.as_ref(), copy.next.as_ref()))
}

#[repr(u8)]
pub(super) enum Test {
    Kinds(usize, Kinds),
    Equals(usize, i64),
    Code(fn(&[&Term]) -> bool, Box<[Operand]>),
}

/// A set of the variants of a term.
#[derive(Clone, Copy)]
pub(super) struct Kinds(u32);

impl Kinds {
    pub(super) const ALL: Kinds = Kinds(!0);
    const NUMBERS: Kinds = Kinds(1 << 4 | 1 << 5 | 1 << 11);
    const WORDS: Kinds = Kinds(1 << 8);

    /// In the order of `Repr`, so that this is only a load.
    #[inline(always)]
    fn bit(term: &Term) -> u32 {
        match term.0 {
            Repr::Nil => 0,
            Repr::Void => 1,
            Repr::False => 2,
            Repr::True => 3,
            Repr::Int(_) => 4,
            Repr::Float(_) => 5,
            Repr::Free(_) => 6,
            Repr::Name(_) => 7,
            Repr::Word(_) => 8,
            Repr::Group(_) => 9,
            Repr::Var(_) => 10,
            Repr::Big(_) => 11,
            Repr::Boxed(_) => 12,
        }
    }

    fn of(term: impl Into<Term>) -> Kinds {
        Kinds(1 << Kinds::bit(&term.into()))
    }

    #[inline(always)]
    pub(super) fn hold(self, term: &Term) -> bool {
        self.0 >> Kinds::bit(term) & 1 != 0
    }

    /// Keeps those that are among `others`, or else those that are not.
    pub(super) fn narrow(&mut self, others: Kinds, are_among: bool) {
        self.0 &= if are_among { others.0 } else { !others.0 };
    }
}

impl Test {
    pub(super) fn of(Question { check, terms }: &Question, core: &'static Core) -> Test {
        let register =
            || terms[0].slot().expect("only Rust code is given more than a slot").register;
        let code = |holds| Test::Code(holds, Operand::all(terms, core));
        match *check {
            Check::Is(wanted) => Test::Kinds(register(), Kinds::of(wanted)),
            Check::Equals(wanted) => Test::Equals(register(), wanted),
            Check::Integer => Test::Kinds(register(), Kinds::of(0)),
            Check::Number => Test::Kinds(register(), Kinds::NUMBERS),
            Check::Word => Test::Kinds(register(), Kinds::WORDS),
            Check::Group => code(|terms| terms[0].is_group()),
            Check::Code(holds) => code(holds),
        }
    }

    #[inline(always)]
    pub(super) fn passes(&self, registers: &[Term], core: &Core) -> bool {
        match self {
            Test::Kinds(register, kinds) => kinds.hold(&registers[*register]),
            Test::Equals(register, wanted) => registers[*register].as_int() == Some(*wanted),
            Test::Code(holds, terms) => Operand::pass(terms, registers, core, *holds),
        }
    }
}

//! Plans: the steps of a term that comes again and again, taken once for all its values.
//!
//! `shapes` finds what such terms have in common, and puts slots where they differ. `prepare` has
//! the language's own rules step that shape, and keeps only what depends on the slots. `follow`
//! then does that much, and counts the other steps. Whatever is rare goes back to the machine.

mod answer;
mod follow;
mod prepare;
mod shapes;

use crate::term::probe::Check;
use crate::term::{Core, Mark, Name, Term};
use prepare::State;
use rustc_hash::FxHashMap;
use shapes::Shapes;
use std::cell::Cell;

/// Bounds the nodes that a plan makes at once, and those that one shape has of its own.
const MOST_NODES: usize = 1000;
/// Beyond this, nothing more is prepared until the next collection clears the plans.
const MOST_OPS: usize = 1 << 16;
/// The longest call that a plan is looked for.
const MOST_ITEMS: u32 = 16;

#[derive(Default)]
pub(crate) struct Plans {
    shapes: Shapes,
    ops: Vec<Op>,
    /// The first op for a shape: for a whole term, or for the call of a function.
    starts: FxHashMap<(u32, Option<Site>), u32>,
}

/// What a step may depend on in a call, beside its items.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Site {
    len: u32,
    flags: u16,
    mark: Mark,
}

struct Op {
    /// Those that lead to `point`.
    steps: Option<Steps>,
    point: u32,
    kind: Kind,
}

/// Steps that are the same whatever the registers hold.
struct Steps {
    reductions: u32,
    expansions: u32,
    /// How many are shown, unless a caller's context is hidden.
    shown: u32,
    before: u32,
    /// The point just after the last shown one, unless no other follows.
    last_shown: Option<u32>,
    /// What their substitutions share, each for a new register and maybe in a new cell.
    shared: Box<[(Operand, Option<Name>)]>,
}

enum Kind {
    /// Not prepared, since no run has come here.
    Later(Box<State>),
    Test {
        check: Check,
        terms: Box<[Operand]>,
        yes: u32,
        no: u32,
    },
    Ask(Ask),
    /// Hands the focus to the plan that starts at this op.
    Call {
        start: u32,
        parts: Box<[Operand]>,
        then: Then,
    },
    /// Ends the branches of a hole's term: keeps so many registers, and adds the value.
    Join {
        value: Operand,
        registers: usize,
        next: u32,
    },
    Return(Operand),
    /// Leaves the focus to the machine.
    Exit,
}

/// The step of a redex that only a run can take.
struct Ask {
    redex: Term,
    may_be_value: bool,
    /// Its items, if they are all values or atoms.
    items: Option<Box<[Operand]>>,
    /// Set if its head may be a function with a plan.
    site: Option<Site>,
    /// The shape of the last such function, and its plan.
    last_call: Cell<(u32, u32)>,
    /// For each item that the rules may say to evaluate first, the op for that.
    inside: Box<[(u32, u32)]>,
    then: Then,
}

/// What becomes of the value of the focus.
#[derive(Clone, Copy)]
struct Then {
    /// The op that finds it in a new register.
    next: u32,
    is_tail: bool,
    /// Whether the plan's own context is hidden, and about what it takes as a term.
    is_hidden: bool,
    bytes: u32,
}

enum Operand {
    Register(usize),
    Fixed(Term),
    Fresh(Term),
}

impl Operand {
    fn of(term: &Term) -> Operand {
        match term.slot() {
            Some(slot) => Operand::Register(slot.register),
            None if term.is_fresh() => Operand::Fresh(term.clone()),
            None => Operand::Fixed(term.clone()),
        }
    }

    /// The term, unless it is still to be made.
    #[inline(always)]
    fn peek<'a>(&'a self, registers: &'a [Term]) -> Option<&'a Term> {
        match self {
            Operand::Register(index) => Some(&registers[*index]),
            Operand::Fixed(term) => Some(term),
            Operand::Fresh(_) => None,
        }
    }

    #[inline(always)]
    fn get(&self, registers: &[Term], core: &Core) -> Term {
        #[inline(never)]
        fn make(term: &Term, registers: &[Term], core: &Core) -> Term {
            term.fill(registers, core)
        }
        match self {
            Operand::Register(index) => registers[*index].clone(),
            Operand::Fixed(term) => term.clone(),
            Operand::Fresh(term) => make(term, registers, core),
        }
    }
}

impl Plans {
    fn later(&mut self, state: State) -> u32 {
        self.ops.push(Op { steps: None, point: 0, kind: Kind::Later(Box::new(state)) });
        self.ops.len() as u32 - 1
    }

    /// The plan for a term of this shape, or for a call of a function of it.
    fn start(&mut self, shape: u32, site: Option<Site>) -> u32 {
        if let Some(start) = self.starts.get(&(shape, site)) {
            return *start;
        }
        let start = self.later(State::start(self.shapes.get(shape), site));
        self.starts.insert((shape, site), start);
        start
    }
}

//! Plans: the steps of a term that comes again and again, taken once for all its values.
//!
//! `shapes` finds what such terms have in common, and puts slots where they differ. `prepare` has
//! the language's own rules step that shape, and keeps only what depends on the slots. `ops`
//! then does that much, and counts the other steps. `follow` hands whatever is rare back to the machine.

mod answer;
mod ask;
mod closed;
mod follow;
mod mould;
mod operand;
mod ops;
mod prepare;
mod shapes;
mod shortcut;
mod state;

use super::Sought;
use crate::rules::{Named, Pure, Stepper};
use crate::term::flag::ALL_VALUES;
use crate::term::{Mark, Name, Term};
use operand::{Operand, Test};
use rustc_hash::FxHashMap;
use shapes::{Shapes, Use};
use shortcut::Shortcut;
use state::State;
use std::cell::Cell;

/// Bounds the nodes that a plan makes at once, and those that one shape has of its own.
const MOST_NODES: usize = 1000;
/// Beyond this, nothing more is prepared until the next collection clears the plans.
const MOST_OPS: usize = 1 << 16;
/// How many nodes plans may look at beyond one for each step of the run.
const FREE_WORK: u64 = 20_000;
/// The longest call that a plan is looked for.
const MOST_ITEMS: u32 = 16;

#[derive(Default)]
pub(crate) struct Plans {
    shapes: Shapes,
    ops: Vec<Op>,
    /// The steps that a trace waits for. The machine must take those.
    stop: Option<Sought>,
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
    last_rule: Option<&'static Named>,
    /// The point just after the last shown one, unless no other follows.
    last_shown: Option<u32>,
    chores: Box<[Chore]>,
}

/// What is left to do of a step.
enum Chore {
    /// Fills a new register as a substitution would fill a variable, maybe with a new cell.
    Share(Option<Operand>, Option<Name>),
    /// Forgets the results of `Compute`, which were kept for the rules in case that they take the step.
    Forget,
}

#[repr(u8)]
enum Kind {
    /// Not prepared, since no run has come here.
    Later(Box<State>),
    Test {
        test: Test,
        yes: u32,
        no: u32,
    },
    Ask(Ask),
    /// Runs Rust code that is a part of the template of the next step. A plain value goes into a new
    /// register. For any other result, the rules must take the step.
    Compute {
        code: Pure,
        terms: Box<[Operand]>,
        next: u32,
        otherwise: u32,
    },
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
    shortcuts: Vec<Shortcut>,
    /// How often a run may still look for another, and the state that one may go on from.
    tries: u8,
    state: Box<State>,
    /// Set if its head may be a function with a plan.
    site: Option<Site>,
    /// The first op of the plan that this is in.
    own_start: u32,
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
    /// A bit for each register that the context does not need.
    dead: u64,
}

impl Op {
    fn is_prepared(&self) -> bool {
        !matches!(self.kind, Kind::Later(_))
    }
}

impl Steps {
    #[inline(always)]
    fn count(&self) -> u64 {
        u64::from(self.reductions) + u64::from(self.expansions)
    }
}

impl Plans {
    pub(super) fn is_full(&self) -> bool {
        self.ops.len() > MOST_OPS
    }

    fn stops_at(&self, name: Option<&str>) -> bool {
        self.stop.as_ref().is_some_and(|stop| stop.is_named(name))
    }

    fn later(&mut self, state: State) -> u32 {
        self.ops.push(Op { steps: None, point: u32::MAX, kind: Kind::Later(Box::new(state)) });
        self.ops.len() as u32 - 1
    }

    /// The first op for a term that is no value, whose registers it adds.
    /// Unless `at_once`, the first term from a place has none.
    fn find(&mut self, term: &Term, at_once: bool, stepper: &mut Stepper) -> Option<u32> {
        let node = term.node().filter(|node| node.len <= MOST_ITEMS)?;
        let (function, registers) = (&node.items[0], &mut stepper.effects.ahead.registers);
        if function.outline().is_none() || !node.is(ALL_VALUES) {
            let shape = self.shapes.find((node, Use::Term), at_once, registers)?;
            return Some(self.start(shape, None));
        }
        let site = Site::of(node).filter(|_| !term.children().skip(1).any(Term::is_hidden))?;
        if self.stop.as_ref().is_some_and(|stop| stop.is_at(term, false)) {
            return None;
        }
        term.children().for_each(|item| stepper.core.seal(item));
        let shape = self.shapes.learn(function, at_once)?;
        self.shapes.with_known(function, |_, parts| registers.extend_from_slice(parts));
        registers.extend(term.children().cloned());
        Some(self.start(shape, Some(site)))
    }

    /// The plan for a term of this shape, or for a call of a function of it.
    fn start(&mut self, shape: u32, site: Option<Site>) -> u32 {
        if let Some(start) = self.starts.get(&(shape, site)) {
            return *start;
        }
        let start = self.later(State::start(self.shapes.get(shape), site, self.ops.len() as u32));
        self.starts.insert((shape, site), start);
        start
    }
}

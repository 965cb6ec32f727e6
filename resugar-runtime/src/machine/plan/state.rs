//! What is known at one place in a plan, while the ops from there on are still to be made.

use super::shapes::{Place, Shape};
use super::{MOST_ITEMS, Site};
use crate::term::flag::{DOTTED, FRESH, OWN};
use crate::term::probe::{Check, Probe, Question};
use crate::term::{Frozen, Node, Term};
use std::rc::Rc;

#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) focus: Term,
    pub(super) context: Frozen,
    pub(super) registers: usize,
    pub(super) facts: Vec<(Question, bool)>,
    pub(super) join: Option<Rc<Join>>,
    /// The places and sizes of the redexes that have copied code on the way here.
    pub(super) unfolded: Vec<(Place, u32)>,
    /// Whether the way here has left the usual one without a join.
    pub(super) is_rare: bool,
    /// The registers with the results of Rust code in the template of the next step.
    pub(super) computed: Vec<usize>,
    /// Whether a shortcut has found that step, and whether it must be left to the rules.
    pub(super) is_found: bool,
    pub(super) is_for_rules: bool,
    /// The plan's first op.
    pub(super) start: u32,
    /// At the start of a call: the focus, with the function's shape at its head.
    pub(super) call: Option<Term>,
}

/// Where the branches in a hole meet again.
pub(super) struct Join {
    /// That of the hole.
    pub(super) depth: usize,
    pub(super) registers: usize,
    pub(super) next: u32,
}

impl Site {
    /// Of a group that may be the call of a function, once its items are values.
    pub(super) fn of(node: &Node) -> Option<Site> {
        let site = Site { len: node.len, flags: node.flags & OWN & !FRESH, mark: node.mark };
        (node.len <= MOST_ITEMS && !node.is(DOTTED)).then_some(site)
    }
}

impl State {
    /// A function has its parts in the first registers, then itself, then its arguments.
    pub(super) fn start(shape: &Shape, site: Option<Site>, start: u32) -> State {
        let Some(Site { len, flags, mark }) = site else {
            let (focus, registers) = (shape.term.clone(), shape.slots);
            return State { focus, registers, start, ..State::default() };
        };
        let registers = shape.slots + len as usize;
        let slots = || (shape.slots..registers).map(|register| Term::of_slot(register, None));
        let group = |items| Term::of(Node::chain(items, None, flags)).marked(mark);
        let call = group([shape.term.clone()].into_iter().chain(slots().skip(1)).collect());
        State {
            focus: group(slots().collect()),
            registers,
            start,
            call: Some(call),
            ..State::default()
        }
    }

    pub(super) fn probe(&self) -> Probe {
        Probe::new(self.facts.clone(), self.registers, self.computed.clone())
    }

    /// Leaves the step of the focus behind.
    pub(super) fn go_on(&mut self, focus: Term) {
        (self.focus, self.is_found, self.is_for_rules) = (focus, false, false);
        self.computed.clear();
        // A guard may answer otherwise the next time.
        self.facts.retain(|(question, _)| !matches!(question.check, Check::Code(_)));
    }

    /// The same once a shortcut has found out this much about the focus.
    pub(super) fn knowing(&self, focus: Term, mut facts: Vec<(Question, bool)>) -> State {
        facts.extend_from_slice(&self.facts);
        State { focus, facts, is_found: true, ..self.clone() }
    }
}

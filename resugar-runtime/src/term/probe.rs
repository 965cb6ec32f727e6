//! Notes what the rules want to know about a slot, while they take a step for a plan.
//!
//! Every test of a pattern fails on a slot and then comes here. If the plan has made that test
//! on its way, this knows the answer. If not, the step is in doubt, and its result is thrown away.

use super::flag::MUTED;
use super::{Name, Term};
use smallvec::SmallVec;
use std::cell::{Cell, RefCell};
use std::mem;

#[derive(Clone, Copy)]
pub(crate) enum Check {
    Is(bool),
    Equals(i64),
    Integer,
    Number,
    /// The rules cannot go on with a slot that passes this or the next, since they need its parts.
    Word,
    Group,
    Code(fn(&[&Term]) -> bool),
}

#[derive(Clone)]
pub(crate) struct Question {
    pub(crate) check: Check,
    pub(crate) terms: SmallVec<[Term; 2]>,
}

impl Question {
    fn is(&self, other: &Question) -> bool {
        let is_same = |(a, b): (&Term, &Term)| match (a.slot(), b.slot()) {
            (Some(a), Some(b)) => a.register == b.register,
            (None, None) => a.is_identical(b) || !a.is_fresh() && !b.is_fresh() && a == b,
            _ => false,
        };
        let is_same_check = match (self.check, other.check) {
            (Check::Is(a), Check::Is(b)) => a == b,
            (Check::Equals(a), Check::Equals(b)) => a == b,
            (Check::Code(a), Check::Code(b)) => std::ptr::fn_addr_eq(a, b),
            (a, b) => mem::discriminant(&a) == mem::discriminant(&b),
        };
        is_same_check
            && self.terms.len() == other.terms.len()
            && self.terms.iter().zip(&other.terms).all(is_same)
    }
}

pub(crate) enum Doubt {
    /// The answer to this may settle it.
    Question(Question),
    /// Only a run can take the step.
    Opaque,
}

/// A value that a substitution shares, for the next register. With a name, it goes into a new cell,
/// which a definition leaves empty.
pub(crate) struct Shared {
    pub(crate) value: Option<Term>,
    pub(crate) cell: Option<Name>,
}

#[derive(Default)]
pub(crate) struct Probe {
    facts: Vec<(Question, bool)>,
    /// The first that the step at hand has met.
    pub(crate) doubt: Option<Doubt>,
    /// How many registers there were before `shared`.
    registers: usize,
    pub(crate) shared: Vec<Shared>,
    /// The registers with the results of the Rust code in the step's template, and how many are used.
    computed: Vec<usize>,
    pub(crate) used: usize,
    /// While a group is tested for being a value: whether that has looked at a slot.
    is_unsure: Option<bool>,
}

thread_local! {
    static IS_ON: Cell<bool> = const { Cell::new(false) };
    static PROBE: RefCell<Probe> = RefCell::default();
}

#[inline(always)]
pub(crate) fn is_on() -> bool {
    IS_ON.get()
}

pub(crate) fn with<T>(work: impl FnOnce(&mut Probe) -> T) -> T {
    PROBE.with_borrow_mut(work)
}

/// Runs `work` under `probe`, or under none.
pub(crate) fn under<T>(probe: Option<Probe>, work: impl FnOnce() -> T) -> T {
    struct Restore(bool, Probe);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_ON.set(self.0);
            PROBE.set(mem::take(&mut self.1));
        }
    }
    let _restore =
        Restore(IS_ON.replace(probe.is_some()), PROBE.replace(probe.unwrap_or_default()));
    work()
}

/// Whether the step at hand is in no doubt so far.
pub(crate) fn is_sure() -> bool {
    with(|probe| probe.doubt.is_none())
}

/// Whether a plan is being made, which then leaves the step at hand to the run.
#[inline(always)]
pub(crate) fn gives_up() -> bool {
    #[cold]
    fn note() -> bool {
        with(|probe| probe.note(Doubt::Opaque));
        true
    }
    is_on() && note()
}

impl Probe {
    pub(crate) fn new(
        facts: Vec<(Question, bool)>,
        registers: usize,
        computed: Vec<usize>,
    ) -> Probe {
        Probe { facts, registers, computed, ..Probe::default() }
    }

    /// The slot for the next Rust code in the template, if the plan has run that.
    pub(crate) fn next_computed(&mut self) -> Option<Term> {
        self.used += 1;
        Some(Term::of_slot(*self.computed.get(self.used - 1)?, None))
    }

    fn note(&mut self, doubt: Doubt) {
        match &mut self.is_unsure {
            Some(is_unsure) => *is_unsure = true,
            None => _ = self.doubt.get_or_insert(doubt),
        }
    }
}

/// What is known of the check. False if nothing is.
#[cold]
pub(crate) fn ask(check: Check, terms: &[&Term]) -> bool {
    if !is_on() {
        return false;
    }
    let question = Question { check, terms: terms.iter().copied().cloned().collect() };
    let facts = with(|probe| mem::take(&mut probe.facts));
    let answer = under(None, || facts.iter().find(|fact| fact.0.is(&question)).map(|fact| fact.1));
    with(|probe| {
        probe.facts = facts;
        match answer {
            Some(true) if matches!(check, Check::Word | Check::Group) => probe.note(Doubt::Opaque),
            Some(answer) => return answer,
            None => probe.note(Doubt::Question(question)),
        }
        false
    })
}

/// A guard in Rust. That of a value is a function of its terms, but a rule's may read anything.
#[cold]
pub(crate) fn guard(terms: &[&Term], holds: fn(&[&Term]) -> bool) -> bool {
    if with(|probe| probe.is_unsure.is_some()) && !terms.iter().any(|term| term.is_fresh()) {
        return under(None, || holds(terms));
    }
    ask(Check::Code(holds), terms)
}

/// Whether the group is a value. `None` if that depends on what stands in its slots.
#[cold]
pub(crate) fn is_value(group: &Term, test: fn(&Term) -> bool) -> Option<bool> {
    let outer = with(|probe| probe.is_unsure.replace(false));
    let is_value = test(group);
    let is_unsure = with(|probe| mem::replace(&mut probe.is_unsure, outer)) == Some(true);
    // A value is muted no more, so the doubt would decide which steps are shown.
    if is_unsure && group.is(MUTED) {
        gives_up();
    }
    (!is_unsure).then_some(is_value)
}

/// The slot for a value once it is shared.
pub(crate) fn share(value: Option<Term>, cell: Option<Name>) -> Term {
    with(|probe| {
        let slot = Term::of_slot(probe.registers + probe.shared.len(), cell.clone());
        probe.shared.push(Shared { value, cell });
        slot
    })
}

impl Term {
    /// Whether this is a slot for a value, of which a pattern knows nothing.
    #[inline(always)]
    pub(crate) fn is_unknown(&self) -> bool {
        self.slot().is_some_and(|slot| slot.cell.is_none())
    }
}

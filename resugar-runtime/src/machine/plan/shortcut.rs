//! The way from a redex of values straight to the Rust code of its rule, or to a plan for its step.

use super::answer::{Answer, answer};
use super::operand::{Kinds, Operand, Test};
use super::{Kind, Plans};
use crate::Fault;
use crate::rules::{Code, Computation, Effects, Named, Pure, Stepper};
use crate::term::flag::{OWN, TESTED};
use crate::term::probe::{self, Check, Doubt, Probe, Question};
use crate::term::{Buffer, Core, Items, Node, Repr, Term};
use resugar_analysis::model::sorted::SortedMap;
use smallvec::SmallVec;

const MOST_TESTS: usize = 12;

pub(super) struct Shortcut {
    /// What two registers must hold, and the other tests that the rules make on their way, each with its answer.
    kinds: Option<[(usize, Kinds); 2]>,
    tests: Box<[(Test, bool)]>,
    pub(super) end: End,
}

#[repr(u8)]
pub(super) enum End {
    Code(&'static Named, Way),
    /// The op that takes the step.
    Op(u32),
}

/// The usual ways to pass terms to the code, which need no loop.
#[repr(u8)]
pub(super) enum Way {
    Pure1(Pure, Operand),
    Pure2(Pure, Operand, Operand),
    One(Any, Operand),
    Many { code: Code, terms: Box<[Operand]>, items: Box<[Operand]> },
}

type Facts = Vec<(Question, bool)>;
type Any = fn(&[&Term], Items<'_>, &mut Effects) -> Result<Term, Fault>;

impl Plans {
    /// Gives an `Ask` the way that the rules take with what the registers hold now, if that can be one.
    #[cold]
    pub(super) fn add_shortcut(&mut self, index: u32, stepper: &mut Stepper) {
        let (next, core) = (self.ops.len() as u32, stepper.core);
        let Kind::Ask(ask) = &mut self.ops[index as usize].kind else { return };
        ask.tries -= 1;
        let Some((plain, facts, answer)) = Shortcut::find(&ask.redex, stepper) else { return };
        match answer {
            Answer::Computes(computation) if let Some(rule) = computation.rule => {
                let end = End::Code(rule, Way::of(*computation, core));
                ask.shortcuts.push(Shortcut::of(&facts, end, core));
            }
            // A plan would ask again about a call of an unknown head.
            Answer::Computes(_) | Answer::Step(_)
                if ask.site.is_none() || plain.head().is_some() =>
            {
                ask.shortcuts.push(Shortcut::of(&facts, End::Op(next), core));
                let state = ask.state.knowing(plain.marked(ask.redex.mark()), facts);
                self.later(state);
            }
            _ => {}
        }
    }
}

impl Shortcut {
    /// The redex with its primitive in place, the tests that the rules make on it, and their answer then.
    fn find(redex: &Term, stepper: &mut Stepper) -> Option<(Term, Facts, Answer)> {
        let (core, ahead) = (stepper.core, &stepper.effects.ahead);
        let (registers, mut facts) = (ahead.registers[ahead.base..].to_vec(), Vec::new());
        let mut items: Buffer = redex.children().cloned().collect();
        // A variable may hold a primitive.
        if let Some(head) = items.first_mut().filter(|head| head.is_unknown())
            && let word @ Term(Repr::Word(_)) = head.fill(&registers, core)
        {
            let terms = [std::mem::replace(head, word.clone()), word].into();
            facts.push((
                Question { check: Check::Code(|it| it[0].is_identical(it[1])), terms },
                true,
            ));
        }
        // Whether it is a value is one more question here.
        let flags = redex.node().map(|node| node.flags & OWN & !TESTED);
        let plain =
            flags.map_or_else(|| redex.clone(), |it| Term::of(Node::chain(items, None, it)));
        while facts.len() < MOST_TESTS {
            let answer =
                probe::under(Some(Probe::new(facts.clone(), registers.len(), Vec::new())), || {
                    let is_value = redex.is(TESTED) && (core.is_value)(&plain);
                    match probe::with(|probe| probe.doubt.take()) {
                        Some(Doubt::Question(question)) => Answer::Depends(question),
                        None if !is_value => answer(&plain, stepper),
                        _ => Answer::Unknown,
                    }
                });
            match answer {
                Answer::Depends(question) => {
                    let passes = Test::of(&question, core).passes(&registers, core);
                    facts.push((question, passes));
                }
                answer => return Some((plain, facts, answer)),
            }
        }
        None
    }

    fn of(facts: &[(Question, bool)], end: End, core: &'static Core) -> Shortcut {
        let (mut kinds, mut tests) = (SortedMap::new(), Vec::new());
        for (question, answer) in facts {
            match Test::of(question, core) {
                Test::Kinds(register, some) if kinds.len() < 2 || kinds.contains_key(&register) => {
                    kinds.entry(register).or_insert(Kinds::ALL).narrow(some, *answer);
                }
                test => tests.push((test, *answer)),
            }
        }
        let kinds = kinds.iter().next().zip(kinds.iter().last());
        let kinds = kinds.map(|(a, b)| [(*a.0, *a.1), (*b.0, *b.1)]);
        Shortcut { kinds, tests: tests.into(), end }
    }

    #[inline(always)]
    pub(super) fn applies(&self, registers: &[Term], core: &Core) -> bool {
        if let Some([a, b]) = &self.kinds
            && !(a.1.hold(&registers[a.0]) && b.1.hold(&registers[b.0]))
        {
            return false;
        }
        for (test, answer) in &self.tests {
            if test.passes(registers, core) != *answer {
                return false;
            }
        }
        true
    }
}

impl Way {
    fn of(Computation { code, terms, items, .. }: Computation, core: &'static Core) -> Way {
        let of = |term| Operand::of(term, core);
        match (code, &terms[..], &items[..]) {
            (Code::Pure(code), [a], _) => Way::Pure1(code, of(a)),
            (Code::Pure(code), [a, b], _) => Way::Pure2(code, of(a), of(b)),
            (Code::Any(code), [a], []) => Way::One(code, of(a)),
            _ => Way::Many {
                code,
                terms: Operand::all(&terms, core),
                items: Operand::all(&items, core),
            },
        }
    }

    /// The result of code that has no effects, if it needs no more than a look at its terms.
    #[inline(always)]
    pub(super) fn glance(&self, registers: &[Term]) -> Option<Result<Term, Fault>> {
        match self {
            Way::Pure2(code, a, b) => Some(code(&[a.peek(registers)?, b.peek(registers)?])),
            Way::Pure1(code, a) => Some(code(&[a.peek(registers)?])),
            _ => None,
        }
    }

    /// Runs the code on copies, since an effect may end the plans and drop their registers.
    #[inline(always)]
    pub(super) fn take(&self, effects: &mut Effects, core: &Core) -> Result<Term, Fault> {
        let registers = &effects.ahead.registers[effects.ahead.base..];
        match self {
            Way::One(code, Operand::Fixed(a)) => code(&[a], Items::EMPTY, effects),
            Way::One(code, a) => {
                let a = a.get(registers, core);
                let result = code(&[&a], Items::EMPTY, effects);
                a.discard();
                result
            }
            _ => self.take_with_more(effects, core),
        }
    }

    #[inline(never)]
    fn take_with_more(&self, effects: &mut Effects, core: &Core) -> Result<Term, Fault> {
        let registers = &effects.ahead.registers[effects.ahead.base..];
        let get = |operand: &Operand| operand.get(registers, core);
        /// Runs the code on so many terms.
        macro_rules! on {
            ($code:ident: $($term:ident)*) => {{
                $(let $term = $term.get(registers, core);)*
                let result = $code(&[$(&$term),*], Items::EMPTY, effects);
                $($term.discard();)*
                result
            }};
        }
        match self {
            Way::Pure1(code, a) => code(&[&get(a)]),
            Way::Pure2(code, a, b) => code(&[&get(a), &get(b)]),
            Way::One(code, a) => on!(code: a),
            Way::Many { code, terms, items } => match (code, &**terms, &**items) {
                (Code::Any(code), [a, b], []) => on!(code: a b),
                (Code::Any(code), [a, b, c], []) => on!(code: a b c),
                (Code::Any(code), [a, b, c, d], []) => on!(code: a b c d),
                _ => {
                    let all: Buffer = terms.iter().chain(items).map(get).collect();
                    let (terms, here) = all.split_at(terms.len());
                    let terms: SmallVec<[&Term; 4]> = terms.iter().collect();
                    match code {
                        Code::Pure(code) => code(&terms),
                        Code::Any(code) => {
                            code(&terms, Items { here, next: None, left: here.len() }, effects)
                        }
                    }
                }
            },
        }
    }
}

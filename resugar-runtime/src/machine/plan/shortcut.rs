//! The way from a redex of values straight to the Rust code of its rule.

use super::answer::{Answer, answer};
use super::{Operand, Test};
use crate::rules::{Code, Computation, Named, Stepper};
use crate::term::flag::{OWN, TESTED};
use crate::term::probe::{self, Check, Doubt, Probe, Question};
use crate::term::{Buffer, Items, Node, Repr, Term};

const MOST_TESTS: usize = 12;

pub(super) struct Shortcut {
    /// Those that the rules make on their way, each with its answer.
    tests: Box<[(Test, bool)]>,
    pub(super) rule: &'static Named,
    code: Code,
    terms: Box<[Operand]>,
    items: Box<[Operand]>,
}

impl Shortcut {
    /// The way that the rules take with what the registers hold now.
    #[cold]
    pub(super) fn find(redex: &Term, stepper: &mut Stepper) -> Option<Shortcut> {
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
            let answer = probe::under(Some(Probe::new(facts.clone(), registers.len())), || {
                let is_value = redex.is(TESTED) && (core.is_value)(&plain);
                match probe::with(|probe| probe.doubt.take()) {
                    Some(Doubt::Question(question)) => Answer::Depends(question),
                    None if !is_value => answer(&plain, stepper),
                    _ => Answer::Unknown,
                }
            });
            match answer {
                Answer::Depends(question) => {
                    let passes = Test::of(&question).passes(&registers, core);
                    facts.push((question, passes));
                }
                Answer::Computes(computation) => return Some(Shortcut::of(&facts, *computation)),
                _ => break,
            }
        }
        None
    }

    fn of(
        facts: &[(Question, bool)],
        Computation { rule, code, terms, items }: Computation,
    ) -> Shortcut {
        let tests = facts.iter().map(|(question, answer)| (Test::of(question), *answer)).collect();
        let [terms, items] = [terms, items].map(|terms| terms.iter().map(Operand::of).collect());
        Shortcut { tests, rule, code, terms, items }
    }

    #[inline(always)]
    pub(super) fn applies(&self, registers: &[Term], core: &crate::term::Core) -> bool {
        for (test, answer) in &self.tests {
            if test.passes(registers, core) != *answer {
                return false;
            }
        }
        true
    }

    /// `None` means that a fault was recorded.
    #[inline(always)]
    pub(super) fn take(&self, stepper: &mut Stepper) -> Option<Term> {
        let (core, ahead) = (stepper.core, &stepper.effects.ahead);
        let registers = &ahead.registers[ahead.base..];
        match (&*self.terms, &*self.items) {
            ([a], []) => {
                let a = a.get(registers, core);
                let result = (self.code)(&[&a], Items::EMPTY, stepper);
                a.discard();
                result
            }
            ([a, b], []) => {
                let (a, b) = (a.get(registers, core), b.get(registers, core));
                let result = (self.code)(&[&a, &b], Items::EMPTY, stepper);
                a.discard();
                b.discard();
                result
            }
            _ => self.take_with_many(stepper),
        }
    }

    #[inline(never)]
    fn take_with_many(&self, stepper: &mut Stepper) -> Option<Term> {
        let (core, ahead, mut all) = (stepper.core, &stepper.effects.ahead, Buffer::new());
        for operand in self.terms.iter().chain(&self.items) {
            all.push(operand.get(&ahead.registers[ahead.base..], core));
        }
        let (terms, here) = all.split_at(self.terms.len());
        let items = Items { here, next: None, left: here.len() };
        match terms {
            [only] => (self.code)(&[only], items, stepper),
            _ => (self.code)(&Vec::from_iter(terms), items, stepper),
        }
    }
}

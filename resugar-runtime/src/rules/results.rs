//! Runs a rule's Rust code: what that may return, and the check of the term that it has made.

use super::grammar::made_while_reading;
use super::{Code, Computation, Effects, Mode, Named, Next, Pure, Stepper};
use crate::halt::theirs;
use crate::scope::{self, Dictionary};
use crate::term::flag::{DOTTED, RAW};
use crate::term::{Core, Items, Node, Repr, Sort, Term, probe};
use crate::{Fault, Number, deep};
use std::rc::Rc;

/// Runs the Rust code of a template.
pub struct Run;

impl Run {
    #[inline(always)]
    pub fn rust<R: RuleResult>(self, code: impl FnOnce() -> R) -> Result<Term, Fault> {
        theirs(code).into_term()
    }

    #[inline(always)]
    pub fn effect<R: RuleResult>(
        self,
        effects: &mut Effects,
        code: impl FnOnce(&mut Effects) -> R,
    ) -> Result<Term, Fault> {
        theirs(|| code(effects)).into_term()
    }
}

impl Stepper {
    /// What a template must ask for before it runs Rust code. `None` leaves the step undone.
    #[inline]
    pub fn effects(&mut self) -> Option<&mut Effects> {
        if self.effects.is_barred {
            return self.fail(String::new());
        }
        (!probe::gives_up()).then_some(&mut self.effects)
    }

    /// The term that such code has made, once it is checked.
    #[inline]
    pub fn made(&mut self, result: Result<Term, Fault>) -> Option<Term> {
        self.checked(result).map_or_else(|fault| self.fail(fault), Some)
    }

    /// The same, with the fault.
    #[inline(always)]
    pub(crate) fn checked(&mut self, result: Result<Term, Fault>) -> Result<Term, Fault> {
        match result {
            Ok(term) if self.is_admitted(&term) => Ok(term),
            result => result.and_then(|term| self.admit(term)),
        }
    }

    /// The step of a rule whose whole template is Rust code on these terms and items.
    #[inline]
    pub fn compute(
        &mut self,
        rule: &'static Named,
        terms: &[&Term],
        items: Items<'_>,
        code: Code,
    ) -> Option<Next> {
        if probe::is_on() {
            self.note_computation(Some(rule), terms, items, code);
        }
        let effects = self.effects()?;
        let result = match code {
            Code::Pure(code) => code(terms),
            Code::Any(code) => code(terms, items, effects),
        };
        let result = self.made(result)?;
        self.reduce(rule, result)
    }

    /// The term for Rust code on these terms that is a part of a template.
    pub fn embedded(&mut self, terms: &[&Term], code: Pure) -> Option<Term> {
        if probe::is_on() {
            if let Some(slot) = probe::with(|probe| probe.next_computed()) {
                return Some(slot);
            }
            self.note_computation(None, terms, Items::EMPTY, Code::Pure(code));
        }
        self.effects()?;
        let result = self.computed.pop_front().unwrap_or_else(|| code(terms));
        self.made(result)
    }

    #[cold]
    fn note_computation(
        &mut self,
        rule: Option<&'static Named>,
        terms: &[&Term],
        items: Items<'_>,
        code: Code,
    ) {
        let (terms, items) = (terms.iter().copied().cloned().collect(), items.cloned().collect());
        if probe::is_sure() {
            self.computation = Some(Box::new(Computation { rule, code, terms, items }));
        }
    }

    /// The usual case of `admit`.
    #[inline(always)]
    fn is_admitted(&self, term: &Term) -> bool {
        let is_checked = match &term.0 {
            Repr::Int(_) | Repr::True | Repr::False => return true,
            Repr::Group(node) => !node.is(RAW),
            other => matches!(other, Repr::Boxed(_) | Repr::Float(_) | Repr::Void),
        };
        is_checked && !self.effects.declares && self.mode == Mode::Run
    }

    /// Checks a term that Rust code made, as if it had been read.
    pub(crate) fn admit(&mut self, mut term: Term) -> Result<Term, Fault> {
        match &term.0 {
            _ if self.effects.declares => self.open_body(term),
            _ if self.mode == Mode::Read => Ok(made_while_reading(&term, true)),
            Repr::Big(_) => {
                self.effects.reserve_bits(term.as_number().map_or(0, |number| number.bits()))?;
                self.effects.slow = true;
                Ok(term)
            }
            Repr::Group(node) if !node.is(RAW) => Ok(term),
            Repr::Group(_) if is_plain_call(&term) => {
                check_off(&mut term, self.core);
                Ok(term)
            }
            Repr::Group(_) | Repr::Name(_) => {
                let dictionary =
                    self.dictionary.get_or_insert_with(|| Dictionary::new(&self.layer));
                scope::admit(&term, dictionary).map_err(|error| {
                    Fault::new(format_args!("Rust code made {}: {error}", term.brief()))
                })
            }
            _ => Ok(term),
        }
    }
}

/// Calls of values on values, on checked code and on more such calls bind nothing and need no walk.
fn is_plain_call(term: &Term) -> bool {
    let Some(node) = term.node().filter(|node| node.is(RAW)) else {
        return term.is_value() || term.node().is_some();
    };
    let head = &node.items[0];
    head.is_value()
        && head.word().is_none_or(|word| word.sort == Sort::Primitive)
        && !node.is(DOTTED)
        && deep(|| term.children().all(is_plain_call))
}

/// Has such a call count as checked.
fn check_off(call: &mut Term, core: &Core) {
    let Repr::Group(first) = &mut call.0 else { return };
    // A node sums up those after it, so the last goes first.
    let unlink = |node: &mut Rc<Node>| Node::own(node).next.take_if(|next| next.is(RAW));
    let (mut later, mut next) = (Vec::new(), unlink(first));
    while let Some(mut node) = next {
        next = unlink(&mut node);
        later.push(node);
    }
    let check = |node: &mut Rc<Node>, next: Option<Rc<Node>>| {
        let node = Node::own(node);
        for item in node.items.iter_mut().filter(|item| item.is(RAW)) {
            deep(|| check_off(item, core));
        }
        (node.flags, node.label, node.next) = (0, None, next.or(node.next.take()));
        node.sum_up();
    };
    let next = later.into_iter().rfold(None, |next, mut node| {
        check(&mut node, next);
        Some(node)
    });
    check(first, next);
    *call = core.classify(std::mem::take(call));
}

#[diagnostic::on_unimplemented(
    message = "a rule's Rust code cannot return `{Self}`",
    label = "this does not convert into a term",
    note = "return `i64`, `f64`, `bool`, `String`, `Number`, `Term`, `()` or `Fault`, or a `Result` of those"
)]
pub trait RuleResult {
    fn into_term(self) -> Result<Term, Fault>;
}

macro_rules! convertible {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl RuleResult for $type {
            #[inline(always)]
            fn into_term(self) -> Result<Term, Fault> {
                Ok(self.into())
            }
        }
    )*};
}
convertible!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64);
convertible!(bool, char, (), String, &str, Number, Term, &Term);

#[diagnostic::do_not_recommend]
impl RuleResult for Fault {
    fn into_term(self) -> Result<Term, Fault> {
        Err(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: RuleResult, E: Into<Fault>> RuleResult for Result<T, E> {
    #[inline(always)]
    fn into_term(self) -> Result<Term, Fault> {
        self.map_err(Into::into)?.into_term()
    }
}

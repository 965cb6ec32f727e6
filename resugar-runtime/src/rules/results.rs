//! What a rule's Rust code may return, and the check of the term that it has made.

use super::grammar::made_while_reading;
use super::{Mode, Stepper};
use crate::scope::{self, Dictionary};
use crate::term::flag::RAW;
use crate::term::{Repr, Sort, Term};
use crate::{Fault, Number};

impl Stepper {
    /// The usual case of `admit`.
    #[inline(always)]
    pub(super) fn is_admitted(&self, term: &Term) -> bool {
        let is_checked = match &term.0 {
            Repr::Group(node) => !node.is(RAW),
            other => matches!(other, Repr::Boxed(_) | Repr::Float(_) | Repr::Void),
        };
        is_checked && !self.effects.declares && self.mode == Mode::Run
    }

    /// Checks a term that Rust code made, as if it had been read.
    pub(crate) fn admit(&mut self, term: Term) -> Result<Term, Fault> {
        match &term.0 {
            _ if self.effects.declares => self.open_body(term),
            _ if self.mode == Mode::Read => Ok(made_while_reading(&term, true)),
            Repr::Big(_) => {
                self.effects.reserve_bits(term.as_number().map_or(0, |number| number.bits()))?;
                self.effects.slow = true;
                Ok(term)
            }
            Repr::Group(node) if !node.is(RAW) => Ok(term),
            Repr::Group(_) if let Some(call) = self.plain_call(&term) => Ok(call),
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

    /// Calls of values on values, and on more such calls, bind nothing and need no walk.
    fn plain_call(&self, term: &Term) -> Option<Term> {
        if !term.is(RAW) {
            return term.is_value().then(|| term.clone());
        }
        term.children().next().filter(|head| {
            head.is_value() && head.word().is_none_or(|word| word.sort == Sort::Primitive)
        })?;
        let call = term.try_map(0, |item| self.plain_call(item).ok_or(())).ok()?;
        call.tail().is_none().then(|| self.core.classify(call))
    }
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

//! Expands a use while its program is read. Each expansion gets names of its own, which is all that hygiene takes.

use super::grammar::Shape;
use super::place::{Refusal, address};
use super::walk::{Walk, occurrence};
use crate::halt::Cause;
use crate::term::flag::{HIDES, INTRODUCED, UNCHECKED};
use crate::term::{Identifier, Name, Repr, Sort, Term};
use crate::{Limit, ReadError, meter};
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;
use std::rc::Rc;

/// The state of one expansion.
#[derive(Default)]
pub(super) struct Expansion {
    names: FxHashMap<Name, Rc<Identifier>>,
    /// The arguments that it holds already.
    used: FxHashSet<usize>,
}

impl Walk {
    /// What takes the place of a use that cannot stay. `None` after an error.
    pub(super) fn expand(&mut self, term: &Term, refusal: Refusal) -> Option<Term> {
        let is_chosen = match refusal {
            _ if self.is_dropped => return None,
            _ if !self.is_reading() && !matches!(refusal, Refusal::Misshapen(_)) => return None,
            Refusal::Limit(limit) => return self.stop(term, limit),
            // A program's macro is the judge of its own shapes.
            Refusal::Misshapen(_) if self.macro_at(term).is_some() => false,
            Refusal::Misshapen(part) => {
                self.misshapen(&part, term);
                return None;
            }
            Refusal::Expand(is_chosen) => is_chosen,
        };
        self.expansions += 1;
        if self.expansions > self.limits.steps {
            return self.stop(term, Limit::Steps(self.limits.steps));
        } else if self.around.len() > self.limits.depth {
            return self.stop(term, Limit::Depth(self.limits.depth));
        } else if meter::live() + self.uses.len() * 256 > self.ceiling {
            return self.stop(term, Limit::Memory(self.limits.memory));
        }
        let mut expansion = match (self.macro_at(term), self.layer.notation().body) {
            (Some(definition), _) => self.expand_macro(&definition, term)?,
            (_, Some(body))
                if term.head().is_some_and(|word| word.sort == Sort::Sequence)
                    && self.place(term).is_ok_and(|it| !it.is_sugar) =>
            {
                self.enclose(term, body)
            }
            _ => {
                let made = self.expand_sugar(term)?;
                self.tag_expansion(&made, is_chosen, &mut Expansion::default())
            }
        };
        expansion.inherit(term.mark());
        Some(expansion)
    }

    fn expand_sugar(&mut self, term: &Term) -> Option<Term> {
        let name = term.sugar_name();
        let (message, help) = match self.leniently(|| self.layer.expand(term, self.limits).transpose()) {
            Some(Ok(made)) => return Some(made),
            Some(Err(fault)) => match *fault.0 {
                Cause::Limit(limit) => return self.stop(term, limit),
                _ => (format!("{} is not a well-formed `{name}`: {}", term.brief(), fault.message().unwrap_or_default()), None),
            },
            None if self.is_eager(term) => {
                self.misshapen(term, term);
                return None;
            }
            None => (
                format!("this use of `{name}` must expand when it is read, but the sugar needs a value first"),
                Some("give each argument one role, and pass no definition and no name of a form or sugar".into()),
            ),
        };
        self.fail(term, message, help);
        None
    }

    fn is_eager(&self, term: &Term) -> bool {
        self.leniently(|| self.layer.roles(term))
            .is_some_and(|roles| matches!(roles.shape, Shape::Eager(_)))
    }

    /// A sequence as the only item of the language's body.
    fn enclose(&mut self, term: &Term, body: fn(Term) -> Term) -> Term {
        let (hole, mut expansion) = (Term::from(()), Expansion::default());
        let Ok(copy) = term.try_map(UNCHECKED, |item| Ok::<_, Infallible>(item.clone()));
        let Ok(enclosed) = body(hole).try_map(UNCHECKED, |item| {
            Ok::<_, Infallible>(if item.is_void() {
                copy.clone()
            } else {
                self.tag_expansion(item, false, &mut expansion)
            })
        });
        enclosed
    }

    /// Ends the reading: every later expansion fails at once.
    fn stop<T>(&mut self, term: &Term, limit: Limit) -> Option<T> {
        self.expansions = self.limits.steps.saturating_add(1);
        let limit = match term.sugar_name() {
            "" => limit,
            name => limit.while_expanding(name),
        };
        let around = self.around.iter().take(1000).chain([term]).cloned().collect();
        self.error.get_or_insert((ReadError::of_limit(limit), around));
        None
    }

    /// In a sugar that is marked `#[eager]`, a name that Rust code makes counts as written in the program.
    fn tag_expansion(&mut self, term: &Term, is_chosen: bool, expansion: &mut Expansion) -> Term {
        match (&term.0, term.name()) {
            _ if occurrence(term).is_some() || term.is(UNCHECKED) => self.argument(term, expansion),
            (Repr::Group(_), _) => {
                // Only the `#[hidden]` helpers of a sugar that chose to be eager hide a step.
                let is_helper = is_chosen && term.head().is_some_and(|it| it.sort == Sort::Sugar);
                let own = if is_helper && term.is(HIDES) { INTRODUCED | HIDES } else { 0 };
                let Ok(group) = term.try_map(own | UNCHECKED, |item| {
                    Ok::<_, Infallible>(self.tag_expansion(item, is_chosen, expansion))
                });
                group
            }
            (Repr::Free(_), Some(name)) if is_chosen => {
                let identifier = self.of_program(&name);
                self.occurrence(identifier)
            }
            (Repr::Word(word), Some(name)) if word.sort == Sort::Shared => {
                let identifier = self.of_templates(&name, word);
                self.occurrence(identifier)
            }
            (_, Some(name)) => {
                let known = self
                    .dictionary
                    .as_ref()
                    .and_then(|it| it.get(&name))
                    .filter(|it| it.sort != Sort::Shared);
                let identifier = expansion
                    .names
                    .entry(name.clone())
                    .or_insert_with(|| self.identifier(name, known, None, true))
                    .clone();
                // A later layer may have another word of this name.
                if let Some(word) =
                    term.word().filter(|word| known.is_none_or(|it| it.tag != word.tag))
                {
                    identifier.word.set(Some(word));
                }
                self.occurrence(identifier)
            }
            _ => term.clone(),
        }
    }

    /// An argument for an expansion. Each further copy has occurrences of its own, as it may mean something else.
    pub(super) fn argument(&mut self, term: &Term, expansion: &mut Expansion) -> Term {
        if address(term).is_none_or(|it| expansion.used.insert(it)) {
            term.clone()
        } else {
            self.copy(term)
        }
    }

    fn copy(&mut self, term: &Term) -> Term {
        if let Some(original) = occurrence(term) {
            return self.occurrence(original.identifier.clone());
        } else if !term.is(UNCHECKED) {
            return term.clone();
        }
        let Ok(copy) = term.try_map(UNCHECKED, |item| Ok::<_, Infallible>(self.copy(item)));
        copy
    }
}

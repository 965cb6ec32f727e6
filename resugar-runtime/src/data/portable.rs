//! A copy of a term that can go to another thread.

use super::{DataError, without_objects};
use crate::term::Boxed;
use crate::{Number, Term, deep};
use rustc_hash::FxHashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A copy of a [`Term`] that is `Send` and `Sync`. Cloning takes constant time.
///
/// It keeps what the term shows: an object becomes the term that stands for it, and a continuation, or a function
/// whose code is not shown, becomes an [opaque](Term::opaque) value.
///
/// ```
/// # use resugar::Term;
/// let sent = "(+ 1 2)".parse::<Term>()?.to_portable()?;
/// let worker = std::thread::spawn(move || sent.to_term().items().len());
/// assert_eq!(worker.join().unwrap(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Portable(Arc<[Part]>);

/// A group names its items by their indices, which are less than its own. The whole term comes last.
/// So shared groups stay shared, and no depth takes stack.
enum Part {
    Void,
    Bool(bool),
    Char(char),
    Int(i64),
    Float(f64),
    Exact(dashu_ratio::RBig),
    String(Box<str>),
    Name(Box<str>),
    Opaque(Box<str>),
    Group(Box<[usize]>, Option<usize>),
}

impl Term {
    /// A copy for another thread.
    ///
    /// # Errors
    /// If its objects stand for a term beyond the default [size limit](crate::Limits::size).
    pub fn to_portable(&self) -> Result<Portable, DataError> {
        let mut parts = Vec::new();
        add(&without_objects(self)?, &mut parts, &mut FxHashMap::default());
        Ok(Portable(parts.into()))
    }
}

/// Returns the term's index. `known` has those of the groups and strings so far, by their addresses.
fn add(term: &Term, parts: &mut Vec<Part>, known: &mut FxHashMap<usize, usize>) -> usize {
    let term = term.unlabelled();
    if let Some(&index) = term.address().and_then(|it| known.get(&it)) {
        return index;
    }
    let part = match term {
        _ if term.prints_items() || term.is_group() && term.node().is_none() => {
            let mut add = |item| deep(|| add(item, parts, known));
            Part::Group(term.items().map(&mut add).collect(), term.tail().map(add))
        }
        _ if term.is_void() => Part::Void,
        _ if let Some(b) = term.as_bool() => Part::Bool(b),
        _ if let Some(c) = term.as_char() => Part::Char(c),
        _ if let Some(n) = term.as_int() => Part::Int(n),
        _ if let Some(n) = term.as_number() => match n.ratio().filter(|_| n.is_exact()) {
            Some(ratio) => Part::Exact(ratio.into_owned()),
            None => Part::Float(n.to_f64()),
        },
        _ if let Some(text) = term.as_str() => Part::String(text.into()),
        _ if let Some(name) = term.as_symbol() => Part::Name(name.into()),
        _ => Part::Opaque(term.to_string().into()),
    };
    known.extend(term.address().map(|it| (it, parts.len())));
    parts.push(part);
    parts.len() - 1
}

impl Portable {
    /// The term, on this thread. [`Language::program`](crate::Language::program) makes it a program.
    pub fn to_term(&self) -> Term {
        let mut terms: Vec<Term> = Vec::with_capacity(self.0.len());
        for part in &*self.0 {
            terms.push(match part {
                Part::Void => ().into(),
                Part::Bool(b) => (*b).into(),
                Part::Char(c) => (*c).into(),
                Part::Int(n) => (*n).into(),
                Part::Float(x) => (*x).into(),
                Part::Exact(ratio) => Number::of_ratio(ratio.clone()).into(),
                Part::String(text) => (&**text).into(),
                Part::Name(name) => Term::symbol(name),
                Part::Opaque(text) => Boxed::Verbatim(text.clone()).into(),
                Part::Group(items, tail) => {
                    let term = |&index: &usize| terms[index].clone();
                    Term::dotted(
                        items.iter().map(term),
                        tail.as_ref().map(term).unwrap_or_default(),
                    )
                }
            });
        }
        terms.pop().unwrap_or_default()
    }
}

impl From<Portable> for Term {
    fn from(portable: Portable) -> Term {
        portable.to_term()
    }
}

impl PartialEq for Portable {
    fn eq(&self, other: &Portable) -> bool {
        self.to_term() == other.to_term()
    }
}

impl Eq for Portable {}

impl Hash for Portable {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.to_term().hash(hasher);
    }
}

impl fmt::Display for Portable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_term(), f)
    }
}

impl fmt::Debug for Portable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

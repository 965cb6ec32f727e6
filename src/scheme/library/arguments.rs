//! What the entries of the tables take and give.

use crate::scheme::errors;
use crate::scheme::value::{self, BOX, VECTOR};
use crate::{Fault, Number, Term};
use std::ops::{Deref, Range};

pub(super) type Arguments<'a> = &'a [&'a Term];

/// Why an entry has no result.
pub(in crate::scheme) enum Refusal {
    /// The arguments are not of its types, and the next entry may be tried.
    Misfit,
    /// An error that the program may handle.
    Error(String),
    /// One that ends the run.
    Fault(Fault),
}

impl From<String> for Refusal {
    fn from(message: String) -> Refusal {
        Refusal::Error(message)
    }
}

impl From<&str> for Refusal {
    fn from(message: &str) -> Refusal {
        Refusal::Error(message.to_owned())
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Refusal {
        Refusal::Fault(fault)
    }
}

pub(super) fn fits(condition: bool) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(Refusal::Misfit) }
}

/// A `lambda` in Scheme, to be called with the entry's arguments. A trace does not show its steps.
pub(super) struct Code(pub &'static str);

pub(super) enum Outcome {
    Term(Term),
    Code(Code),
}

macro_rules! outcomes {
    ($($type:ty => $convert:expr;)*) => {$(
        impl From<$type> for Outcome {
            fn from(result: $type) -> Outcome {
                Outcome::Term($convert(result))
            }
        }
    )*};
}

outcomes! {
    Term => Term::from;
    () => Term::from;
    bool => Term::from;
    char => Term::from;
    i64 => Term::from;
    f64 => Term::from;
    usize => Term::from;
    Number => Term::from;
    String => value::string;
    Vec<Term> => value::list;
}

impl From<Code> for Outcome {
    fn from(code: Code) -> Outcome {
        Outcome::Code(code)
    }
}

/// Nothing is `#f`.
impl<T: Into<Outcome>> From<Option<T>> for Outcome {
    fn from(result: Option<T>) -> Outcome {
        result.map_or(false.into(), Into::into)
    }
}

/// How a message speaks of an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Noun {
    one: &'static str,
    many: &'static str,
    count: Count,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Count {
    One,
    Optional,
    Any,
}

impl Noun {
    pub(super) const fn new(one: &'static str, many: &'static str) -> Noun {
        Noun { one, many, count: Count::One }
    }

    pub(super) fn describe(nouns: &[Noun]) -> String {
        let run = |run: &[Noun]| {
            let (noun, least) = (run[0], run.iter().filter(|it| it.count == Count::One).count());
            let word = |count: usize| ["no", "one", "two", "three", "four"][count.min(4)];
            match (least, run[run.len() - 1].count) {
                (0, Count::Any) => noun.many.to_owned(),
                (_, Count::Any) => format!("{} or more {}", word(least), noun.many),
                (0, _) if run.len() == 1 => format!("perhaps {}", noun.one),
                (0, _) => format!("up to {} {}", word(run.len()), noun.many),
                (_, Count::Optional) => {
                    format!("{} or {} {}", word(least), word(run.len()), noun.many)
                }
                (1, _) if nouns.len() == 1 && noun == Term::NOUN => "one value".to_owned(),
                (1, _) => noun.one.to_owned(),
                _ => format!("{} {}", word(least), noun.many),
            }
        };
        errors::in_words(nouns.chunk_by(|a, b| a.one == b.one).map(run).collect())
    }
}

pub(super) trait Argument: Sized {
    const NOUN: Noun;

    fn take(arguments: &mut Arguments<'_>) -> Result<Self, Refusal>;
}

impl<T: Argument> Argument for Option<T> {
    const NOUN: Noun = Noun { count: Count::Optional, ..T::NOUN };

    fn take(arguments: &mut Arguments<'_>) -> Result<Self, Refusal> {
        (!arguments.is_empty()).then(|| T::take(arguments)).transpose()
    }
}

impl<T: Argument> Argument for Vec<T> {
    const NOUN: Noun = Noun { count: Count::Any, ..T::NOUN };

    fn take(arguments: &mut Arguments<'_>) -> Result<Self, Refusal> {
        let mut all = Vec::with_capacity(arguments.len());
        while !arguments.is_empty() {
            all.push(T::take(arguments)?);
        }
        Ok(all)
    }
}

/// Gives each type its nouns, and the test that makes one from a value.
macro_rules! types {
    ($($type:ty, $one:literal, $many:literal, $test:expr;)*) => {$(
        impl Argument for $type {
            const NOUN: Noun = Noun::new($one, $many);

            fn take(arguments: &mut Arguments<'_>) -> Result<Self, Refusal> {
                let test: fn(&Term) -> Option<Self> = $test;
                arguments.split_off_first().copied().and_then(test).ok_or(Refusal::Misfit)
            }
        }
    )*};
}
pub(super) use types;

pub(super) struct Integer(pub Number);
pub(super) struct Text(Term);
pub(super) struct Symbol(Term);
/// With its length.
pub(super) struct List(pub Term, pub usize);
pub(super) struct Pair(pub Term);
pub(super) struct Procedure(pub Term);
pub(super) struct Vector(pub Term);
pub(super) struct Box(pub Term);

types! {
    Term, "a value", "values", |it| Some(it.clone());
    bool, "a boolean", "booleans", Term::as_bool;
    char, "a character", "characters", Term::as_char;
    i64, "a small integer", "small integers", Term::as_int;
    usize, "an index", "indices", |it| it.as_int()?.try_into().ok();
    Number, "a number", "numbers", Term::as_number;
    Integer, "an integer", "integers", |it| it.as_number().filter(Number::is_integer).map(Integer);
    Text, "a string", "strings", |it| value::text(it).map(Text);
    Symbol, "a symbol", "symbols", |it| value::symbol_name(it).map(|_| Symbol(it.clone()));
    List, "a list", "lists", |it| value::length(it).map(|length| List(it.clone(), length));
    Pair, "a pair", "pairs", |it| value::is_object_pair(it).then(|| Pair(it.clone()));
    Procedure, "a procedure", "procedures", |it| value::is_procedure(it).then(|| Procedure(it.clone()));
    Vector, "a vector", "vectors", |it| it.fields(&VECTOR).map(|_| Vector(it.clone()));
    Box, "a box", "boxes", |it| it.fields(&BOX).map(|_| Box(it.clone()));
}

/// One value as an argument of some type.
pub(super) fn cast<T: Argument>(value: &Term) -> Result<T, Refusal> {
    T::take(&mut &[value][..])
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        self.0.as_str().unwrap_or_default()
    }
}

impl Deref for Symbol {
    type Target = str;

    fn deref(&self) -> &str {
        value::symbol_name(&self.0).unwrap_or_default()
    }
}

impl List {
    pub(super) fn iter(&self) -> impl Iterator<Item = Term> + use<> {
        value::elements(&self.0)
    }

    pub(super) fn to_vec(&self) -> Vec<Term> {
        self.iter().collect()
    }

    /// The elements, which must all be of one type.
    pub(super) fn of<T: Argument>(&self, name: &str) -> Result<Vec<T>, Refusal> {
        let all: Result<_, _> = self.iter().map(|element| cast(&element)).collect();
        all.map_err(|_| {
            format!("`{name}` expects a list of {}, but was given {}", T::NOUN.many, self.0.brief())
                .into()
        })
    }
}

impl Procedure {
    pub(super) fn call(&self, arguments: impl IntoIterator<Item = Term>) -> Term {
        value::call(&self.0, arguments)
    }

    /// The term that runs a thunk: its body if it has no name, which spares a trace the line of the call.
    pub(super) fn run(&self) -> Term {
        let is_thunk =
            value::formals(&self.0).is_some_and(|it| it.is_group() && it.items().len() == 0);
        let body = self.0.at(&[2]).filter(|_| is_thunk && !self.0.is_named());
        body.cloned().unwrap_or_else(|| self.call([]))
    }
}

/// The indices from a start to an end, which default to the whole.
pub(super) fn span(
    name: &str,
    start: Option<usize>,
    end: Option<usize>,
    length: usize,
) -> Result<Range<usize>, Refusal> {
    let range = start.unwrap_or(0)..end.unwrap_or(length);
    if range.start <= range.end && range.end <= length {
        return Ok(range);
    }
    Err(format!("`{name}` expects a start and an end in order, from 0 to {length}").into())
}

pub(super) fn no_element(name: &str, index: usize, within: &Term) -> Refusal {
    format!("`{name}` finds no element {index} in {}", within.brief()).into()
}

//! Scheme's values as Rust code sees them.
//!
//! A symbol is `(quote name)` and the empty list is `(list)`. A list or a pair that no variable has held
//! yet is the term `(list v ...)` or `(cons v v)`, which nothing can share. After that it is an object.

use super::kernel::Kernel;
use crate::{Class, Effects, Fault, Language, Term};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::iter;

/// The `car`, the `cdr`, and the length of the list when the pair was made, or `#f` if it was none.
pub(super) static PAIR: Class = Class::pair("cons", "list");
/// A string that may be changed. A literal is a plain string.
pub(super) static STRING: Class = Class::text();
pub(super) static VECTOR: Class = Class::new(|fields, part| call_of("vector", fields, part));
pub(super) static BOX: Class = Class::new(|fields, part| call_of("box", fields, part));
pub(super) static VALUES: Class = Class::new(|fields, part| call_of("values", fields, part));
/// A procedure of the library with its first arguments: what it shows as, its name in the tables, and those.
pub(super) static NATIVE: Class = Class::new(|fields, part| part(&fields[0]));

/// The head that the reader gives to `#(…)`.
pub(super) const VECTOR_LITERAL: &str = "%vector";

thread_local! {
    static WORDS: RefCell<FxHashMap<&'static str, Term>> = RefCell::default();
    static NULL: Term = read("(list)");
    static QUOTE: Term = read("(quote a)").items().next().cloned().unwrap_or_default();
    /// Once a `cdr` has been assigned, the lengths that pairs note may be wrong.
    pub(super) static IS_RELINKED: Cell<bool> = const { Cell::new(false) };
}

fn read(constant: &str) -> Term {
    Kernel::parse(constant).expect("the kernel has this constant").terms().swap_remove(0)
}

/// The kernel's own primitive, whatever a later layer has made of its name.
pub(super) fn primitive(name: &'static str) -> Term {
    let known = WORDS.with_borrow(|words| words.get(name).cloned());
    known.unwrap_or_else(|| {
        let word = read(name);
        WORDS.with_borrow_mut(|words| words.insert(name, word.clone()));
        word
    })
}

/// How an object shows that a call of `name` on its fields would make.
pub(super) fn call_of(name: &str, fields: &[Term], part: &mut dyn FnMut(&Term) -> Term) -> Term {
    Term::group(iter::once(Term::symbol(name)).chain(fields.iter().map(part)))
}

/// The term that calls a procedure.
pub(super) fn call(procedure: &Term, arguments: impl IntoIterator<Item = Term>) -> Term {
    Term::group(iter::once(procedure.clone()).chain(arguments))
}

pub(super) fn native(label: Term, name: &str, first: impl IntoIterator<Item = Term>) -> Term {
    Term::object(&NATIVE, [label, name.into()].into_iter().chain(first))
}

/// A value that only serves to show as this term, among the arguments of a [`native`] procedure.
pub(super) fn picture(term: Term) -> Term {
    native(term, "%void", [])
}

/// The first argument, if the value is a term that starts with `head`. An object is none.
#[inline(always)]
fn part<'a>(value: &'a Term, head: &str) -> Option<&'a Term> {
    (value.head_symbol()? == head).then(|| value.at(&[1]))?
}

/// The name, if the value is a symbol.
#[inline(always)]
pub(super) fn symbol_name(value: &Term) -> Option<&str> {
    part(value, "quote")?.as_symbol()
}

pub(super) fn symbol(name: &str) -> Term {
    Term::value_of::<Kernel>([QUOTE.with(Term::clone), Term::symbol(name)])
        .expect("a quoted name is a value")
}

/// The parameters, if the value is a `lambda`.
pub(super) fn formals(value: &Term) -> Option<&Term> {
    part(value, "lambda").or_else(|| part(value, "λ"))
}

pub(super) fn is_procedure(value: &Term) -> bool {
    value.as_symbol().is_some()
        || value.is_continuation()
        || value.fields(&NATIVE).is_some()
        || matches!(value.head_symbol(), Some("lambda" | "λ"))
}

pub(super) fn is_true(value: &Term) -> bool {
    value.as_bool() != Some(false)
}

pub(super) fn null() -> Term {
    NULL.with(Term::clone)
}

#[inline]
pub(super) fn is_null(value: &Term) -> bool {
    value.head_symbol() == Some("list") && value.items().len() == 1
}

/// Whether the value is a pair that has its identity.
#[inline]
pub(super) fn is_object_pair(value: &Term) -> bool {
    value.fields(&PAIR).is_some()
}

#[inline]
pub(super) fn is_pair(value: &Term) -> bool {
    is_object_pair(value) || is_new_pair(value)
}

#[inline(always)]
pub(super) fn is_new_pair(value: &Term) -> bool {
    matches!(value.head_symbol(), Some("list" | "cons")) && value.items().len() > 1
}

/// Whether the value was a list when it was made. This never changes, so it can decide what is a value.
#[inline]
pub(super) fn was_list(value: &Term) -> bool {
    noted_length(value).is_some()
}

#[inline(always)]
fn noted_length(value: &Term) -> Option<usize> {
    match value.fields(&PAIR) {
        Some(fields) => fields[2].as_int().map(|length| length as usize),
        None => (value.head_symbol() == Some("list")).then(|| value.items().len() - 1),
    }
}

/// The length, unless the value is no list or runs in a circle.
pub(super) fn length(list: &Term) -> Option<usize> {
    if !IS_RELINKED.get() {
        return noted_length(list);
    }
    let (mut rest, mut length, mut landmark) = (list.clone(), 0usize, None);
    while let Some((_, next)) = halves(&rest) {
        if rest.address() == landmark {
            return None;
        }
        length += 1;
        landmark = if length.is_power_of_two() { rest.address() } else { landmark };
        rest = next;
    }
    is_null(&rest).then_some(length)
}

/// Both halves of a pair that is an object.
#[inline]
pub(super) fn halves(pair: &Term) -> Option<(Term, Term)> {
    let fields = pair.fields(&PAIR)?;
    Some((fields[0].clone(), fields[1].clone()))
}

/// A field of an object that is known to have it.
#[inline]
pub(super) fn field(object: &Term, class: &'static Class, index: usize) -> Term {
    object.fields(class).and_then(|fields| fields.get(index).cloned()).unwrap_or_else(|| ().into())
}

#[inline]
pub(super) fn car(pair: &Term) -> Term {
    field(pair, &PAIR, 0)
}

#[inline]
pub(super) fn cdr(pair: &Term) -> Term {
    field(pair, &PAIR, 1)
}

/// The list itself, its `cdr`, and so on, as long as they are pairs.
pub(super) fn tails(list: &Term) -> impl Iterator<Item = Term> + use<> {
    iter::successors(Some(list.clone()), |pair| Some(cdr(pair))).take_while(is_object_pair)
}

pub(super) fn elements(list: &Term) -> impl Iterator<Item = Term> + use<> {
    let mut rest = list.clone();
    iter::from_fn(move || {
        let element;
        (element, rest) = halves(&rest)?;
        Some(element)
    })
}

/// The first pair of the list whose element is wanted.
#[inline(always)]
pub(super) fn find_tail(list: &Term, is_wanted: impl Fn(&Term) -> bool) -> Option<Term> {
    let mut pair = list.clone();
    loop {
        let rest = pair.fields(&PAIR).map(|it| (!is_wanted(&it[0])).then(|| it[1].clone()))?;
        let Some(rest) = rest else { return Some(pair) };
        pair = rest;
    }
}

#[inline(never)]
pub(super) fn cons(car: Term, cdr: Term) -> Term {
    let length = noted_length(&cdr).map_or(false.into(), |length| Term::from(length as i64 + 1));
    Term::object(&PAIR, [car, cdr, length])
}

/// The value as a variable would hold it.
#[inline(always)]
fn shared(effects: &mut Effects, value: &Term) -> Result<Term, Fault> {
    if is_new_pair(value) { effects.share(value) } else { Ok(value.clone()) }
}

#[inline]
pub(super) fn shared_cons(effects: &mut Effects, car: &Term, cdr: &Term) -> Result<Term, Fault> {
    Ok(cons(shared(effects, car)?, shared(effects, cdr)?))
}

/// The elements in front of `tail`.
pub(super) fn dotted(elements: Vec<Term>, tail: Term) -> Term {
    elements.into_iter().rev().fold(tail, |rest, element| cons(element, rest))
}

pub(super) fn list(elements: impl IntoIterator<Item = Term>) -> Term {
    dotted(elements.into_iter().collect(), null())
}

pub(super) fn string(text: String) -> Term {
    Term::object(&STRING, [text.into()])
}

/// The plain string that a string holds now.
pub(super) fn text(value: &Term) -> Option<Term> {
    match value.fields(&STRING) {
        Some(fields) => Some(fields[0].clone()),
        None => value.as_str().map(|_| value.clone()),
    }
}

pub(super) fn values(mut values: Vec<Term>) -> Term {
    if values.len() == 1 { values.swap_remove(0) } else { Term::object(&VALUES, values) }
}

/// The object for a pair that has none yet.
#[inline]
pub(super) fn allocate(value: &Term) -> Option<Term> {
    #[inline(never)]
    fn objects(value: &Term) -> Term {
        let part = |it: &Term| if is_new_pair(it) { deep(|| objects(it)) } else { it.clone() };
        let mut parts = value.items().skip(1);
        match (value.head_symbol(), parts.len()) {
            (Some("cons"), 2) | (_, 1) => {
                let first = parts.next().map_or_else(null, part);
                cons(first, parts.next().map_or_else(null, part))
            }
            _ => list(parts.map(part)),
        }
    }
    is_new_pair(value).then(|| objects(value))
}

/// The value that quoted data stands for.
pub(super) fn of_datum(datum: &Term) -> Term {
    if let Some(name) = datum.as_symbol() {
        return symbol(name);
    }
    if !datum.is_group() || is_object_pair(datum) {
        return datum.clone();
    }
    // `(1 . #(2))` is read as `(1 %vector 2)`.
    let mut items = datum.items();
    let mut convert = |item| deep(|| of_datum(item));
    let is_element = |item: &&Term| item.as_symbol() != Some(VECTOR_LITERAL);
    let front: Vec<Term> = items.by_ref().take_while(is_element).map(&mut convert).collect();
    let tail = match datum.tail() {
        _ if front.len() < datum.items().len() => Term::object(&VECTOR, items.map(convert)),
        Some(tail) => convert(tail),
        None => null(),
    };
    dotted(front, tail)
}

/// Runs one level of a recursion over data, on a new stack segment if this one is nearly full.
pub(super) fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 2 << 20, level)
}

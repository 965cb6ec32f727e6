//! The tests and destructuring that patterns compile into.
//!
//! A debug build calls them: a copy in each rule would add seconds to a first build.

use crate::Number;
use crate::term::flag::{ALL_VALUES, DEFINITIONS, DOTTED, HIDES, INTRODUCED, MUTED, OPAQUE, RAW};
use crate::term::probe::{self, Check};
use crate::term::{Boxed, Buffer, Items, Node, Repr, Sort, Term};
use resugar_analysis::model::language::BARE;
use std::iter::Enumerate;

const NIL: &Term = &Term(Repr::Nil);

/// What rules are looked up by: the tag of a group's head, or of a bare word.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn key(term: &Term) -> Option<u32> {
    match term.outline() {
        Some(node) => Some(node.items[0].word()?.tag),
        None => Some(term.word()?.tag | BARE),
    }
}

/// In data, a word is a plain name.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_word(term: &Term, tag: u32, text: &str) -> bool {
    match &term.0 {
        Repr::Word(word) => word.tag == tag,
        Repr::Name(name) => name.text == text,
        Repr::Boxed(boxed) if let Boxed::Occurrence(it) = &**boxed => it.is_word(tag, text),
        Repr::Boxed(_) => term.is_unknown() && probe::ask(Check::Word, &[term]),
        _ => false,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_value(term: &Term) -> bool {
    term.is_value()
}

/// Whether a context applies to this term: it is no value, and no keyword either.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_pending(term: &Term) -> bool {
    !term.is_value() && !matches!(term.0, Repr::Word(word) if word.sort == Sort::Keyword)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_var(term: &Term) -> bool {
    match &term.0 {
        Repr::Var(_) | Repr::Name(_) | Repr::Free(_) => true,
        Repr::Boxed(boxed) if let Boxed::Occurrence(it) = &**boxed => it.identifier.is_var(),
        Repr::Boxed(_) if term.is_unknown() => asks(&[term], |it| is_var(it[0])),
        Repr::Boxed(_) => term.as_symbol().is_some(),
        _ => false,
    }
}

/// Whether a slot is known to pass a test.
#[cfg_attr(not(debug_assertions), inline(always))]
fn asks(terms: &[&Term], test: fn(&[&Term]) -> bool) -> bool {
    probe::ask(Check::Code(test), terms)
}

/// Tests that fail on a slot, and then ask what is known of it.
macro_rules! kinds {
    ($($name:ident: |$term:ident| $test:expr;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name($term: &Term) -> bool {
            $test || $term.is_unknown() && asks(&[$term], |it| $name(it[0]))
        }
    )*};
}

kinds! {
    is_boolean: |term| term.as_bool().is_some();
    is_string: |term| term.as_str().is_some();
    is_symbol: |term| term.as_symbol().is_some();
    is_void: |term| term.is_void();
    is_continuation: |term| term.is_continuation();
    is_atom: |term| term.node().is_none()
        && !term.is_unknown()
        && !term.boxed().is_some_and(Boxed::is_group);
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_bool(term: &Term, value: bool) -> bool {
    term.as_bool() == Some(value) || term.is_unknown() && probe::ask(Check::Is(value), &[term])
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_int(term: &Term, value: i64) -> bool {
    term.as_int() == Some(value) || term.is_unknown() && probe::ask(Check::Equals(value), &[term])
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_integer(term: &Term) -> bool {
    term.as_int().is_some() || term.is_unknown() && probe::ask(Check::Integer, &[term])
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_number(term: &Term) -> bool {
    matches!(term.0, Repr::Int(_) | Repr::Float(_) | Repr::Big(_))
        || term.is_unknown() && probe::ask(Check::Number, &[term])
}

pub fn is_str(term: &Term, text: &str) -> bool {
    term.as_str() == Some(text)
        || term.is_unknown() && asks(&[term, &text.into()], |it| it[0].as_str() == it[1].as_str())
}

/// A guard in Rust on these terms.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn guard(terms: &[&Term], holds: fn(&[&Term]) -> bool) -> bool {
    if probe::is_on() { probe::guard(terms, holds) } else { holds(terms) }
}

/// Must hold before a guard that looks into sequences, which a plan cannot call.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn may_guard() -> bool {
    !probe::gives_up()
}

#[inline]
pub fn is_primitive(term: &Term) -> bool {
    term.word().is_some_and(|word| word.sort == Sort::Primitive)
}

#[inline]
pub fn is_expression(term: &Term) -> bool {
    match term.head().map(|word| word.sort) {
        Some(Sort::Definition) => false,
        Some(Sort::Sequence) => crate::deep(|| term.items().all(is_expression)),
        _ => true,
    }
}

/// Whether a group with this head is an application.
pub fn is_operator(head: &Term) -> bool {
    head.word().is_none_or(|word| word.value || word.sort == Sort::Sugar)
}

pub fn is_literal(term: &Term, text: &str) -> bool {
    let is_slot = term.is_unknown() && probe::gives_up();
    !is_slot
        && term.as_number().is_some()
        && text.parse::<Number>().is_ok_and(|number| *term == number.into())
}

/// `flags` if an expansion made this group, so that a node which a reduction rebuilds keeps its origin.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn if_introduced(term: &Term, flags: u16) -> u16 {
    match term.outline() {
        Some(node) if node.is(MUTED) && flags & OPAQUE == 0 => flags | MUTED | HIDES,
        Some(node) if node.is(INTRODUCED) => flags,
        _ => 0,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take<'a, const N: usize>(items: &mut Items<'a>) -> [&'a Term; N] {
    match items.here.split_first_chunk::<N>() {
        Some((first, others)) => {
            (items.here, items.left) = (others, items.left - N);
            first.each_ref()
        }
        None => take_across_nodes(items),
    }
}

#[inline(never)]
fn take_across_nodes<'a, const N: usize>(items: &mut Items<'a>) -> [&'a Term; N] {
    std::array::from_fn(|_| items.next().unwrap_or(NIL))
}

/// Spares an object the making of a view that starts with another name.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn may_start_with(term: &Term, name: &str) -> bool {
    term.as_object().is_none_or(|object| object.may_start_with(name))
}

/// `(p1 … pN)`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn exactly<const N: usize>(term: &Term) -> Option<[&Term; N]> {
    match &term.0 {
        Repr::Group(node) if node.len as usize == N && !node.is(DOTTED) => {
            Some(match node.items.first_chunk::<N>() {
                Some(items) if usize::from(node.count) == N => items.each_ref(),
                _ => take_across_nodes(&mut Items::of(node)),
            })
        }
        Repr::Nil if N == 0 => Some([NIL; N]),
        Repr::Boxed(_) if N > 0 => exactly_in_view(term),
        _ => None,
    }
}

#[inline(never)]
fn exactly_in_view<const N: usize>(term: &Term) -> Option<[&Term; N]> {
    let mut items = Items::of(term.seen().node()?);
    (items.left == N).then(|| take(&mut items))
}

/// `(p1 … pN p ...)`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn split<const N: usize>(term: &Term) -> Option<([&Term; N], Items<'_>)> {
    let mut items = term.seen().children();
    (term.is_group() && !term.is(DOTTED) && items.left >= N).then(|| (take(&mut items), items))
}

/// `(p1 … pN p ... . tail)`, where the tail is `()` or an atom.
pub fn split_dotted<const N: usize>(term: &Term) -> Option<([&Term; N], Items<'_>, &Term)> {
    let mut items = term.items();
    let tail = if term.is_group() { term.tail().unwrap_or(NIL) } else { term };
    (items.left >= N).then(|| (take(&mut items), items, tail))
}

/// `(p1 … pN . tail)`.
pub fn split_tail<const N: usize>(term: &Term) -> Option<([&Term; N], Term)> {
    let mut items = term.seen().children();
    let first = (term.items().left >= N).then(|| take(&mut items))?;
    Some((first, rest_of(term, items)))
}

/// The last of a group's children, as what stands after a dot.
pub(crate) fn rest_of(term: &Term, items: Items<'_>) -> Term {
    let dotted = term.summary().0 & DOTTED;
    if items.left == 1 && dotted != 0 {
        return items.last().cloned().unwrap_or_default();
    }
    let here: Buffer = items.here.iter().cloned().collect();
    let mut rest = Node::chain(here, items.next.cloned(), dotted);
    // The rest of a group that is still to be checked is too, even if it holds only constants.
    if let Some(node) = rest.as_mut().filter(|node| term.is(RAW) && !node.is(RAW)) {
        Node::own(node).flags |= RAW;
    }
    Term::of(rest)
}

/// `p ... p1 … pN`.
pub fn split_last<const N: usize>(items: Items<'_>) -> Option<(Items<'_>, [&Term; N])> {
    let left = items.left.checked_sub(N)?;
    let mut last = items;
    last.by_ref().take(left).for_each(drop);
    Some((Items { left, ..items }, take(&mut last)))
}

/// `p1 … pN`, and the items after them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn split_first<const N: usize>(mut items: Items<'_>) -> Option<([&Term; N], Items<'_>)> {
    (items.left >= N).then(|| (take(&mut items), items))
}

/// The first items that are done, and the others.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn take_while<'a>(items: Items<'a>, done: impl Fn(&'a Term) -> bool) -> (Items<'a>, Items<'a>) {
    let (mut others, mut ahead) = (items, items);
    while ahead.next().is_some_and(&done) {
        others = ahead;
    }
    (Items { left: items.left - others.left, ..items }, others)
}

/// The same for `v ...`, in constant time if all are values.
#[inline(always)]
pub fn take_values(items: Items<'_>) -> (Items<'_>, Items<'_>) {
    if items.next.is_some_and(|next| next.is(ALL_VALUES)) && all_values(items) {
        return (items, Items::EMPTY);
    }
    take_while(items, Term::is_value)
}

/// The others, and the last items that are done.
pub fn take_last_while<'a>(
    items: Items<'a>,
    done: impl Fn(&'a Term) -> bool,
) -> (Items<'a>, Items<'a>) {
    let (mut last, mut ahead) = (items, items);
    while let Some(item) = ahead.next() {
        if !done(item) {
            last = ahead;
        }
    }
    (Items { left: items.left - last.left, ..items }, last)
}

/// `v ...`, in constant time if the items end their group.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn all_values(mut items: Items<'_>) -> bool {
    if items.reach_the_end() {
        let here = items.here.iter().fold(true, |all, item| all & item.is_value());
        here && items.next.is_none_or(|next| next.is(ALL_VALUES))
    } else {
        items.all(Term::is_value)
    }
}

/// `e:expr ...`, in constant time if no definition is anywhere in what follows.
#[inline]
pub fn all_expressions(mut items: Items<'_>) -> bool {
    if items.next.is_some_and(|next| !next.is(DEFINITIONS | RAW)) {
        items.left = items.left.min(items.here.len());
    }
    items.all(is_expression)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn all<'a>(mut items: Items<'a>, test: impl FnMut(&'a Term) -> bool) -> bool {
    items.all(test)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn len(items: Items<'_>) -> usize {
    items.left
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn numbered(items: Items<'_>) -> Enumerate<Items<'_>> {
    items.enumerate()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn next<'a>(items: &mut Enumerate<Items<'a>>) -> Option<(usize, &'a Term)> {
    items.next()
}

// How Rust code sees a metavariable. Its pattern has tested the kind.

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn as_int(term: &Term) -> i64 {
    term.as_int().unwrap_or_default()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn as_number(term: &Term) -> Number {
    term.as_number().unwrap_or_else(|| 0.into())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn as_bool(term: &Term) -> bool {
    term.as_bool().unwrap_or_default()
}

pub fn as_str(term: &Term) -> &str {
    term.as_str().unwrap_or_default()
}

pub fn as_symbol(term: &Term) -> &str {
    term.as_symbol().unwrap_or_default()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn no_items<'a>() -> Items<'a> {
    Items::EMPTY
}

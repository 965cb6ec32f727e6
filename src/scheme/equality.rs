//! When two values are the same, and a hash that agrees with that.

use super::library::{records, tables};
use super::value::{self, BOX, PAIR, VECTOR, is_new_pair, is_null, symbol_name};
use crate::{Number, Term};
use rustc_hash::{FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};

#[inline]
pub(super) fn eqv(a: &Term, b: &Term) -> bool {
    if let Some(n) = a.as_int() {
        return b.as_int() == Some(n);
    } else if let Some(name) = symbol_name(a) {
        return symbol_name(b) == Some(name);
    }
    match (a.address(), b.address()) {
        (None, None) => a.is_identical(b),
        _ if is_null(a) => is_null(b),
        // Two evaluations of `(list 1)` may give one term, but they are two lists.
        (x, y) if x == y => !is_new_pair(a),
        _ => a.as_char().is_some() && a.as_char() == b.as_char(),
    }
}

/// What `equal?` compares in place of a value, and a number for its type.
fn contents(value: &Term) -> Option<(usize, Vec<Term>)> {
    let of = |kind, class, most: usize| {
        value.fields(class).map(|fields| (kind, fields.iter().take(most).cloned().collect()))
    };
    (of(0, &PAIR, 2).or_else(|| of(1, &VECTOR, usize::MAX)).or_else(|| of(2, &BOX, 1)))
        .or_else(|| records::contents(value))
}

/// How many parts are compared before those that were met are noted, which ends cycles.
const UNWATCHED: usize = 256;

pub(super) fn equal(a: &Term, b: &Term) -> bool {
    let is_atom = a.as_int().is_some() || a.address().is_none() || a.head_symbol() == Some("quote");
    if is_atom { eqv(a, b) } else { equal_within(a, b, None) }
}

/// Whether the list is no object yet, as those of `case` are, and holds nothing equal to a value that is no pair.
pub(super) fn is_not_listed(value: &Term, list: &Term) -> bool {
    list.head_symbol() == Some("list")
        && !value::is_pair(value)
        && !list.items().skip(1).any(|element| equal(value, element))
}

/// Like `equal?`, but numbers may differ by the tolerance.
pub(super) fn equal_within(a: &Term, b: &Term, tolerance: Option<&Number>) -> bool {
    let is_near = |a: &Term, b: &Term| Some(*tolerance? >= (a.as_number()? - b.as_number()?).abs());
    let (mut pending, mut seen, mut count) = (Vec::new(), FxHashSet::default(), 0);
    let mut next = Some((a.clone(), b.clone()));
    while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
        if eqv(&a, &b) || is_near(&a, &b) == Some(true) {
            continue;
        }
        count += 1;
        if count > UNWATCHED && a.address().is_some() && !seen.insert((a.address(), b.address())) {
            continue;
        }
        if let Some((text, other)) = value::text(&a).zip(value::text(&b)) {
            if text.as_str() != other.as_str() {
                return false;
            }
        } else if let Some(((kind, x), (other, y))) = contents(&a).zip(contents(&b)) {
            if kind != other || x.len() != y.len() {
                return false;
            }
            pending.extend(x.into_iter().zip(y).rev());
        } else if let Some(values) = value::deep(|| tables::matched_values(&a, &b)) {
            pending.extend(values);
        } else {
            return false;
        }
    }
    true
}

/// The same for values that are `equal?`, or that are `eqv?` if `by_contents` is off.
pub(super) fn hash(key: &Term, by_contents: bool) -> u64 {
    let (mut hasher, mut pending) = (FxHasher::default(), vec![key.clone()]);
    for _ in 0..64 {
        let Some(part) = pending.pop() else { break };
        match part {
            _ if let Some(number) = part.as_number() => number.to_f64().to_bits().hash(&mut hasher),
            _ if let Some(c) = part.as_char() => c.hash(&mut hasher),
            _ if let Some(name) = symbol_name(&part) => name.hash(&mut hasher),
            _ if is_null(&part) => {}
            _ if !by_contents => part.address().hash(&mut hasher),
            _ if let Some(text) = value::text(&part) => text.as_str().hash(&mut hasher),
            _ if let Some((_, parts)) = contents(&part) => {
                pending.extend(parts.into_iter().take(64).rev())
            }
            _ if tables::is_table(&part) => {}
            _ => part.address().hash(&mut hasher),
        }
    }
    // The bits of a small float are all at the top.
    let hash = hasher.finish();
    (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 24
}

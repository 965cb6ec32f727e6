//! Pairs, lists, and the tests that apply to any value.

use super::arguments::*;
use crate::scheme::dialects::is_teaching;
use crate::scheme::equality::{equal, eqv};
use crate::scheme::value::{
    self, IS_RELINKED, PAIR, car, cdr, cons, dotted, halves, is_null, is_pair, tails,
};
use crate::{Effects, Number, Term};
use std::iter;

super::procedures! { |effects, name|
    "eq? eqv?" (a: Term, b: Term) => eqv(&a, &b);
    "equal?" (a: Term, b: Term) => equal(&a, &b);
    "not false?" (a: Term) => !value::is_true(&a);
    "boolean?" (a: Term) => a.as_bool().is_some();
    "boolean=?" (a: bool, b: bool, more: Vec<bool>) => a == b && more.iter().all(|c| *c == a);
    "xor" (a: Term, b: Term) => if value::is_true(&a) { (!value::is_true(&b)).then_some(a) } else { Some(b) };
    "%void" () => effects.be_quiet();
    "void" (ignored: Vec<Term>) => if ignored.is_empty() && is_teaching(effects) && ends_cond(effects) {
        return Err("cond: all question results were false".into());
    };
    "void?" (a: Term) => a.is_void();
    "identity" (a: Term) => a;
    "null? empty?" (a: Term) => is_null(&a);
    "pair? cons? mpair?" (a: Term) => is_pair(&a);
    "list?" (a: Term) => value::length(&a).is_some();
    "atom?" (a: Term) => !is_pair(&a) && !is_null(&a);

    "cons mcons" (a: Term, b: Term) => cons(a, b);
    "list mlist" (all: Vec<Term>) => all;
    "list* cons*" (first: Term, more: Vec<Term>) => ending_in_last(iter::once(first).chain(more).collect());
    "car cdr first rest mcar mcdr caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr
     caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr
     cdddar cddddr second third fourth fifth sixth seventh eighth ninth tenth" (a: Term) => select(name, a)?;
    "set-car! set-mcar!" (pair: Pair, a: Term) => effects.assign(&pair.0, 0, a)?;
    "set-cdr! set-mcdr!" (pair: Pair, a: Term) => relink(effects, &pair.0, a)?;

    "length" (list: List) => list.1;
    "append" (lists: Vec<Term>) => append(effects, lists)?;
    "append*" (lists: List) => append(effects, lists.to_vec())?;
    "append!" (lists: Vec<Term>) => join(effects, lists)?;
    "reverse reverse!" (list: List) => list.iter().fold(value::null(), |rest, it| cons(it, rest));
    "list-copy" (list: List) => list.to_vec();
    "list-copy" (a: Term) => copy_improper(effects, a)?;
    "list-ref" (list: Term, k: usize) => car(&pair_at(effects, name, &list, k)?);
    "list-set!" (list: Term, k: usize, a: Term) => {
        let pair = pair_at(effects, name, &list, k)?;
        effects.assign(&pair, 0, a)?
    };
    "list-set" (list: List, k: usize, a: Term) => {
        let rest = cdr(&pair_at(effects, name, &list.0, k)?);
        dotted(list.iter().take(k).collect(), cons(a, rest))
    };
    "list-tail drop" (list: Term, k: usize) => after(effects, name, &list, k)?;
    "list-head take" (list: Term, k: usize) => before(effects, name, &list, k)?;
    "split-at" (list: Term, k: usize) => {
        value::values(vec![before(effects, name, &list, k)?, after(effects, name, &list, k)?])
    };
    "take-right" (list: List, k: usize) => after(effects, name, &list.0, from_end(name, &list, k)?)?;
    "drop-right" (list: List, k: usize) => before(effects, name, &list.0, from_end(name, &list, k)?)?;
    "sublist" (list: List, start: usize, end: usize) => list.to_vec()[span(name, Some(start), Some(end), list.1)?].to_vec();
    "last" (list: List) => list.iter().last().ok_or("`last` expects a list that is not empty, but was given (list)")?;
    "last-pair" (pair: Pair) => last_pair(effects, &pair.0)?;
    "make-list" (count: usize, a: Option<Term>) => {
        effects.reserve(count.saturating_mul(PAIR_BYTES))?;
        vec![a.unwrap_or_else(|| ().into()); count]
    };
    "range in-range" (end: Number) => range(effects, 0.into(), &end, &1.into())?;
    "range in-range" (start: Number, end: Number, step: Option<Number>) => range(effects, start, &end, &step.unwrap_or(1.into()))?;
    "iota" (count: usize, start: Option<Number>, step: Option<Number>) => {
        effects.reserve(count.saturating_mul(PAIR_BYTES))?;
        let (start, step) = (start.unwrap_or(0.into()), step.unwrap_or(1.into()));
        (0..count).map(|k| Term::from(&start + Number::from(k) * &step)).collect::<Vec<_>>()
    };
    "flatten" (tree: Term) => flatten(effects, tree)?;
    "add-between" (list: List, a: Term) => list.iter().flat_map(|it| [a.clone(), it]).skip(1).collect::<Vec<_>>();
    "shuffle" (list: List) => {
        let mut all = list.to_vec();
        (1..all.len()).for_each(|k| all.swap(k, (effects.random() % (k as u64 + 1)) as usize));
        all
    };

    "memq memv" (a: Term, list: List) => member(&a, &list, eqv);
    // What is found early in a list that does not end counts.
    "memq memv" (a: Term, list: Pair) => tails(&list.0).take(1 << 16).find(|pair| eqv(&a, &car(pair))).ok_or(Refusal::Misfit)?;
    "memq?" (a: Term, list: List) => member(&a, &list, eqv).is_some();
    "member?" (a: Term, list: List) => member(&a, &list, equal).is_some();
    "member" (a: Term, list: List) => member(&a, &list, equal).map(|tail| if is_teaching(effects) { true.into() } else { tail });
    "assq assv" (key: Term, list: List) => assoc(&key, &list, eqv)?;
    "assoc" (key: Term, list: List) => assoc(&key, &list, equal)?;
    "index-of" (list: List, a: Term) => list.iter().position(|it| equal(&it, &a));
    "remq remv" (a: Term, list: List) => remove(&a, &list, eqv);
    "remove" (a: Term, list: List) => {
        // Outside Racket, `remove` takes a predicate.
        fits(!value::is_procedure(&a) || member(&a, &list, eqv).is_some())?;
        remove(&a, &list, equal)
    };
    "remove-all delete" (a: Term, list: List) => list.iter().filter(|it| !equal(it, &a)).collect::<Vec<_>>();
    "remove*" (unwanted: List, list: List) => list.iter().filter(|it| member(it, &unwanted, equal).is_none()).collect::<Vec<_>>();
    "remove-duplicates delete-duplicates" (list: List) => super::tables::distinct(list.iter());
}

pub(super) const PAIR_BYTES: usize = 128;

type Same = fn(&Term, &Term) -> bool;

/// Whether this `(void)` is what is left of a `cond` whose tests all failed, which has the place of that.
fn ends_cond(effects: &Effects) -> bool {
    let is_cond = |text: &str| {
        text.get(1..)
            .and_then(|it| it.split([' ', '\t', '\n', '\r', '(', '[']).find(|it| !it.is_empty()))
            == Some("cond")
    };
    effects.place().is_some_and(|place| is_cond(place.text()))
}

/// Applies a procedure such as `cadr`.
fn select(name: &str, value: Term) -> Result<Term, Refusal> {
    let ordinals = "first second third fourth fifth sixth seventh eighth ninth tenth";
    let path = match name.as_bytes() {
        [b'm', b'c', path @ .., b'r'] | [b'c', path @ .., b'r'] => path,
        _ => ordinals
            .split(' ')
            .position(|it| it == name)
            .map_or(&b"d"[..], |k| &b"addddddddd"[..=k]),
    };
    path.iter().try_rfold(value, |part, letter| match part.fields(&PAIR) {
        Some(fields) => Ok(fields[usize::from(*letter == b'd')].clone()),
        None => Err(format!("`{name}` expects a pair, but found {}", part.brief()).into()),
    })
}

fn relink(effects: &mut Effects, pair: &Term, rest: Term) -> Result<(), Refusal> {
    IS_RELINKED.set(true);
    Ok(effects.assign(pair, 1, rest)?)
}

fn ending_in_last(mut all: Vec<Term>) -> Term {
    let tail = all.pop().unwrap_or_else(value::null);
    dotted(all, tail)
}

fn append(effects: &mut Effects, mut lists: Vec<Term>) -> Result<Term, Refusal> {
    let (last, mut front) = (lists.pop().unwrap_or_else(value::null), Vec::new());
    for list in &lists {
        let error = |_| format!("`append` expects lists, but was given {}", list.brief());
        let list: List = cast(list).map_err(error)?;
        effects.reserve((front.len() + list.1) * PAIR_BYTES)?;
        front.extend(list.iter());
    }
    Ok(dotted(front, last))
}

fn join(effects: &mut Effects, lists: Vec<Term>) -> Result<Term, Refusal> {
    let mut lists = lists.into_iter().filter(|list| !is_null(list)).rev();
    let last = lists.next().unwrap_or_else(value::null);
    lists.try_fold(last, |rest, list| {
        let end = last_pair(effects, &cast::<Pair>(&list)?.0)?;
        relink(effects, &end, rest).map(|()| list)
    })
}

/// The pairs of a list that may run in a circle, which ends at the memory limit as a copy of it would.
fn walk(
    effects: &mut Effects,
    list: &Term,
    most: usize,
    mut visit: impl FnMut(Term),
) -> Result<usize, Refusal> {
    let mut count = 0;
    for pair in tails(list).take(most) {
        count += 1;
        if count % 4096 == 0 {
            effects.reserve(count * 16)?;
        }
        visit(pair);
    }
    Ok(count)
}

fn last_pair(effects: &mut Effects, list: &Term) -> Result<Term, Refusal> {
    let mut last = list.clone();
    walk(effects, list, usize::MAX, |pair| last = pair)?;
    Ok(last)
}

fn copy_improper(effects: &mut Effects, list: Term) -> Result<Term, Refusal> {
    let (mut front, mut rest) = (Vec::new(), list.clone());
    walk(effects, &list, usize::MAX, |pair| {
        front.push(car(&pair));
        rest = cdr(&pair);
    })?;
    Ok(dotted(front, rest))
}

fn after(effects: &mut Effects, name: &str, list: &Term, count: usize) -> Result<Term, Refusal> {
    let mut rest = list.clone();
    if walk(effects, list, count, |pair| rest = cdr(&pair))? < count {
        return Err(format!("`{name}` cannot drop {count} elements of {}", list.brief()).into());
    }
    Ok(rest)
}

fn before(effects: &mut Effects, name: &str, list: &Term, count: usize) -> Result<Term, Refusal> {
    let mut front = Vec::new();
    if walk(effects, list, count, |pair| front.push(car(&pair)))? < count {
        return Err(format!("`{name}` cannot take {count} elements of {}", list.brief()).into());
    }
    Ok(value::list(front))
}

fn pair_at(effects: &mut Effects, name: &str, list: &Term, index: usize) -> Result<Term, Refusal> {
    let mut last = list.clone();
    let count = walk(effects, list, index + 1, |pair| last = pair)?;
    if count > index { Ok(last) } else { Err(no_element(name, index, list)) }
}

fn from_end(name: &str, list: &List, count: usize) -> Result<usize, Refusal> {
    let short =
        || format!("`{name}` expects {count} elements or more, but was given {}", list.0.brief());
    Ok(list.1.checked_sub(count).ok_or_else(short)?)
}

pub(super) fn range(
    effects: &mut Effects,
    mut next: Number,
    end: &Number,
    step: &Number,
) -> Result<Vec<Term>, Refusal> {
    let (mut all, is_falling) = (Vec::new(), *step < Number::from(0));
    while if is_falling { next > *end } else { next < *end } {
        effects.reserve(all.len() * PAIR_BYTES)?;
        all.push(next.clone().into());
        next = next + step;
    }
    Ok(all)
}

fn flatten(effects: &mut Effects, tree: Term) -> Result<Vec<Term>, Refusal> {
    let (mut leaves, mut pending, mut pairs) = (Vec::new(), vec![tree], 0);
    while let Some(tree) = pending.pop() {
        match halves(&tree) {
            Some((car, cdr)) => {
                pairs += 1;
                effects.reserve(pairs * PAIR_BYTES)?;
                pending.extend([cdr, car]);
            }
            None => leaves.extend(Some(tree).filter(|leaf| !is_null(leaf))),
        }
    }
    Ok(leaves)
}

fn member(wanted: &Term, list: &List, same: Same) -> Option<Term> {
    value::find_tail(&list.0, |element| same(wanted, element))
}

fn remove(unwanted: &Term, list: &List, same: Same) -> Term {
    match tails(&list.0).enumerate().find(|(_, pair)| same(unwanted, &car(pair))) {
        Some((index, pair)) => dotted(list.iter().take(index).collect(), cdr(&pair)),
        None => list.0.clone(),
    }
}

fn assoc(key: &Term, list: &List, same: Same) -> Result<Option<Term>, Refusal> {
    let ends_search = |entry: &Term| entry.fields(&PAIR).is_none_or(|it| same(key, &it[0]));
    match value::find_tail(&list.0, ends_search).map(|pair| car(&pair)) {
        Some(entry) if !value::is_object_pair(&entry) => {
            Err(format!("an association list holds pairs, not {}", entry.brief()).into())
        }
        entry => Ok(entry),
    }
}

//! Continuations, multiple values, procedures of several cases, and the dynamic extents of
//! `dynamic-wind`, `parameterize` and handlers.
//!
//! The extents in force are a chain, which starts in `Effects::dynamic`. A body runs as the argument of a
//! procedure that leaves its extent, and which a trace shows as `#<parameterize>` or the like.

use super::arguments::*;
use crate::scheme::errors;
use crate::scheme::value::{self, BOX, NATIVE, VALUES, call, field, native, values};
use crate::{Class, Effects, Term};
use std::iter;

/// The extent around this one, how many there are, what sort it is, and what it holds.
static EXTENT: Class = Class::new(|_, _| Term::opaque("extent"));
const OUTER: usize = 0;
const DEPTH: usize = 1;
/// [`WIND`], [`HANDLERS`], or the box of a parameter.
const KEY: usize = 2;
const HELD: usize = 3;

/// Holds the pair of the thunks for entering and leaving.
const WIND: i64 = 0;
/// Holds the list of the handlers, the innermost first.
pub(super) const HANDLERS: i64 = 1;

super::procedures! { |effects, name|
    "values %values" (all: Vec<Term>) => {
        if all.len() != 1 {
            effects.be_quiet();
        }
        values(all)
    };
    "call-with-values" (producer: Procedure, consumer: Procedure) => {
        call(&native(Term::opaque(name), "%receive", [consumer.0]), [producer.call([])])
    };
    "%receive" (consumer: Procedure, a: Term) => {
        effects.be_quiet();
        consumer.call(a.fields(&VALUES).map_or(vec![a.clone()], |all| all.to_vec()))
    };
    "%receive-each" (consumer: Term, all: Vec<Term>) => {
        let receive = |consumer, a| call(&native(Term::opaque("let-values"), "%receive", []), [consumer, a]);
        all.into_iter().fold(consumer, receive)
    };
    // Takes the second element out of a list that only `define-values` has.
    "%next-value" (all: Pair) => {
        let rest = value::cdr(&all.0);
        effects.assign(&all.0, 1, value::cdr(&rest))?;
        value::car(&rest)
    };
    "%case-lambda" (cases: Vec<Term>) => native(Term::opaque("procedure"), "%choose-case", [value::list(cases)]);
    "%choose-case" (cases: List, given: Vec<Term>) => {
        let takes = |formals: &Term| match formals.items().len() {
            least if formals.tail().is_some() || !formals.is_group() => given.len() >= least,
            count => given.len() == count,
        };
        let error = || format!("no case of a `case-lambda` takes {}", errors::arguments(given.len()));
        let case = cases.iter().find(|case| value::formals(case).is_some_and(takes)).ok_or_else(error)?;
        effects.be_quiet();
        call(&case, given)
    };

    "call/cc call-with-current-continuation call/ec call-with-escape-continuation" (f: Procedure) => f.call([capture(effects)]);
    "%continue" (k: Term, all: Vec<Term>) => jump(effects, &k, returning(all))?;
    "%continue-in" (k: Term, extent: Term, all: Vec<Term>) => travel(effects, k, extent, returning(all))?;
    "%travel" (k: Term, extent: Term, then: Term, now: Term, ignored: Term) => {
        *effects.dynamic() = now;
        travel(effects, k, extent, then)?
    };
    "%leave" (outer: Term, a: Term) => {
        *effects.dynamic() = outer;
        a
    };

    "dynamic-wind" (before: Procedure, body: Procedure, after: Procedure) => {
        let start = before.call([]);
        call(&native(Term::opaque(name), "%wind", [before.0, body.0, after.0]), [start])
    };
    "%wind" (before: Term, body: Procedure, after: Term, ignored: Term) => {
        let outer = enter(effects, WIND.into(), value::cons(before, after.clone()));
        call(&native(Term::opaque("dynamic-wind"), "%unwind", [outer, after]), [body.call([])])
    };
    "%unwind" (outer: Term, after: Procedure, a: Term) => {
        *effects.dynamic() = outer;
        call(&native(Term::opaque("dynamic-wind"), "%first", [a]), [after.call([])])
    };
    "%first" (a: Term, ignored: Vec<Term>) => a;

    "make-parameter" (a: Term, converter: Option<Procedure>) => match converter {
        Some(f) => call(&native(Term::opaque(name), "%make-parameter", [f.0.clone()]), [f.call([a])]),
        None => parameter(false.into(), a),
    };
    "%make-parameter" (converter: Term, a: Term) => parameter(converter, a);
    "%parameter" (own: Term, converter: Term) => field(&held(effects, &own).unwrap_or(own), &BOX, 0);
    "%parameter" (own: Term, converter: Term, a: Term) => {
        call(&value::primitive("set-box!"), [held(effects, &own).unwrap_or(own), converted(&converter, a)])
    };
    "%parameterize" (body: Term, parameters: List, all: Vec<Term>) => {
        let (mut boxes, mut settings) = (Vec::new(), Vec::new());
        for (parameter, a) in parameters.iter().zip(all) {
            let fields = parameter.fields(&NATIVE).filter(|fields| fields[1].as_str() == Some("%parameter"));
            let fields = fields.ok_or_else(|| format!("{} is no parameter", parameter.brief()))?;
            boxes.push(fields[2].clone());
            settings.push(converted(&fields[3], a));
        }
        effects.be_quiet();
        call(&native(Term::opaque("parameterize"), "%bind-parameters", [body, value::list(boxes)]), settings)
    };
    "%bind-parameters" (body: Procedure, boxes: List, settings: Vec<Term>) => {
        let outer = effects.dynamic().clone();
        for (own, setting) in boxes.iter().zip(settings) {
            enter(effects, own, Term::object(&BOX, [setting]));
        }
        effects.be_quiet();
        within("parameterize", outer, body.call([]))
    };
}

fn parameter(converter: Term, first: Term) -> Term {
    native(Term::opaque("parameter"), "%parameter", [Term::object(&BOX, [first]), converter])
}

fn converted(converter: &Term, value: Term) -> Term {
    if value::is_true(converter) { call(converter, [value]) } else { value }
}

fn depth(extent: &Term) -> i64 {
    field(extent, &EXTENT, DEPTH).as_int().unwrap_or(0)
}

/// An extent and those around it.
fn chain(extent: &Term) -> impl Iterator<Item = Term> + use<> {
    iter::successors(Some(extent.clone()), |it| {
        it.fields(&EXTENT).map(|fields| fields[OUTER].clone())
    })
}

/// Enters an extent, and returns the one around it.
pub(super) fn enter(effects: &mut Effects, key: Term, held: Term) -> Term {
    let outer = effects.dynamic().clone();
    *effects.dynamic() =
        Term::object(&EXTENT, [outer.clone(), (depth(&outer) + 1).into(), key, held]);
    outer
}

/// The term that evaluates `body`, and then goes back to the extent `outer`.
pub(super) fn within(label: &str, outer: Term, body: Term) -> Term {
    call(&native(Term::opaque(label), "%leave", [outer]), [body])
}

/// What the innermost extent with this key holds.
pub(super) fn held(effects: &mut Effects, key: &Term) -> Option<Term> {
    let extent = chain(effects.dynamic()).find(|it| field(it, &EXTENT, KEY).is_identical(key))?;
    Some(field(&extent, &EXTENT, HELD))
}

/// The continuation, with its extents if it has any.
pub(super) fn capture(effects: &mut Effects) -> Term {
    let (k, extent) = (effects.capture(), effects.dynamic().clone());
    if depth(&extent) == 0 {
        k
    } else {
        native(Term::opaque("continuation"), "%continue-in", [k, extent])
    }
}

/// What [`jump`] takes to return these values. No value at all is void.
fn returning(all: Vec<Term>) -> Term {
    value::list([false.into(), if all.is_empty() { ().into() } else { values(all) }])
}

/// Goes on in a continuation from [`capture`]. `then` is the list of a procedure and its arguments, to be
/// called there, or that of `#f` and a value.
pub(super) fn jump(effects: &mut Effects, k: &Term, then: Term) -> Result<Term, Refusal> {
    let (k, extent) =
        k.fields(&NATIVE).map_or((k.clone(), Term::default()), |it| (it[2].clone(), it[3].clone()));
    travel(effects, k, extent, then)
}

/// Leaves and enters extents up to `target`. It stops at each thunk of a `dynamic-wind`, which has to run first.
fn travel(effects: &mut Effects, k: Term, target: Term, then: Term) -> Result<Term, Refusal> {
    let mut way: Vec<Term> = chain(&target).collect();
    way.reverse();
    loop {
        let here = effects.dynamic().clone();
        let level = depth(&here) as usize;
        let is_on_the_way = way.get(level).is_some_and(|it| it.is_identical(&here));
        let (crossed, next) = match way.get(level + 1) {
            _ if !is_on_the_way => (here.clone(), field(&here, &EXTENT, OUTER)),
            Some(inner) => (inner.clone(), inner.clone()),
            None => break,
        };
        if field(&crossed, &EXTENT, KEY).as_int() == Some(WIND) {
            *effects.dynamic() = field(&crossed, &EXTENT, OUTER);
            let thunk = if is_on_the_way { value::car } else { value::cdr }(&field(
                &crossed, &EXTENT, HELD,
            ));
            let go_on = native(Term::opaque("dynamic-wind"), "%travel", [k, target, then, next]);
            return Ok(call(&go_on, [call(&thunk, [])]));
        }
        *effects.dynamic() = next;
    }
    let (procedure, arguments) = (value::car(&then), value::cdr(&then));
    let term = if value::is_true(&procedure) {
        call(&procedure, value::elements(&arguments))
    } else {
        value::car(&arguments)
    };
    Ok(effects.resume(&k, &term)?)
}

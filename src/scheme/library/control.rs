//! Continuations, multiple values, procedures of several cases, and the dynamic extents of
//! `dynamic-wind`, `parameterize` and handlers.
//!
//! The extents in force are a chain, which starts in `Effects::dynamic`. A body runs as the argument of a
//! procedure that leaves its extent, and whose other arguments make that call look like the form.

use super::arguments::*;
use crate::scheme::errors;
use crate::scheme::value::{self, BOX, NATIVE, VALUES, call, field, native, picture, values};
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
        be_quiet_unless_named(effects, &producer);
        call(&native(Term::symbol(name), "%consume", []), [running(&producer), consumer.0])
    };
    "%consume" (a: Term, consumer: Procedure) => consumer.call(spread(a));
    "%receive" (a: Term, consumer: Procedure) => {
        effects.be_quiet();
        consumer.call(spread(a))
    };
    "%feed" (consumer: Procedure, a: Term) => {
        effects.be_quiet();
        consumer.call(spread(a))
    };
    // Each call but the last gives the `lambda` for the next values.
    "%receive-each" (consumer: Term, all: Vec<Term>) => Code("(lambda (f . all)
        (let loop ((f f) (all all))
          (if (null? (cdr all)) (%call receive (car all) f) (loop (%call receive (car all) f) (cdr all)))))");
    "%result" (formals: Term, a: Term) => {
        effects.be_quiet();
        a
    };
    // Takes the second element out of a list that only `define-values` has.
    "%next-value" (all: Pair) => {
        let rest = value::cdr(&all.0);
        effects.assign(&all.0, 1, value::cdr(&rest))?;
        value::car(&rest)
    };
    "%case-lambda" (given: List, cases: Vec<Term>) => {
        let given: Vec<Term> = given.iter().collect();
        let takes = |formals: &Term| match formals.items().len() {
            least if formals.tail().is_some() || !formals.is_group() => given.len() >= least,
            count => given.len() == count,
        };
        let error = || format!("no case of a `case-lambda` takes {}", errors::arguments(given.len()));
        let case = cases.iter().find(|case| value::formals(case).is_some_and(takes)).ok_or_else(error)?;
        effects.be_quiet();
        call(case, given)
    };

    "call/cc call-with-current-continuation call/ec call-with-escape-continuation" (f: Procedure) => {
        let k = effects.capture();
        f.call([with_extents(effects, k)])
    };
    "%continue" (k: Term, all: Vec<Term>) => jump(effects, &k, returning(all))?;
    "%continue-in" (k: Term, extent: Term, all: Vec<Term>) => travel(effects, k, extent, returning(all))?;
    "%travel" (k: Term, extent: Term, then: Term, now: Term, ignored: Term) => {
        *effects.dynamic() = now;
        travel(effects, k, extent, then)?
    };
    "%leave" (outer: Term, all: Vec<Term>) => {
        *effects.dynamic() = outer;
        all.last().cloned().unwrap_or_default()
    };

    "dynamic-wind" (before: Procedure, body: Procedure, after: Procedure) => {
        be_quiet_unless_named(effects, &before);
        let start = running(&before);
        call(&native(Term::symbol(name), "%wind", [before.0]), [start, body.0, after.0])
    };
    "%wind" (before: Term, first: Term, body: Procedure, after: Term) => {
        let outer = enter(effects, WIND.into(), value::cons(before, after.clone()));
        be_quiet_unless_named(effects, &body);
        call(&native(Term::symbol("dynamic-wind"), "%unwind", [outer]), [finished(first), running(&body), after])
    };
    "%unwind" (outer: Term, first: Term, a: Term, after: Procedure) => {
        *effects.dynamic() = outer;
        be_quiet_unless_named(effects, &after);
        call(&native(Term::symbol("dynamic-wind"), "%first", [a.clone()]), [first, finished(a), running(&after)])
    };
    "%first" (a: Term, ignored: Vec<Term>) => a;

    // A parameter is a `lambda`, so that it takes the name of its variable.
    "make-parameter" (a: Term, converter: Option<Procedure>) => Code("(lambda (a . converter)
        (let* ((convert (and (pair? converter) (car converter))) (own (box (if convert (convert a) a))))
          (lambda given (%call use-parameter own convert given))))");
    "%use-parameter" (own: Term, converter: Term, given: List) => match given.1 {
        0 => field(&held(effects, &own).unwrap_or(own), &BOX, 0),
        1 => call(&value::primitive("set-box!"), [held(effects, &own).unwrap_or(own), converted(&converter, value::car(&given.0))]),
        count => return Err(format!("a parameter expects at most 1 argument, but was given {count}").into()),
    };
    "%parameterize" (body: Term, parameters: List, all: Vec<Term>) => {
        let converted = |(parameter, a)| Ok(converted(&parts_of(&parameter)?.1, a));
        let settings = parameters.iter().zip(all).map(converted).collect::<Result<Vec<_>, String>>()?;
        effects.be_quiet();
        call(&native(Term::opaque("parameterize"), "%bind-parameters", [body, parameters.0]), settings)
    };
    "%bind-parameters" (body: Procedure, parameters: List, settings: Vec<Term>) => {
        let (outer, mut bindings) = (effects.dynamic().clone(), Vec::new());
        for (parameter, setting) in parameters.iter().zip(settings) {
            enter(effects, parts_of(&parameter)?.0, Term::object(&BOX, [setting.clone()]));
            bindings.push(Term::group([parameter, setting]));
        }
        effects.be_quiet();
        within(Term::symbol("parameterize"), outer, [picture(Term::group(bindings)), body.run()])
    };
}

/// The box and the converter of a parameter.
fn parts_of(parameter: &Term) -> Result<(Term, Term), String> {
    let part = |index| parameter.at(&[2, index]).filter(|_| value::formals(parameter).is_some());
    match (part(1).and_then(Term::as_symbol), part(2), part(3)) {
        (Some("use-parameter"), Some(own), Some(converter)) if own.fields(&BOX).is_some() => {
            Ok((own.clone(), converter.clone()))
        }
        _ => Err(format!("{} is no parameter", parameter.brief())),
    }
}

/// The values that one result stands for.
fn spread(result: Term) -> Vec<Term> {
    result.fields(&VALUES).map_or(vec![result.clone()], |all| all.to_vec())
}

/// Runs a thunk, and shows as a `lambda` in whose body the steps are taken.
pub(super) fn running(thunk: &Procedure) -> Term {
    call(&native(Term::symbol("lambda"), "%result", []), [picture(Term::group([])), thunk.run()])
}

/// What that looks like once it has its result.
fn finished(result: Term) -> Term {
    picture(Term::group([Term::symbol("lambda"), Term::group([]), result]))
}

/// For the step that starts [`running`] a thunk, which otherwise changes nothing that shows.
pub(super) fn be_quiet_unless_named(effects: &mut Effects, thunk: &Procedure) {
    if !thunk.0.is_named() {
        effects.be_quiet();
    }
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

/// The term that evaluates the last of `parts`, and then goes back to the extent `outer`. The others are for show.
pub(super) fn within(label: Term, outer: Term, parts: impl IntoIterator<Item = Term>) -> Term {
    call(&native(label, "%leave", [outer]), parts)
}

/// What the innermost extent with this key holds.
pub(super) fn held(effects: &mut Effects, key: &Term) -> Option<Term> {
    let extent = chain(effects.dynamic()).find(|it| field(it, &EXTENT, KEY).is_identical(key))?;
    Some(field(&extent, &EXTENT, HELD))
}

/// The continuation, for the library's own use.
pub(super) fn capture(effects: &mut Effects) -> Term {
    let k = effects.capture_unnamed();
    with_extents(effects, k)
}

fn with_extents(effects: &mut Effects, k: Term) -> Term {
    let extent = effects.dynamic().clone();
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

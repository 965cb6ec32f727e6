//! Promises, and streams: pairs whose `cdr` is a promise, under the names of SICP and of Racket.

use super::arguments::*;
use crate::scheme::value::{self, call, car, cdr, field, halves, native};
use crate::{Class, Effects, Term};

/// One of the states below, what that holds, and whether it is the first element of one of Racket's streams.
static PROMISE: Class = Class::new(|fields, part| {
    let code = || fields[1].at(&[2]).unwrap_or(&fields[1]);
    let (maker, held) = match fields[0].as_int() {
        Some(MOVED) => return part(&fields[1]),
        Some(DELAYED) => ("delay", code()),
        Some(CHAINED) => ("delay-force", code()),
        _ => ("make-promise", &fields[1]),
    };
    Term::group([Term::symbol(maker), part(held)])
});
/// Holds the value.
const DONE: i64 = 0;
/// Holds a thunk that gives the value.
const DELAYED: i64 = 1;
/// Holds a thunk that gives another promise.
const CHAINED: i64 = 2;
/// Holds the promise that has taken its work over, so that a chain of `delay-force` needs no room.
const MOVED: i64 = 3;

struct Stream(Term);

types! {
    Stream, "a stream that is not empty", "streams", |it| is_stream_pair(it).then(|| Stream(it.clone()));
}

super::procedures! { |effects, name|
    "%delay" (thunk: Term) => promise(DELAYED, thunk, false);
    "%delay-force" (thunk: Term) => promise(CHAINED, thunk, false);
    "%stream-cons" (first: Term, rest: Term) => value::cons(promise(DELAYED, first, true), promise(DELAYED, rest, false));
    "make-promise" (a: Term) => if is_promise(&a) { a } else { promise(DONE, a, false) };
    "promise?" (a: Term) => is_promise(&a);
    "force" (a: Term) => force(effects, a);
    "%fulfil" (forced: Term, a: Term) => {
        let (forced, state, _) = resolve(forced);
        // Otherwise the promise was forced again while its thunk ran, and the first result counts.
        if state == DELAYED || state == CHAINED && !is_promise(&a) {
            set(effects, &forced, DONE, a)?;
        } else if state == CHAINED {
            let (next, state, held) = resolve(a);
            set(effects, &next, MOVED, forced.clone())?;
            set(effects, &forced, state, held)?;
        }
        force(effects, forced)
    };

    "stream-pair?" (a: Term) => is_stream_pair(&a);
    "stream?" (a: Term) => is_stream_pair(&a) || value::length(&a).is_some();
    "stream-null? empty-stream? stream-empty?" (a: Term) => value::is_null(&a);
    "stream-car stream-first" (stream: Stream) => match car(&stream.0) {
        first if field(&first, &PROMISE, 2).as_bool() == Some(true) => force(effects, first),
        first => first,
    };
    "stream-cdr stream-rest" (stream: Stream) => force(effects, cdr(&stream.0));
    "stream-first" (list: Pair) => car(&list.0);
    "stream-rest" (list: Pair) => cdr(&list.0);
    "stream-tail" (stream: Term, k: usize) => Code("(lambda (s k) (if (= k 0) s (stream-tail (stream-rest s) (- k 1))))");
    "stream-ref" (stream: Term, k: usize) => Code("(lambda (s k) (stream-first (stream-tail s k)))");
    "stream-head stream-take" (stream: Term, k: usize) => Code("(lambda (s k)
        (if (= k 0) '() (cons-stream (stream-first s) (if (= k 1) '() (stream-take (stream-rest s) (- k 1))))))");
    "stream->list" (stream: Term) => Code("(lambda (s)
        (if (null? s) s (cons (stream-first s) (stream->list (stream-rest s)))))");
    "stream->list" (stream: Term, k: usize) => Code("(lambda (s k) (stream->list (stream-take s k)))");
    "list->stream" (list: List) => Code("(lambda (l) (if (null? l) l (cons-stream (car l) (list->stream (cdr l)))))");
    "stream-map" (f: Procedure, stream: Term) => Code("(lambda (f s)
        (if (null? s) s (cons-stream (f (stream-first s)) (stream-map f (stream-rest s)))))");
    "stream-map" (f: Procedure, first: Term, second: Term) => Code("(lambda (f a b)
        (if (or (null? a) (null? b))
            '()
            (cons-stream (f (stream-first a) (stream-first b)) (stream-map f (stream-rest a) (stream-rest b)))))");
    "stream-map" (f: Procedure, first: Term, more: Vec<Term>) => Code("(lambda (f . all)
        (if (ormap null? all)
            '()
            (cons-stream (apply f (map stream-first all)) (apply stream-map f (map stream-rest all)))))");
    "stream-filter" (f: Procedure, stream: Term) => Code("(lambda (f s)
        (cond ((null? s) s)
              ((f (stream-first s)) (cons-stream (stream-first s) (stream-filter f (stream-rest s))))
              (else (stream-filter f (stream-rest s)))))");
    "stream-for-each" (f: Procedure, stream: Term) => Code("(lambda (f s)
        (unless (null? s) (f (stream-first s)) (stream-for-each f (stream-rest s))))");
    "stream-append" (first: Term, second: Term) => Code("(lambda (a b)
        (if (null? a) b (cons-stream (stream-first a) (stream-append (stream-rest a) b))))");
}

fn promise(state: i64, held: Term, is_element: bool) -> Term {
    Term::object(&PROMISE, [state.into(), held, is_element.into()])
}

pub(in crate::scheme) fn is_promise(value: &Term) -> bool {
    value.fields(&PROMISE).is_some()
}

fn is_stream_pair(value: &Term) -> bool {
    halves(value).is_some_and(|(_, rest)| is_promise(&rest))
}

/// The promise that does this one's work, its state, and what it holds. Any other value is done.
fn resolve(mut promise: Term) -> (Term, i64, Term) {
    loop {
        match field(&promise, &PROMISE, 0).as_int() {
            Some(MOVED) => promise = field(&promise, &PROMISE, 1),
            Some(state) => return (promise.clone(), state, field(&promise, &PROMISE, 1)),
            None => return (promise.clone(), DONE, promise),
        }
    }
}

fn set(effects: &mut Effects, promise: &Term, state: i64, held: Term) -> Result<(), Refusal> {
    effects.assign(promise, 0, state.into())?;
    Ok(effects.assign(promise, 1, held)?)
}

fn force(effects: &mut Effects, promise: Term) -> Term {
    let (promise, state, held) = resolve(promise);
    if state == DONE {
        return held;
    }
    effects.be_quiet();
    call(&native(Term::opaque("force"), "%fulfil", [promise]), [call(&held, [])])
}

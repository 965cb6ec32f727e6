//! The procedures on lists that call procedures. Those that take several lists stop with the shortest.

use super::arguments::*;
use super::lists::PAIR_BYTES;
use crate::scheme::value::{
    self, call, car, cdr, halves, is_null, is_object_pair, native, primitive,
};
use crate::{Effects, Term};
use std::iter;

super::procedures! { |effects, name|
    "apply" (f: Procedure, first: Term, more: Vec<Term>) => {
        let mut all: Vec<Term> = iter::once(first).chain(more).collect();
        let last = all.pop().unwrap_or_default();
        let error = |_| format!("`apply` expects a list as its last argument, but was given {}", last.brief());
        f.call(all.into_iter().chain(cast::<List>(&last).map_err(error)?.iter()))
    };

    // These lay their calls out, so that a trace shows them.
    "map" (f: Procedure, list: List) => call(&primitive("list"), list.iter().map(|it| f.call([it])));
    "map" (f: Procedure, first: Term, second: Term, more: Vec<Term>) => {
        match heads([first, second].into_iter().chain(more))? {
            Some((cars, cdrs)) => call(&primitive("cons"), [f.call(cars), again("map", [f.0], cdrs)]),
            None => value::null(),
        }
    };
    "build-list" (count: usize, f: Procedure) => tabulate(effects, "list", count, &f)?;
    "build-vector" (count: usize, f: Procedure) => tabulate(effects, "vector", count, &f)?;
    "build-string" (count: usize, f: Procedure) => tabulate(effects, "string", count, &f)?;
    "append-map" (f: Procedure, list: List) => call(&primitive("append"), list.iter().map(|it| f.call([it])));
    "foldl" (f: Procedure, start: Term, list: Term, more: Vec<Term>) => match heads(iter::once(list).chain(more))? {
        Some((cars, cdrs)) => again("foldl", [f.0.clone(), f.call(cars.into_iter().chain([start]))], cdrs),
        None => start,
    };
    "foldr fold-right" (f: Procedure, start: Term, list: Term, more: Vec<Term>) => match heads(iter::once(list).chain(more))? {
        Some((cars, cdrs)) => f.call(cars.into_iter().chain([again("foldr", [f.0.clone(), start], cdrs)])),
        None => start,
    };
    "fold-left" (f: Procedure, start: Term, list: Term, more: Vec<Term>) => match heads(iter::once(list).chain(more))? {
        Some((cars, cdrs)) => again("fold-left", [f.0.clone(), f.call(iter::once(start).chain(cars))], cdrs),
        None => start,
    };
    "fold" (f: Procedure, start: Term, list: List, more: Vec<Term>) => again("foldl", [f.0, start, list.0], more);
    "reduce reduce-left" (f: Procedure, start: Term, list: List) => match halves(&list.0) {
        Some((first, rest)) => again(if name == "reduce" { "foldl" } else { "fold-left" }, [f.0, first], vec![rest]),
        None => start,
    };

    // These may stop early, so they take an element at a time.
    "andmap every" (f: Procedure, list: List) => chained(effects, "(lambda (f a l) (and (f a) (andmap f l)))", true, f, &list)?;
    "ormap any" (f: Procedure, list: List) => chained(effects, "(lambda (f a l) (or (f a) (ormap f l)))", false, f, &list)?;

    // The kernel has the step for a list that has its identity.
    "for-each filter" (f: Procedure, list: List) => match name {
        _ if list.1 > 0 => {
            effects.be_quiet();
            again(if name == "filter" { "filter" } else { "for-each" }, [f.0], vec![list.0])
        }
        "filter" => list.0,
        _ => ().into(),
    };

    "for-each" (f: Procedure, first: Term, second: Term, more: Vec<Term>) => Code("(lambda (f . lists)
        (do ((lists lists (map cdr lists))) ((ormap null? lists)) (apply f (map car lists))))");
    "append-map" (f: Procedure, first: List, second: List, more: Vec<List>) => Code("(lambda (f . lists)
        (append* (apply map f lists)))");
    "filter-map" (f: Procedure, list: List, more: Vec<List>) => Code("(lambda (f . lists)
        (remove* '(#f) (apply map f lists)))");
    "filter-not remove" (f: Procedure, list: List) => Code("(lambda (f l) (filter (negate f) l))");
    "count" (f: Procedure, list: List, more: Vec<List>) => Code("(lambda all (length (apply filter-map all)))");
    "andmap every" (f: Procedure, list: List, more: Vec<List>) => Code("(lambda (f . lists)
        (andmap (lambda (row) (apply f row)) (apply map list lists)))");
    "ormap any" (f: Procedure, list: List, more: Vec<List>) => Code("(lambda (f . lists)
        (ormap (lambda (row) (apply f row)) (apply map list lists)))");
    "memf find-tail" (f: Procedure, list: List) => Code("(lambda (f l)
        (let loop ((l l)) (and (pair? l) (if (f (car l)) l (loop (cdr l))))))");
    "findf find" (f: Procedure, list: List) => Code("(lambda (f l) (cond ((memf f l) => car) (else #f)))");
    "assf" (f: Procedure, list: List) => Code("(lambda (f l) (findf (lambda (entry) (f (car entry))) l))");
    "member" (a: Term, list: List, same: Procedure) => Code("(lambda (a l same?) (memf (lambda (b) (same? a b)) l))");
    "assoc" (a: Term, list: List, same: Procedure) => Code("(lambda (a l same?) (assf (lambda (b) (same? a b)) l))");
    "remove" (a: Term, list: List, same: Procedure) => Code("(lambda (a l same?)
        (let loop ((l l)) (cond ((null? l) l) ((same? a (car l)) (cdr l)) (else (cons (car l) (loop (cdr l)))))))");
    "remove-duplicates delete-duplicates" (list: List, same: Procedure) => Code("(lambda (l same?)
        (reverse (foldl (lambda (a kept) (if (memf (lambda (b) (same? b a)) kept) kept (cons a kept))) '() l)))");
    "list-index" (f: Procedure, list: List) => Code("(lambda (f l) (index-where l f))");
    "index-where" (list: List, f: Procedure) => Code("(lambda (l f)
        (cond ((memf f l) => (lambda (tail) (- (length l) (length tail)))) (else #f)))");
    "takef" (list: List, f: Procedure) => Code("(lambda (l f) (drop-right l (length (dropf l f))))");
    "dropf" (list: List, f: Procedure) => Code("(lambda (l f) (or (memf (negate f) l) '()))");
    "take-while" (f: Procedure, list: List) => Code("(lambda (f l) (takef l f))");
    "drop-while" (f: Procedure, list: List) => Code("(lambda (f l) (dropf l f))");
    "partition" (f: Procedure, list: List) => Code("(lambda (f l)
        (let loop ((l l) (in '()) (out '()))
          (cond ((null? l) (values (reverse in) (reverse out)))
                ((f (car l)) (loop (cdr l) (cons (car l) in) out))
                (else (loop (cdr l) in (cons (car l) out))))))");
    "permutations" (list: List) => Code("(lambda (l)
        (if (null? l)
            (list l)
            (append-map (lambda (k) (map (curry cons (list-ref l k)) (permutations (append (take l k) (drop l (+ k 1))))))
                        (range (length l)))))");
    "cartesian-product" (all: Vec<List>) => Code("(lambda all
        (foldr (lambda (l rows) (append-map (lambda (a) (map (lambda (row) (cons a row)) rows)) l)) '(()) all))");
    "argmin" (f: Procedure, list: Pair) => Code("(lambda (f l) (argmax (lambda (a) (- (f a))) l))");
    "argmax" (f: Procedure, list: Pair) => Code("(lambda (f l)
        (let loop ((best (car l)) (most (f (car l))) (l (cdr l)))
          (if (null? l)
              best
              (let ((n (f (car l)))) (if (> n most) (loop (car l) n (cdr l)) (loop best most (cdr l)))))))");
    "sort quicksort" (list: List, less: Procedure) => Code("(lambda (l less?)
        (let halve ((l l) (n (length l)))
          (if (< n 2)
              (take l n)
              (let ((half (quotient n 2)))
                (let merge ((a (halve l half)) (b (halve (drop l half) (- n half))))
                  (cond ((null? a) b)
                        ((null? b) a)
                        ((less? (car b) (car a)) (cons (car b) (merge a (cdr b))))
                        (else (cons (car a) (merge (cdr a) b)))))))))");
    "sort" (list: List, less: Procedure, keyword: Symbol, key: Procedure) => {
        fits(&*keyword == "#:key")?;
        Code("(lambda (l less? keyword key) (sort l (lambda (a b) (less? (key a) (key b)))))")
    };
    "sort list-sort" (less: Procedure, list: List) => Code("(lambda (less? l) (sort l less?))");

    "procedure?" (a: Term) => value::is_procedure(&a);
    "const" (a: Term) => made(effects, name, "%first", vec![a]);
    "negate" (f: Procedure) => made(effects, name, "%negated", vec![f.0]);
    "%negated" (f: Procedure, all: Vec<Term>) => call(&primitive("not"), [f.call(all)]);
    "curry" (f: Procedure) => made(effects, name, "curry", vec![f.0]);
    "curry" (f: Procedure, first: Vec<Term>) => made(effects, name, "%curried", iter::once(f.0).chain(first).collect());
    "%curried" (f: Procedure, all: Vec<Term>) => f.call(all);
    "curryr" (f: Procedure, last: Term, more: Vec<Term>) => {
        let all: Vec<Term> = [f.0, last].into_iter().chain(more).collect();
        effects.be_quiet();
        native(call(&Term::symbol(name), all.clone()), "%curried-right", [value::list(all)])
    };
    "%curried-right" (fixed: Pair, all: Vec<Term>) => call(&car(&fixed.0), all.into_iter().chain(value::elements(&fixed.0).skip(1)));
    "compose compose1" (all: Vec<Procedure>) => {
        let all: Vec<Term> = all.into_iter().map(|f| f.0).collect();
        effects.be_quiet();
        native(call(&Term::symbol(name), all.clone()), "%composed", [value::list(all)])
    };
    // Each outer call shows as that of the procedure, and passes on any number of values.
    "%composed" (procedures: List, all: Vec<Term>) => {
        let mut outer: Vec<Term> = procedures.iter().collect();
        let inner = call(&outer.pop().unwrap_or_else(|| primitive("values")), all);
        outer.into_iter().rfold(inner, |inner, f| call(&native(f.clone(), "%feed", [f]), [inner]))
    };
}

/// A procedure that shows as the call that has made it, and passes those arguments on to `helper`.
fn made(effects: &mut Effects, maker: &str, helper: &str, arguments: Vec<Term>) -> Term {
    effects.be_quiet();
    native(call(&Term::symbol(maker), arguments.clone()), helper, arguments)
}

/// The step of `andmap` or `ormap`. `code` takes the procedure, the first element and the others.
fn chained(
    effects: &mut Effects,
    code: &'static str,
    none: bool,
    f: Procedure,
    list: &List,
) -> Result<Term, Refusal> {
    Ok(match halves(&list.0) {
        None => none.into(),
        Some((last, rest)) if is_null(&rest) => f.call([last]),
        Some((first, rest)) => {
            effects.be_quiet();
            call(&super::shown(code)?, [f.0, first, rest])
        }
    })
}

/// The call of a primitive that goes on with the rest of its lists.
fn again<const N: usize>(name: &'static str, first: [Term; N], lists: Vec<Term>) -> Term {
    call(&primitive(name), first.into_iter().chain(lists))
}

type Heads = Option<(Vec<Term>, Vec<Term>)>;

/// The first element and the rest of each list, unless one is empty.
fn heads(lists: impl Iterator<Item = Term>) -> Result<Heads, Refusal> {
    let lists: Vec<Term> = lists.collect();
    match lists.iter().find(|list| !is_object_pair(list) && !is_null(list)) {
        Some(other) => Err(format!("expected a list, but found {}", other.brief()).into()),
        None if lists.iter().any(is_null) => Ok(None),
        None => Ok(Some(lists.iter().map(|list| (car(list), cdr(list))).unzip())),
    }
}

fn tabulate(
    effects: &mut Effects,
    maker: &'static str,
    count: usize,
    f: &Procedure,
) -> Result<Term, Refusal> {
    effects.reserve(count.saturating_mul(3 * PAIR_BYTES))?;
    Ok(call(&primitive(maker), (0..count).map(|k| f.call([k.into()]))))
}

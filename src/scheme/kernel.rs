//! Core Scheme: its grammar, values, contexts and reductions. The procedures are in `library/`.

use super::equality::{eqv, is_not_listed};
use super::value::{self, VECTOR, car, cdr, is_new_pair, is_object_pair, was_list};
use super::{dialects, library};
use crate::Term;

library::names::language_with_primitives! {
    /// The core of [`Scheme`](crate::Scheme).
    pub struct Kernel;
    notation { dialects::notation };

    #[function] form (lambda (x ...) t) binds x ... in t;
    #[function] form (lambda (x ... . y) t) binds x ... in t binds y in t;
    form (define x t) defines x;
    form (set! x t) assigns x;
    form (if t1 t2 t3);
    form (begin t ...) splices t;
    form (%scope t) encloses t;
    #[shown] form (quote d:data);
    #[shown] form (%vector d:data ...);
    form (%call d:symbol t ...);
    form (define-syntax d:data ...);
    #[shown] form (t1 t2 ...);
    alias λ = lambda;

    value b:bool;
    value n:number;
    value s:string;
    value (quote d:symbol);
    value (lambda (x ...) t);
    value (lambda (x ... . y) t);
    value (list v ...);
    value (cons v1 v2) if !was_list(v2);

    context (define x C);
    context (set! x C);
    context (if C t2 t3);
    context (begin v ... C t1 t2 ...);
    context (%call d v ... C t ...);
    context (v ... C t ...);

    // The forms.
    #[name = "variable"]
    reduce x:var => { |effects| library::of_variable(effects, x) };
    #[quiet] reduce (define x:var v) => { |effects| effects.define(x, v) };
    reduce (set! x:var v) => { |effects| effects.set(x, v) };
    reduce (if #f t1 t2) => t2;
    reduce (if v t1 t2) => t1;
    #[quiet] reduce (%scope t:data) => { |effects| effects.declare(t) };
    reduce (begin) => { () };
    reduce (begin v ... t) => t;
    reduce (quote ()) => (list);
    reduce (quote d:atom) => { d };
    reduce (quote d:data) => { |effects| effects.memo(d, |_| Ok(value::of_datum(d))) };
    reduce (%vector d:data ...) => { Term::object(&VECTOR, d.into_iter().map(value::of_datum)) };
    reduce (define-syntax d:data ...) => { () };

    // Calls.
    #[name = "call"]
    reduce ((lambda (x:var ...) t) v ...) if x.len() == v.len() => t[x := v ...];
    #[name = "call"]
    reduce ((lambda y:var t) v ...) => t[y := (list v ...)];
    #[name = "call"] #[quiet]
    reduce ((lambda (x1:var x2:var ... . y:var) t) v1 v2 ...) if x2.len() <= v2.len()
        => ((lambda (x2 ... . y) t)[x1 := v1] v2 ...);

    // Two procedures whose steps read best as forms.
    reduce (for-each v_f v) if is_object_pair(v)
        => (begin (v_f { car(v) }) (for-each v_f { cdr(v) }));
    reduce (filter v_f (list v1 v2 ...)) if !is_new_pair(v1) && !v2.iter().any(|it| is_new_pair(it))
        => (append (if (v_f v1) (list v1) (list)) (if (v_f v2) (list v2) (list)) ...);

    // These only save the time of a look into the library's tables.
    reduce (+ a:number b:number) => { a + b };
    reduce (- a:number b:number) => { a - b };
    reduce (* a:number b:number) => { a * b };
    reduce (= a:number b:number) => { a == b };
    reduce (< a:number b:number) => { a < b };
    reduce (> a:number b:number) => { a > b };
    reduce (<= a:number b:number) => { a <= b };
    reduce (>= a:number b:number) => { a >= b };
    reduce (quotient a:int b:int) if b > 0 => { a / b };
    reduce (remainder a:int b:int) if b > 0 => { a % b };
    reduce (modulo a:int b:int) if b > 0 => { a.rem_euclid(b) };
    reduce (add1 n:int) if n < i64::MAX => { n + 1 };
    reduce (sub1 n:int) if n > i64::MIN => { n - 1 };
    reduce (even? n:int) => { n % 2 == 0 };
    reduce (odd? n:int) => { n % 2 != 0 };
    reduce (zero? n:number) => { n.is_zero() };
    reduce (not v) => { !value::is_true(v) };
    reduce (eqv? v1 v2) => { eqv(v1, v2) };
    reduce (abs n:int) if n > i64::MIN => { n.abs() };
    reduce (null? v) => { value::is_null(v) };
    reduce (pair? v) => { value::is_pair(v) };
    reduce (car v) if is_object_pair(v) => { car(v) };
    reduce (cdr v) if is_object_pair(v) => { cdr(v) };
    reduce (cadr v) if is_object_pair(v) && is_object_pair(&cdr(v)) => { car(&cdr(v)) };
    reduce (cddr v) if is_object_pair(v) && is_object_pair(&cdr(v)) => { cdr(&cdr(v)) };
    reduce (member v1 v2) if is_not_listed(v1, v2) => { false };
    reduce (cons v1 v2) => { |effects| value::shared_cons(effects, v1, v2) };
    reduce (foldl v_f v1 v2) if is_object_pair(v2) => (foldl v_f (v_f { car(v2) } v1) { cdr(v2) });
    reduce (foldr v_f v1 v2) if is_object_pair(v2) => (v_f { car(v2) } (foldr v_f v1 { cdr(v2) }));

    // The library, and the errors of all calls. Short calls need no vector.
    #[name = ""]
    reduce (%call d:symbol v) => { |effects| library::call_helper(effects, d, &[v]) };
    #[name = ""]
    reduce (%call d:symbol v1 v2) => { |effects| library::call_helper(effects, d, &[v1, v2]) };
    #[name = ""]
    reduce (%call d:symbol v ...) => { |effects| library::call_helper(effects, d, &v) };
    #[name = ""]
    reduce (v_f v) => { |effects| library::call(effects, v_f, &[v]) };
    #[name = ""]
    reduce (v_f v1 v2) => { |effects| library::call(effects, v_f, &[v1, v2]) };
    #[name = ""]
    reduce (v_f v1 v2 v3) => { |effects| library::call(effects, v_f, &[v1, v2, v3]) };
    #[name = ""]
    reduce (v_f v ...) => { |effects| library::call(effects, v_f, &v) };
}

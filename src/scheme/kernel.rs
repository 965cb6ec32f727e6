//! Core Scheme: its grammar, values, contexts and reductions.

use super::value::{self, equal, eqv, is_list, is_pair};
use super::{errors, lists, numbers, text};
use crate::Number;

crate::language! {
    /// The core of [`Scheme`](crate::Scheme).
    pub struct Kernel;

    #[function] form (lambda (x ...) t) binds x ... in t;
    #[function] form (lambda (x ... . y) t) binds x ... in t binds y in t;
    form (define x t) defines x;
    form (set! x t) assigns x;
    form (if t1 t2 t3);
    form (begin);
    form (begin e:expr t ...);
    #[shown] form (quote d:atom);
    form (define-syntax d:data ...);
    #[shown] form (t1 t2 ...);
    alias λ = lambda;

    primitive apply call/cc error void not eqv? equal?;
    primitive boolean? symbol? string? procedure? void? null? pair? list?;
    primitive number? integer? rational? exact-integer? exact? inexact? nan? infinite? finite?;
    primitive zero? positive? negative? even? odd? = < > <= >= min max;
    primitive + - * / quotient remainder modulo floor-quotient gcd lcm abs add1 sub1 square;
    primitive floor ceiling round truncate numerator denominator exact inexact;
    primitive sqrt expt exp log sin cos tan asin acos atan;
    primitive list cons car cdr caar cadr cdar cddr;
    primitive caaar caadr cadar caddr cdaar cdadr cddar cdddr;
    primitive caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr;
    primitive cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr;
    primitive length append reverse list-ref list-tail list-copy last make-list;
    primitive memv member assv assoc map for-each filter foldl foldr;
    primitive string-length string-append substring string-copy string-upcase string-downcase;
    primitive string=? string<? string>? string<=? string>=? symbol=? boolean=?;
    primitive symbol->string string->symbol number->string string->number;
    primitive display write newline displayln write-string;
    alias call-with-current-continuation = call/cc;
    alias eq? = eqv?;
    alias memq = memv;
    alias assq = assv;
    alias real? = number?;
    alias complex? = number?;
    alias exact->inexact = inexact;
    alias inexact->exact = exact;
    alias truncate-quotient = quotient;
    alias truncate-remainder = remainder;
    alias floor-remainder = modulo;
    alias first = car;
    alias rest = cdr;
    alias second = cadr;
    alias third = caddr;
    alias empty? = null?;

    value b:bool;
    value n:number;
    value s:string;
    value (quote d:symbol);
    value (lambda (x ...) t);
    value (lambda (x ... . y) t);
    value (list v ...);
    value (cons v1 v2) if !is_list(v2);

    context (define x C);
    context (set! x C);
    context (if C t2 t3);
    context (begin v ... C t1 t2 ...);
    context (v ... C t ...);

    // The forms.
    #[name = "variable"]
    reduce x:var => { |effects| value::of_variable(effects, x) };
    reduce (define x:var v) => { |effects| effects.define(x, v) };
    reduce (set! x:var v) => { |effects| effects.set(x, v) };
    reduce (if #f t1 t2) => t2;
    reduce (if v t1 t2) => t1;
    reduce (begin) => { () };
    reduce (begin v ... t) => t;
    reduce (quote ()) => (list);
    reduce (quote d:atom) => { d };
    reduce (define-syntax d:data ...) => { errors::left_out("define-syntax", "macros") };

    // Calls.
    #[name = "call"]
    reduce ((lambda (x:var ...) t) v ...) if x.len() == v.len() => t[x := v ...];
    #[name = "call"]
    reduce ((lambda y:var t) v ...) => t[y := (list v ...)];
    #[name = "call"] #[quiet]
    reduce ((lambda (x1:var x2:var ... . y:var) t) v1 v2 ...) if x2.len() <= v2.len()
        => ((lambda (x2 ... . y) t)[x1 := v1] v2 ...);
    reduce (apply v_f v1 ... (list v2 ...)) => (v_f v1 ... v2 ...);

    // Control.
    reduce (call/cc v_f) => (v_f { |effects| effects.capture() });
    #[name = "continue"]
    reduce (k:continuation v) => { |effects| effects.resume(k, v) };
    #[name = "continue"]
    reduce (k:continuation) => { |effects| effects.resume(k, &().into()) };
    reduce (error v1 v2 ...) => { |effects| errors::raised(effects, v1, &v2) };
    reduce (void v ...) => { () };

    // Output.
    reduce (display v) => { |effects| text::print(effects, v, text::Style::Display) };
    reduce (write v) => { |effects| text::print(effects, v, text::Style::Write) };
    reduce (newline) => { |effects| effects.print("\n") };
    reduce (displayln v) => { |effects| text::print_line(effects, v) };
    reduce (write-string s:string) => { |effects| effects.print(s) };

    // Equality and types.
    reduce (not v) => { v.as_bool() == Some(false) };
    reduce (eqv? v1 v2) => { eqv(v1, v2) };
    reduce (equal? v1 v2) => { equal(v1, v2) };
    reduce (boolean=? a:bool b:bool) => { a == b };
    reduce (symbol=? (quote a:symbol) (quote b:symbol)) => { a == b };
    reduce (boolean? v) => { v.as_bool().is_some() };
    reduce (symbol? v) => { value::symbol(v).is_some() };
    reduce (string? v) => { v.as_str().is_some() };
    reduce (procedure? v) => { value::is_procedure(v) };
    reduce (void? v) => { v.is_void() };
    reduce (null? (list)) => #t;
    reduce (null? v) => #f;
    reduce (pair? v) => { is_pair(v) };
    reduce (list? v) => { is_list(v) };
    reduce (number? v) => { v.as_number().is_some() };
    reduce (integer? v) => { v.as_number().is_some_and(|n| n.is_integer()) };
    reduce (rational? v) => { v.as_number().is_some_and(|n| n.to_exact().is_some()) };
    reduce (exact-integer? v) => { v.as_number().is_some_and(|n| n.is_exact() && n.is_integer()) };

    // Pairs and lists.
    reduce (cons v1 (list v2 ...)) => (list v1 v2 ...);
    reduce (car (list v1 v2 ...)) => v1;
    reduce (car (cons v1 v2)) => v1;
    reduce (cdr (list v1 v2 ...)) => (list v2 ...);
    reduce (cdr (cons v1 v2)) => v2;
    // These share the tail, which the rule for every `c…r` would copy.
    reduce (cddr (list v1 v2 v3 ...)) => (list v3 ...);
    reduce (cdddr (list v1 v2 v3 v4 ...)) => (list v4 ...);
    reduce (cddddr (list v1 v2 v3 v4 v5 ...)) => (list v5 ...);
    reduce (length v) if is_list(v) => { lists::length(v) };
    reduce (append) => (list);
    reduce (append v) => v;
    reduce (append (list) v) => v;
    reduce (append v (list)) if is_list(v) => v;
    reduce (append (list v1 ...) (list v2 ...)) => (list v1 ... v2 ...);
    reduce (append (list v1 v2 ...) v) => (cons v1 (append (list v2 ...) v));
    #[quiet] reduce (append (list v1 ...) (list v2 ...) v3 v4 ...)
        => (append (list v1 ... v2 ...) v3 v4 ...);
    reduce (reverse (list v ...)) => { value::list(v.into_iter().rev().cloned()) };
    reduce (list-ref v k:int) => { lists::item(v, k) };
    reduce (list-tail v k:int) => { lists::tail(v, k) };
    reduce (list-copy (list v ...)) => { value::list(v.into_iter().cloned()) };
    reduce (last (list v1 ... v2)) => v2;
    reduce (make-list k:int v) if k >= 0 => { |effects| lists::repeat(effects, k, v) };
    reduce (memv v1 v2) if is_list(v2) => { lists::member(v1, v2, eqv) };
    reduce (member v1 v2) if is_list(v2) => { lists::member(v1, v2, equal) };
    reduce (assv v1 v2) if is_list(v2) => { lists::assoc(v1, v2, eqv) };
    reduce (assoc v1 v2) if is_list(v2) => { lists::assoc(v1, v2, equal) };

    // Procedures that call procedures. Those that take several lists stop with the shortest.
    reduce (map v_f (list v ...)) => (list (v_f v) ...);
    reduce (map v_f (list v1 v2 ...) (list v3 v4 ...) ...)
        => (cons (v_f v1 v3 ...) (map v_f (list v2 ...) (list v4 ...) ...));
    reduce (map v_f (list v1 ...) (list v2 ...) ...) => (list);
    reduce (for-each v_f (list v ...)) => (void (v_f v) ...);
    reduce (for-each v_f (list v1 ...) (list v2 ...) ...)
        => (void (map v_f (list v1 ...) (list v2 ...) ...));
    reduce (filter v_f (list)) => (list);
    reduce (filter v_f (list v1 v2 ...))
        => (if (v_f v1) (cons v1 (filter v_f (list v2 ...))) (filter v_f (list v2 ...)));
    reduce (foldl v_f v (list)) => v;
    reduce (foldl v_f v (list v1 v2 ...)) => (foldl v_f (v_f v1 v) (list v2 ...));
    reduce (foldr v_f v (list)) => v;
    reduce (foldr v_f v (list v1 v2 ...)) => (v_f v1 (foldr v_f v (list v2 ...)));
    reduce (member v (list) v_f) => #f;
    reduce (member v (list v1 v2 ...) v_f)
        => (if (v_f v v1) (list v1 v2 ...) (member v (list v2 ...) v_f));
    reduce (assoc v (list) v_f) => #f;
    reduce (assoc v (list v1 v2 ...) v_f) => (if (v_f v (car v1)) v1 (assoc v (list v2 ...) v_f));

    // Numbers. The rules for two arguments only save time.
    reduce (+ a:number b:number) => { a + b };
    reduce (- a:number b:number) => { a - b };
    reduce (* a:number b:number) => { a * b };
    reduce (= a:number b:number) => { a == b };
    reduce (< a:number b:number) => { a < b };
    reduce (> a:number b:number) => { a > b };
    reduce (+ n:number ...) => { |effects| numbers::fold(effects, 0.into(), n, |a, b| Ok(a + b)) };
    reduce (* n:number ...) => { |effects| numbers::fold(effects, 1.into(), n, |a, b| Ok(a * b)) };
    reduce (- n:number) => { -n };
    reduce (- m:number n:number ...) => { |effects| numbers::fold(effects, m, n, |a, b| Ok(a - b)) };
    reduce (/ n:number) => { numbers::divide(&1.into(), &n) };
    reduce (/ m:number n:number ...) => { |effects| numbers::fold(effects, m, n, numbers::divide) };
    reduce (= n:number ...) if !n.is_empty() => { n.is_sorted_by(|a, b| a == b) };
    reduce (< n:number ...) if !n.is_empty() => { n.is_sorted_by(|a, b| a < b) };
    reduce (> n:number ...) if !n.is_empty() => { n.is_sorted_by(|a, b| a > b) };
    reduce (<= n:number ...) if !n.is_empty() => { n.is_sorted_by(|a, b| a <= b) };
    reduce (>= n:number ...) if !n.is_empty() => { n.is_sorted_by(|a, b| a >= b) };
    reduce (min m:number n:number ...) => { numbers::extreme(m, n, Number::lt) };
    reduce (max m:number n:number ...) => { numbers::extreme(m, n, Number::gt) };
    reduce (quotient a:number b:number) => { numbers::on_integers(&a, &b, Number::quotient) };
    reduce (remainder a:number b:number) => { numbers::on_integers(&a, &b, Number::remainder) };
    reduce (modulo a:number b:number) => { numbers::on_integers(&a, &b, Number::modulo) };
    reduce (floor-quotient a:number b:number) => { numbers::floor_quotient(&a, &b) };
    reduce (gcd n:number ...) => { |effects| numbers::fold(effects, 0.into(), n, numbers::gcd) };
    reduce (lcm n:number ...) => { |effects| numbers::fold(effects, 1.into(), n, numbers::lcm) };
    reduce (exact? n:number) => { n.is_exact() };
    reduce (inexact? n:number) => { !n.is_exact() };
    reduce (nan? n:number) => { n.to_f64().is_nan() };
    reduce (infinite? n:number) => { !n.is_exact() && n.to_f64().is_infinite() };
    reduce (finite? n:number) => { n.is_exact() || n.to_f64().is_finite() };
    reduce (zero? n:number) => { n.is_zero() };
    reduce (positive? n:number) => { n > Number::from(0) };
    reduce (negative? n:number) => { n < Number::from(0) };
    reduce (even? n:number) if n.is_integer() => { numbers::is_even(&n) };
    reduce (odd? n:number) if n.is_integer() => { !numbers::is_even(&n) };
    reduce (abs n:number) => { n.abs() };
    reduce (add1 n:number) => { n + Number::from(1) };
    reduce (sub1 n:number) => { n - Number::from(1) };
    reduce (square n:number) => { &n * &n };
    reduce (floor n:number) => { n.floor() };
    reduce (ceiling n:number) => { n.ceiling() };
    reduce (round n:number) => { n.round() };
    reduce (truncate n:number) => { n.truncate() };
    reduce (numerator n:number) => { n.numerator().ok_or(numbers::NOT_FINITE) };
    reduce (denominator n:number) => { n.denominator().ok_or(numbers::NOT_FINITE) };
    reduce (exact n:number) => { n.to_exact().ok_or(numbers::NOT_FINITE) };
    reduce (inexact n:number) => { n.to_inexact() };
    reduce (sqrt n:number) => { n.sqrt().ok_or(numbers::COMPLEX) };
    reduce (expt a:number b:number) => { |effects| numbers::power(effects, &a, &b) };
    reduce (exp n:number) => { numbers::real(&n, f64::exp) };
    reduce (log n:number) => { numbers::logarithm(&n) };
    reduce (log n:number base:number) => { numbers::real(&n, |x| x.log(base.to_f64())) };
    reduce (sin n:number) => { numbers::real(&n, f64::sin) };
    reduce (cos n:number) => { numbers::real(&n, f64::cos) };
    reduce (tan n:number) => { numbers::real(&n, f64::tan) };
    reduce (asin n:number) => { numbers::real(&n, f64::asin) };
    reduce (acos n:number) => { numbers::real(&n, f64::acos) };
    reduce (atan n:number) => { numbers::real(&n, f64::atan) };
    reduce (atan y:number x:number) => { numbers::real(&y, |y| y.atan2(x.to_f64())) };

    // Strings and symbols.
    reduce (string-length s:string) => { s.chars().count() };
    reduce (string-append s:string ...) => { |effects| text::append(effects, &s) };
    reduce (substring s:string start:int) => { text::substring(s, start, None) };
    reduce (substring s:string start:int end:int) => { text::substring(s, start, Some(end)) };
    reduce (string-copy s:string) => s;
    reduce (string-copy s:string k:int ...) => (substring s k ...);
    reduce (string-upcase s:string) => { s.to_uppercase() };
    reduce (string-downcase s:string) => { s.to_lowercase() };
    reduce (string=? s:string ...) if !s.is_empty() => { s.is_sorted_by(|a, b| a == b) };
    reduce (string<? s:string ...) if !s.is_empty() => { s.is_sorted_by(|a, b| a < b) };
    reduce (string>? s:string ...) if !s.is_empty() => { s.is_sorted_by(|a, b| a > b) };
    reduce (string<=? s:string ...) if !s.is_empty() => { s.is_sorted_by(|a, b| a <= b) };
    reduce (string>=? s:string ...) if !s.is_empty() => { s.is_sorted_by(|a, b| a >= b) };
    reduce (symbol->string (quote d:symbol)) => { d };
    reduce (string->symbol s:string) => { value::quote(s) };
    reduce (number->string n:number) => { n.to_string() };
    reduce (number->string n:int radix:int) => { text::spell(n, radix) };
    reduce (string->number s:string) => { text::number(s) };
    reduce (string->number s:string radix:int) => { text::integer(s, radix) };

    #[name = "c…r"]
    reduce (p:primitive v) if lists::path(p).is_some() => { lists::select(p, v) };
    reduce (v_f v ...) => { errors::misuse(v_f, &v) };
}

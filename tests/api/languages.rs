//! The languages that the tests share.

use resugar::{Language, Program};

resugar::sugar! {
    pub struct Logic;

    (And t1 t2) => (if t1 t2 #f);
    (Or t1 t2) => (if t1 #t t2);
    (Let x t1 t2) => ((λ (x) t2) t1);
    (Either t1 t2) => (let (x t1) (if x x t2));
    (Twice t) => (+ t t);
    (Double n:int) => { n * 2 };
    (Odd t) => (let (x t) (if (> x 0) (Even (- x 1)) #f));
    (Even t) => (let (x t) (if (> x 0) (Odd (- x 1)) #t));
}

resugar::language! {
    /// A core with a store, output, continuations and definitions.
    pub struct Imperative;

    #[function] form (λ (x ...) t) binds x ... in t;
    form (define x t) defines x;
    form (set! x t) assigns x;
    form (if t1 t2 t3);
    form (seq t1 t2);
    #[shown] form (print t);
    #[shown] form (call/cc t);
    #[shown] form (+ t1 t2);
    #[shown] form (< t1 t2);
    #[shown] form (t1 t2 ...);

    value b:bool;
    value n:int;
    value (λ (x ...) t);

    context (define x C);
    context (set! x C);
    context (if C t2 t3);
    context (seq C t2);
    context (print C);
    context (call/cc C);
    context (+ C t2);
    context (+ v1 C);
    context (< C t2);
    context (< v1 C);
    context (C t ...);
    context (v1 v2 ... C t ...);

    reduce x:var => { |effects| effects.get(x) };
    reduce (define x v) => { |effects| effects.define(x, v) };
    reduce (set! x v) => { |effects| effects.set(x, v) };
    reduce (if #t t1 t2) => t1;
    reduce (if #f t1 t2) => t2;
    reduce (seq v t) => t;
    reduce (print n:int) => { |effects| effects.print(&format!("{n};")) };
    reduce (call/cc v) => (v { |effects| effects.capture() });
    reduce (+ a:int b:int) => { a + b };
    reduce (< a:int b:int) => { a < b };
    reduce (k:continuation v) => { |effects| effects.resume(k, v) };
    reduce ((λ (x ...) t) v ...) => t[x := v ...];
}

resugar::sugar! {
    pub struct Loops extends Imperative;

    (Let x t1 t2) => ((λ (x) t2) t1);
    (Inc x) => (set! x (+ x 1));
    (Escape k t) => (call/cc (λ (k) t));
    (While t1 t2) => (Let loop #f (seq (set! loop (λ () (if t1 (seq t2 (loop)) #f))) (loop)));
}

pub fn logic(source: &str) -> Program {
    Logic::parse(source).unwrap()
}

pub fn loops(source: &str) -> Program {
    Loops::parse(source).unwrap()
}

//! The same sugars over `Lambda`, and over `Lambda` wrapped as a black box.

use resugar::{Fault, Halt, Lambda, Language, Term};

resugar::language! {
    pub struct Wrapped;

    form (if t1 t2 t3);
    form (let (x t1) t2) binds x in t2;
    form (let ((x t1) ...) t2) binds x ... in t2;
    #[shown] form (λ (x ...) t) binds x ... in t;
    form (λN (x ...) t) binds x ... in t;
    alias lambda = λ;
    alias lambdaN = λN;
    #[shown] form (t1 t2 ...);
    #[shown] form (list t ...);
    #[shown] form (cons t1 t2);
    form (first t);
    form (rest t);
    form (empty? t);
    #[shown] form (+ t ...);
    #[shown] form (- t1 t2 ...);
    #[shown] form (* t ...);
    #[shown] form (/ t1 t2 ...);
    #[shown] form (< t1 t2 ...);
    #[shown] form (> t1 t2 ...);
    #[shown] form (= t1 t2 ...);
    #[shown] form (<= t1 t2 ...);
    #[shown] form (>= t1 t2 ...);
    #[shown] form (equal? t1 t2);
    #[shown] form (not t);

    value b:bool;
    value n:number;
    value s:string;
    value x:var;
    value (λ (x ...) t);
    value (λN (x ...) t);
    value (list v ...);

    stepper { step } probe (+ 0 0);
}

/// One step of `Lambda`.
pub fn step(term: &Term) -> Result<Term, Fault> {
    if holds_sugar(term) {
        return Err(Fault::broken(format_args!("it was shown a sugar in {term}")));
    }
    match Lambda::program(term).map_err(Fault::broken)?.step() {
        Ok(step) => Ok(step.ok_or("a value has no step")?.term()),
        Err(Halt::Stuck(stuck)) => Err(Fault::new(stuck.reason)),
        Err(Halt::Limit(limit)) => Err(limit.into()),
        Err(other) => Err(Fault::broken(other)),
    }
}

/// Here the sugars, and nothing else, start with a capital.
fn holds_sugar(term: &Term) -> bool {
    term.as_symbol().is_some_and(|name| name.starts_with(char::is_uppercase))
        || term.items().any(holds_sugar)
}

macro_rules! sugars {
    ($name:ident extends $core:ident) => {
        resugar::sugar! {
            pub struct $name extends $core;
            keyword in where;

            (And t1 t2) => (if t1 t2 #f);
            (Or t1 t2) => (if t1 #t t2);
            (Not t1) => (if t1 #f #t);
            (Or1 t1 t2) => (let (x t1) (if x x t2));
            (Nor x y) => (And (not x) (not y));
            (Sg t1 t2 t3) => (And (Or t1 t2) (Not t3));
            (Sg1 t1 t2 t3) => (And (Or t1 t3) (not t2));

            S => (λN (x1 x2 x3) (x1 x3 (x2 x3)));
            K => (λN (x1 x2) x1);
            I => (λN (x) x);
            ForceAnd => (λN (x1 x2) (if x1 x2 #f));

            (HygienicAdd t1 t2) => (let (x t1) (+ x t2));
            (Subst t1 x t2) => (let (x t2) t1);
            (Let x t1 t2) => ((λ (x) t2) t1);

            (Odd t) => (let (x t) (if (> x 0) (Even (- x 1)) #f));
            (Even t) => (let (x t) (if (> x 0) (Odd (- x 1)) #t));
            (Map t1 t2) =>
                (let ((f t1) (x t2)) (if (empty? x) (list) (cons (f (first x)) (Map f (rest x)))));
            (Filter t (list v1 v2 ...)) =>
                (let (f t) (if (f v1) (cons v1 (Filter f (list v2 ...))) (Filter f (list v2 ...))));
            (Filter t (list)) => (list);
            (Fib 0) => 1;
            (Fib 1) => 1;
            (Fib n:int) if n > 1 => (+ (Fib (- n 1)) (Fib (- n 2)));

            (Flip t1 t2) => (- t2 t1);
            (Twice t) => (+ t t);
            (Either t1 t2) => (if t1 t2 (+ t2 1));
            (Late t) => (+ (* 2 3) t);
            (Call t1 t2) => (t1 t2);
            (Same t) => t;
            (Const t) => (λ (x) t);
            (Lazy x t) => (λN (x) t);
            (Sum) => 0;
            (Sum t1 t2 ...) => (+ t1 (Sum t2 ...));
            (Cond (else t)) => t;
            (Cond (t1 t2) clause ...) => (if t1 t2 (Cond clause ...));
            (Doubles t ...) => (list (* 2 t) ...);
            (AddAll t u ...) => (list (+ t u) ...);
            (Let* () body) => body;
            (Let* ((x t) more ...) body) => (let (x t) (Let* (more ...) body));
            (Each t1 where x in t2) => (Map (λ (x) t1) t2);
            (Rec f x body) => ((λ (g) (g g)) (λ (g) (λ (x) (let (f (λ (y) ((g g) y))) body))));
            #[hidden] (Both t1 t2) => (if t1 t2 #f);
            (Between t1 t2 t3) => (let (x t2) (Both (< t1 x) (< x t3)));
        }
    };
}

sugars!(Compiled extends Lambda);
sugars!(Boxed extends Wrapped);

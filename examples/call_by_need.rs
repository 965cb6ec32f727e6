//! The call-by-need λ-calculus of Ariola and Felleisen. It has no store: a `let` is evaluated when
//! evaluation reaches its variable, and only once.
//!
//! `cargo run --example call_by_need -- trace -e '((λ (x) (+ x x)) (* 2 3))'`

resugar::language! {
    pub struct Need;

    class op = + | - | *;
    class V = n:int | (λ (x) t);

    #[shown] form (λ (x) t) binds x in t;
    #[shown] form (let (x t1) t2) binds x in t2;
    #[shown] form (t1 t2);
    #[shown] form (op t1 t2);
    form (if0 t1 t2 t3);

    // An answer is a function together with its bindings.
    value V;
    value (let (x t) v) if v.as_int().is_none();

    context (C t) | (op C t) | (op v C) | (if0 C t1 t2) | (let (x t) C);
    context E;
    context (let (x C) E[x]);

    #[name = "beta"] reduce ((λ (x) t1) t2) => (let (x t2) t1);
    #[name = "deref"] reduce (let (x V) E[x]) => (let (x V) E[V]);
    #[name = "lift"] reduce ((let (x t1) v) t2) => (let (x t1) (v t2));
    #[name = "assoc"] reduce (let (x (let (y t) v)) E[x]) => (let (y t) (let (x v) E[x]));
    #[name = "drop"] reduce (let (x t) n:int) => n;

    reduce (op a:int b:int) => { match op { "+" => a + b, "-" => a - b, _ => a * b } };
    reduce (if0 0 t1 t2) => t1;
    reduce (if0 n:int t1 t2) => t2;
}

resugar::sugar! {
    pub struct CallByNeed extends Need;

    (Unless t1 t2) => (if0 t1 t2 0);
    (Square t) => (let (x t) (* x x));
    // Nothing is evaluated before it is needed, so the plain fixed-point combinator will do.
    (Rec f t) => (let (g (λ (f) t)) ((λ (x) (g (x x))) (λ (x) (g (x x)))));
}

fn main() -> std::process::ExitCode {
    resugar::cli::main::<CallByNeed>()
}

//! The λ-calculus with β anywhere, and a translation into continuation-passing style as a metafunction.
//! `trace` follows the normal order, and `graph` draws every order.
//!
//! `cargo run --example full_beta -- graph -e '((λ (x) (x x)) ((λ (y) y) z))'`

resugar::language! {
    pub struct Calculus;

    #[shown] form (λ (x) t) binds x in t;
    #[shown] form (t1 t2);
    #[shown] form (cps t);

    value x:var;
    context anywhere;

    #[name = "beta"] reduce ((λ (x) t1) t2) => t1[x := t2];
    reduce (cps v) => (translate v);

    // `k`, `f` and `a` capture nothing, whatever the term calls its own variables.
    function (translate x:var) => (λ (k) (k x));
    function (translate (λ (x) t)) => (λ (k) (k (λ (x) (translate t))));
    function (translate (t1 t2))
        => (λ (k) ((translate t1) (λ (f) ((translate t2) (λ (a) ((f a) k))))));
}

resugar::sugar! {
    pub struct FullBeta extends Calculus;

    (Fn (x) t) => (λ (x) t);
    (Fn (x y z ...) t) => (λ (x) (Fn (y z ...) t));

    Zero => (Fn (s z) z);
    (Succ n) => (Fn (s z) (s ((n s) z)));
    (Plus m n) => (Fn (s z) ((m s) ((n s) z)));
    Omega => ((λ (x) (x x)) (λ (x) (x x)));
}

fn main() -> std::process::ExitCode {
    resugar::cli::main::<FullBeta>()
}

//! Delimited continuations over the papers' language. A captured context keeps its sugars.
//!
//! `cargo run --example shift_reset -- trace -e '(reset (And (shift k (list (k #t) (k #f))) (< 1 2)))'`

resugar::language! {
    pub struct Delimited extends resugar::Paper;

    #[shown] form (reset t);
    #[shown] form (shift k t) binds k in t;

    context (reset C);
    context E except (reset C);

    reduce (reset v) => v;
    #[name = "shift"] reduce (reset E[(shift k t)]) => (reset t[k := (λ (x) (reset E[x]))]);
    // The whole program is delimited too, as it is in Racket.
    reduce E[(shift k t)] => (reset t[k := (λ (x) (reset E[x]))]);
}

resugar::sugar! {
    pub struct ShiftReset extends Delimited;

    (Abort t) => (shift k t);
    // `(Collect (+ (Yield 1) (Yield 2)))` is `(list 1 2)`.
    (Yield t) => (let (x t) (shift k (cons x (k x))));
    (Collect t) => (reset (let (ignored t) (list)));
}

fn main() -> std::process::ExitCode {
    resugar::cli::main::<ShiftReset>()
}

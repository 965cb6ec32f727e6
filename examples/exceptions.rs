//! Exceptions over the papers' language. One rule drops the whole context of a `raise`, sugars and all.
//!
//! `cargo run --example exceptions -- trace -e '(try (And (raise 3) #t) (λ (e) e))'`

resugar::language! {
    pub struct Raising extends resugar::Paper;

    #[shown] form (raise t);
    #[shown] form (try t1 t2);

    context (raise C) | (try C t);
    // Every evaluation context, up to the nearest handler.
    context E except (try C t);

    reduce (try v t) => v;
    #[name = "catch"] reduce (try E[(raise v)] t) => (t v);
    reduce (raise v) => stuck "uncaught exception: {v}";
}

resugar::sugar! {
    pub struct Exceptions extends Raising;

    (OrElse t1 t2) => (try t1 (λ (ignored) t2));
    (Ensure t message) => (if t #t (raise message));
}

fn main() -> std::process::ExitCode {
    resugar::cli::main::<Exceptions>()
}

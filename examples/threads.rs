//! Threads that share a store, and a free choice, over the papers' language.
//!
//! `cargo run --example threads -- run --all -e '(let (r (ref 0)) (Then (par (Bump r) (Bump r)) (get r)))'`

resugar::language! {
    pub struct Interleaving extends resugar::Paper;

    #[shown] form (amb t ...);
    #[shown] form (par t1 t2);
    #[shown] form (ref t);
    #[shown] form (get t);
    #[shown] form (put t1 t2);
    #[shown] form (reference x) assigns x;

    value (reference x);

    #[choice] context (par C t) | (par t C);
    context (ref C) | (get C) | (put C t) | (put v C);

    #[choice] reduce (amb t1 ... t t2 ...) => t;
    reduce (par v1 v2) => (list v1 v2);

    reduce (ref v) => (reference { |effects| effects.new_cell("r", v) });
    reduce (get (reference x)) => { |effects| effects.get(x) };
    reduce (put (reference x) v) => { |effects| effects.set(x, v).map(|()| v) };
    reduce (equal? (reference x) (reference y)) => { x == y };

    reduce (amb) => stuck "`amb` has nothing to choose from";
    reduce (get v) => stuck "`get` expects a reference, not {v}";
    reduce (put v1 v2) => stuck "`put` expects a reference, not {v1}";
}

resugar::sugar! {
    pub struct Threads extends Interleaving;

    (Then t1 t2) => (let (ignored t1) t2);
    (Bump t) => (let (r t) (put r (+ (get r) 1)));
    (Await t) => (if t #t (Await t));
}

fn main() -> std::process::ExitCode {
    resugar::cli::main::<Threads>()
}

//! A small π-calculus. Processes pass channels over channels, and `run --all` lists what they may print
//! and finds their deadlocks.
//!
//! `cargo run --example processes -- run --all -e '(par (Send c a) (Send c b) (recv c x (recv c y (Say x y))))'`

resugar::language! {
    pub struct Pi;

    #[shown] form done;
    #[shown] form (par t ...);
    #[shown] form (send a:var b:var t);
    #[shown] form (recv a:var x t) binds x in t;
    #[shown] form (new x t) binds x in t;
    #[shown] form (say a:var t);

    value done;

    #[choice] context (par t1 ... C t2 ...);
    // Where a process is active. A rule can look into two of these at once.
    context P = C | (par t1 ... P t2 ...);

    #[choice] #[name = "pass"]
    reduce (par t1 ... P1[(send a:var b t)] t2 ... P2[(recv a x u)] t3 ...)
        => (par t1 ... P1[t] t2 ... P2[u[x := b]] t3 ...);
    #[choice] #[name = "pass"]
    reduce (par t1 ... P1[(recv a:var x u)] t2 ... P2[(send a b t)] t3 ...)
        => (par t1 ... P1[u[x := b]] t2 ... P2[t] t3 ...);

    reduce (par v ...) => done;
    // A cell is a name that equals no other, wherever it is sent.
    reduce (new x t) => t[x := { |effects| effects.new_cell("c", &().into()) }];
    reduce (say a t) => (second { |effects| effects.print(&format!("{a} ")) } t);
    reduce (send a b t) => stuck "deadlock: nobody receives on {a}";
    reduce (recv a x t) => stuck "deadlock: nobody sends on {a}";

    function (second _ t) => t;
}

resugar::sugar! {
    pub struct Processes extends Pi;

    (Send a b) => (send a b done);
    (Say) => done;
    (Say a b ...) => (say a (Say b ...));
    // Passes on one message.
    (Link a b) => (recv a x (Send b x));
}

fn main() -> std::process::ExitCode {
    resugar::cli::main::<Processes>()
}

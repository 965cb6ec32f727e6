resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    context E;
    reduce (f t) => E[t];
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

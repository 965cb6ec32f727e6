resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    context E;
    reduce (f E[g t]) => 1;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

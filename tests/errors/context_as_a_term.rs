resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    context (f C);
    context E;
    reduce (f E) => 1;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

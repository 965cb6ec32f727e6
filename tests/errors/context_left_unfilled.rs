resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    context (f C);
    context E;
    reduce (f E[(g t1 t2)]) => (f E);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

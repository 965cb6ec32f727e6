resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    context F = (f F) | (g F t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

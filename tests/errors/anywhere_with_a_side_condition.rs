resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    context anywhere;
    reduce (f t) where 1 = t => 2;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

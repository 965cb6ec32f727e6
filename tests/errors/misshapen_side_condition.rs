resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    reduce (f t) where t => 1;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

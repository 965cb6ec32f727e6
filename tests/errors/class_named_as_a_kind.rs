resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    class int = Small | Large;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    form (h t ...);
    reduce (g (h t ...) (h (h t ...) ...)) => 1;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

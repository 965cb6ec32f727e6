resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    form (h t ...);
    reduce (h (a ... b ...) ...) => 1;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    class T = Int | U;
    class U = Bool | T;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

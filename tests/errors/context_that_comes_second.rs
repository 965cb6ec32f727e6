#![deny(deprecated)]

resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    context (g C t);
    context (g t C);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

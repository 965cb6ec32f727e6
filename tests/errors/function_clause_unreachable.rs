resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    function (size t) => 1;
    function (size (f t)) => 2;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    function (size t) => 1;
    reduce (g t1 t2) => (size t1 t2);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

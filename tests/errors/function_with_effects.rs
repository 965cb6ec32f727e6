resugar::language! {
    struct Lang;
    form (f t); form (g t1 t2); value n:int;
    function (say t) => { |effects| effects.print("a") };
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::language! {
    struct Lang;
    form (let x t1 t2) binds x in t2;
    form (set x t) assigns x;
    form (inside x t) binds x in t;
    value n:int;
    reduce (inside x t) => (let x 0 (set x t));
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

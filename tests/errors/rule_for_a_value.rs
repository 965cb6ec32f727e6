resugar::language! {
    struct Core;
    form (box t);
    value n:int;
    value (box v);
    reduce (box v) => v;
}

resugar::sugar! {
    struct Lang extends Core;
    (With x t1 t2) => (let (x t1) t2);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

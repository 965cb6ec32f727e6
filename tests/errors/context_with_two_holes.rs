resugar::language! {
    struct Core;
    form (let (x t1) t2) binds x in t2;
    value n:int;
    context (let (x C) C);
}

resugar::sugar! {
    struct Lang extends Core;
    (With x t1 t2) => (let (x t1) t2);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

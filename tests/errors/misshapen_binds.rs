resugar::language! {
    struct Core;
    form (let (x t1) t2) binds x t2;
}

resugar::sugar! {
    struct Lang extends Core;
    (With x t1 t2) => (let (x t1) t2);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

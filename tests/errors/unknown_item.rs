resugar::language! {
    struct Core;
    from (if t1 t2 t3);
}

resugar::sugar! {
    struct Lang extends Core;
    (With x t1 t2) => (let (x t1) t2);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

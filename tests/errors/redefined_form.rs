resugar::sugar! {
    struct Lang;
    (if t1 t2 t3) => t2;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

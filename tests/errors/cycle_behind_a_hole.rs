resugar::sugar! {
    struct Lang;
    (Grow t1 t2) => (+ t1 (Grow t2 t1));
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

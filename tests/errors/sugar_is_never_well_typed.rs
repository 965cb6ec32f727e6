resugar::sugar! {
    struct Lang extends resugar::Typed;
    (Unless t1 t2) => (if t1 t2 (+ t1 1));
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

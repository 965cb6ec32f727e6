resugar::sugar! {
    struct Lang;
    (And t1 t2) => (if t1 t2 #f);
    (Both t) => (And t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (When t1 t2) => (if t1 t2);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Head t) => (frist t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

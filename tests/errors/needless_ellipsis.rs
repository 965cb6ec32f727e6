resugar::sugar! {
    struct Lang;
    (One t) => (list t ...);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

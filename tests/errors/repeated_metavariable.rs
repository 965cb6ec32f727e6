resugar::sugar! {
    struct Lang;
    (Same t t) => t;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

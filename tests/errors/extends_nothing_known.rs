resugar::sugar! {
    struct Lang extends resugar::Lamda;
    (Same t) => t;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

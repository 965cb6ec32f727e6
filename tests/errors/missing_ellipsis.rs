resugar::sugar! {
    struct Lang;
    (All t ...) => (list t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

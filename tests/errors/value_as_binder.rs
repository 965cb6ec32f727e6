resugar::sugar! {
    struct Lang;
    (With v t) => (let (v 1) t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Bad t) => (let (1 t) t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

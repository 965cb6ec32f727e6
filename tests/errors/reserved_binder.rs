resugar::sugar! {
    struct Lang;
    (Single t) => (let (list t) 1);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

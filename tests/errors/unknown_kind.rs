resugar::sugar! {
    struct Lang;
    (Inc n:integer) => (+ n 1);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

#![deny(deprecated)]

resugar::sugar! {
    struct Lang;
    (Zero? 0) => #t;
    (Zero? t) => #f;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

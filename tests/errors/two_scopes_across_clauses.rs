#![deny(deprecated)]

resugar::sugar! {
    struct Lang;
    (Maybe #t x t) => (let (x 1) t);
    (Maybe #f x t) => t;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

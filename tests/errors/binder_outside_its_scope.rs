#![deny(deprecated)]

resugar::sugar! {
    struct Lang;
    (Inc x t) => (let (x (+ x 1)) t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

#![deny(deprecated)]

resugar::sugar! {
    struct Lang;
    (Both x t) => (+ t (let (x 1) t));
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

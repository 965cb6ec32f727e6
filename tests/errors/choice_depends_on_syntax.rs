#![deny(deprecated)]

resugar::sugar! {
    struct Lang;
    (Not (not t)) => t;
    (Not t) => (not t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

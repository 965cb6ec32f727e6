#![deny(deprecated)]

resugar::sugar! {
    struct Lang;
    (Both d:data) => (list { d.to_string() } d);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

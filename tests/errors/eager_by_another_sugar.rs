#![deny(deprecated)]

resugar::sugar! {
    struct Lang extends resugar::Scheme;
    (Own t) => (define-syntax-rule (own) t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

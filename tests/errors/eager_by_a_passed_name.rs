#![deny(deprecated)]

resugar::sugar! {
    struct Lang;
    (Not t) => (if t #f #t);
    (Twice f t) => (f (f t));
    (Truth t) => (Twice Not t);
    #[eager] (Quiet t) => (Twice Not t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Positive t) if t > 0 => #t;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

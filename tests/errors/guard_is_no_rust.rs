resugar::sugar! {
    struct Lang;
    (Positive n:int) if n > => #t;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

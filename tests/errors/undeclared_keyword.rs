resugar::sugar! {
    struct Lang;
    (Fn x -> t) => (λ (x) t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

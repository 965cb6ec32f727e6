resugar::sugar! {
    struct Lang;
    (Tail t rest ...) => (list rest ...);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

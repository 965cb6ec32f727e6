resugar::sugar! {
    struct Lang;
    #[eager] (Forever t) => (λ () (Forever t));
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Cut a ... b ...) => (list a ... b ...);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

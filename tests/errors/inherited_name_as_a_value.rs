resugar::language! {
    struct Lang extends resugar::Paper;
    value S;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

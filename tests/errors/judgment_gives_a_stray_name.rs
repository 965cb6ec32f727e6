resugar::language! {
    struct Lang extends resugar::TypedCore;
    judgment steps (t ~> v) gives w;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

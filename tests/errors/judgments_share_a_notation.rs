resugar::language! {
    struct Lang extends resugar::TypedCore;
    judgment kind (G |- T : K) gives K;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::language! {
    struct Lang extends resugar::TypedCore;
    -------------------
    G |- (head t) : T;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

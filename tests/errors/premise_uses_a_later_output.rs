resugar::language! {
    struct Lang extends resugar::TypedCore;
    G, t : T2 |- t : T1    G |- t : T2
    ----------------------------------
    G |- (head t) : T1;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

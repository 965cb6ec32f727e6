resugar::language! {
    struct Lang extends resugar::TypedCore;
    G |- t: Int
    ---------------------
    G |- (head t) : Int;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

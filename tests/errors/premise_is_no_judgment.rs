resugar::language! {
    struct Lang;
    keyword Int;
    form (twice t);
    value n:int;
    judgment type (G |- t : T) gives T;

    G |- t: Int
    ---------------------
    G |- (twice t) : Int;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

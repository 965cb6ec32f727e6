resugar::language! {
    struct Lang;
    keyword Int;
    form (twice t);
    value n:int;
    judgment type (G |- t : T) gives T;

    judgment steps (t ~> v) gives w;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

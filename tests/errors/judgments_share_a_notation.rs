resugar::language! {
    struct Lang;
    keyword Int;
    form (twice t);
    value n:int;
    judgment type (G |- t : T) gives T;

    judgment kind (G |- T : K) gives K;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

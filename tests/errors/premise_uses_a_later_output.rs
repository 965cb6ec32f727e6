resugar::language! {
    struct Lang;
    keyword Int;
    form (twice t);
    value n:int;
    judgment type (G |- t : T) gives T;

    G, t : T2 |- t : T1    G |- t : T2
    ----------------------------------
    G |- (twice t) : T1;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Length n:int) => { n.len() };
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Wrap n:int) => { vec![n] };
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Before n:int) if let Some(m) = n.checked_sub(1) => { m };
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Fail) => stuck "no";
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

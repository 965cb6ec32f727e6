resugar::sugar! {
    struct Lang;
    (Odd t) => (Even (- t 1));
    (Even t) => (Odd (- t 1));
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

resugar::sugar! {
    struct Lang;
    (Cond (t1 t2) clause ...) => (if t1 t2 (Cond clause ...));
    (Cond (else t)) => t;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

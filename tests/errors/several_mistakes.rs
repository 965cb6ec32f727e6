resugar::sugar! {
    struct Lang;
    (First t) => t1;
    (Loop t) => (Loop t);
    (Same t t) => t;
    (Fine t) => (Same (First t) t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

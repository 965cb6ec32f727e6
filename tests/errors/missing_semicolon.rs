resugar::sugar! {
    struct Lang;
    (Not t) => (if t #f #t)
    (Or t1 t2) => (if t1 #t t2);
    (Nor t1 t2) => (Not (Or t1 t2));
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

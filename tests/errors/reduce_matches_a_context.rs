resugar::language! {
    struct Lang;
    form (reset t);
    form (abort t);
    form (t1 t2);
    reduce (reset (C (abort t))) => t;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

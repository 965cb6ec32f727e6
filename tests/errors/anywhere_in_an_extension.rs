resugar::language! {
    struct Lang extends resugar::Lambda;
    form (f t);
    context anywhere;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

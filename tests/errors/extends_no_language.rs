struct Plain;

resugar::sugar! {
    struct Lang extends Plain;
    (Same t) => t;
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

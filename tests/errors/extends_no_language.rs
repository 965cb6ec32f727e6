struct Plain;

resugar::sugar! {
    struct Lang extends Plain;
    (Same t) => t;
}

fn main() {}

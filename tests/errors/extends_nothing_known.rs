resugar::sugar! {
    struct Lang extends Missing;
    (Same t) => t;
}

fn main() {}

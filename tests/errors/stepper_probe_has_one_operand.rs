resugar::language! {
    struct Core;
    form (+ t1 t2);
    form (neg t);
    value n:int;
    stepper { |term| term.clone() } probe (neg 1);
}

fn main() {
    let _ = <Core as resugar::Language>::parse("1");
}

resugar::language! {
    struct Core;
    form (+ t1 t2);
    value n:int;
    stepper { |term| term.clone() } probe 1;
}

fn main() {
    let _ = <Core as resugar::Language>::parse("1");
}

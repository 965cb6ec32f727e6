resugar::language! {
    struct Core;
    form (+ t1 t2);
    value n:int;
    context (+ C t);
    stepper { |term| term.clone() } probe (+ 0 0);
}

fn main() {
    let _ = <Core as resugar::Language>::parse("1");
}

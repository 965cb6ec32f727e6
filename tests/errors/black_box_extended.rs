resugar::language! {
    struct Boxed;
    form (f t1 t2); value n:int;
    stepper { |term| term.clone() } probe (f 1 2);
}

resugar::language! {
    struct Lang extends Boxed;
    form (g t);
}

fn main() {
    let _ = <Lang as resugar::Language>::parse("1");
}

//! The check that a lazy run emulates the core.

use crate::languages::{logic, loops};
use crate::{term, with_little_depth, with_steps};
use resugar::{EmulationError, Halt, Language, Limit, Mismatch};

resugar::language! {
    /// Its Rust code looks into the unevaluated part of a value, so it can tell a sugar from its expansion.
    pub struct Nosy;

    form (+ t1 t2);
    form (hold t);
    form (value? t);
    form (tell t);
    form (demand t);

    value b:bool;
    value n:int;
    value (hold t);

    context (+ C t2);
    context (+ v1 C);

    reduce (+ a:int b:int) => { a + b };
    reduce (value? v) => { holds_number(v) };
    reduce (tell v) => { |effects| effects.print(if holds_number(v) { "value" } else { "other" }) };
    reduce (demand v) if holds_number(v) => 1;
}

fn holds_number(value: &resugar::Term) -> bool {
    value.at(&[1]).is_some_and(|held| held.as_int().is_some())
}

resugar::sugar! {
    pub struct Constants extends Nosy;

    (One) => 1;
}

fn mismatch(source: &str) -> Mismatch {
    match Constants::parse(source).unwrap().check_emulation() {
        Err(EmulationError::Mismatch(mismatch)) => *mismatch,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_lazy_run_takes_just_the_steps_of_the_core() {
    let stats = logic("(And (Or #t #f) (And #f #t))").check_emulation().unwrap();
    assert_eq!((stats.reductions, stats.expansions), (3, 3));
}

#[test]
fn emulation_holds_under_binders_and_copied_arguments() {
    for source in [
        "(Let x #f (Either x (Let x (Twice (+ 1 2)) (Either #f x))))",
        "((λ (f) (f (f 1))) (λ (x) (Let y x (Twice y))))",
        "((λ (y) (λ (x) (Either x y))) x)",
        "(Double 2) 5 (Or #f #t)",
    ] {
        logic(source).check_emulation().unwrap_or_else(|error| panic!("{source}: {error}"));
    }
}

#[test]
fn emulation_holds_with_a_store_output_continuations_and_definitions() {
    let program = loops(
        "(define n 0)
         (define again #f)
         (define bump (λ () (Inc n)))
         (print (Escape done (While #t (if (< n 3) (seq (print n) (bump)) (done n)))))
         (seq (Escape k (set! again k)) (if (< n 5) (seq (bump) (again 0)) n))",
    );
    let mut output = Vec::new();
    assert_eq!(program.trace().finish(&mut output).unwrap(), term("5"));
    assert_eq!(output, b"0;1;2;3;");
    assert!(program.check_emulation().unwrap().reductions > 50);
}

#[test]
fn runs_that_get_stuck_together_agree() {
    assert_eq!(logic("(And (+ 1 2) #t)").check_emulation().unwrap().reductions, 1);
}

#[test]
fn the_first_different_term_is_reported() {
    let mismatch = mismatch("(+ (+ (One) 2) (value? (hold (One))))");
    assert_eq!((mismatch.step, &*mismatch.before), (3, "(+ 3 (value? (hold (One))))"));
    assert_eq!(
        mismatch.to_string(),
        "emulation fails at step 3, after (+ 3 (value? (hold (One))))\n  \
         the lazy run steps to (+ 3 #f)\n  the core steps to (+ 3 #t)"
    );
}

#[test]
fn different_output_is_reported() {
    let mismatch = mismatch("(tell (hold 1)) (tell (hold (One)))");
    assert_eq!(mismatch.step, 2);
    assert!(mismatch.lazy.starts_with("prints \"other\""), "{mismatch}");
    assert!(mismatch.core.starts_with("prints \"value\""), "{mismatch}");
}

#[test]
fn a_run_that_gets_stuck_alone_is_reported() {
    let mismatch = mismatch("(demand (hold (One)))");
    assert_eq!((mismatch.step, mismatch.core.as_str()), (1, "steps to 1"));
    assert!(mismatch.lazy.starts_with("is stuck"), "{mismatch}");
}

#[test]
fn a_program_without_a_full_desugaring_is_told_from_one_that_passes_a_limit() {
    use EmulationError::NoDesugaring;
    let endless = with_little_depth(logic("(Odd 2)")).check_emulation();
    let Err(NoDesugaring(Halt::Limit(Limit::Expanding(_, limit)))) = endless else {
        panic!("{endless:?}")
    };
    assert_eq!(*limit, Limit::Depth(100));
    let strict = logic("(Double (+ 1 2))").check_emulation();
    assert!(matches!(strict, Err(NoDesugaring(Halt::Stuck(_)))), "{strict:?}");
    for (program, steps) in [(loops("(While #t 1)"), 100), (logic("(Or (Or #f #f) #f)"), 1)] {
        let limited = with_steps(program, steps).check_emulation();
        assert!(matches!(limited, Err(EmulationError::Limit(Limit::Steps(_)))), "{limited:?}");
    }
}

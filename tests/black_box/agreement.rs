//! `Lambda` as a black box gives the traces that its compiled rules give.

use crate::lambda::{Boxed, Compiled};
use crate::trace;
use resugar::{Halt, Language, Limits, Show, Tester};

const PAPERS: &[&str] = &[
    "(And (Or #t #f) (And #f #t))",
    "(Or1 (Not #t) (Not #f))",
    "(not (And (Nor #f #t) #t))",
    "(Sg (And #t #f) (Not #f) #f)",
    "(Sg1 (Not #t) (Not #t) (Not #f))",
    "(Or1 (Or1 #f #f) (And #t #t))",
    "(let (x #t) (Or1 #f x))",
    "(S (K (S I)) K xx yy)",
    "(S K K 7)",
    "(ForceAnd (Not #f) (Not #t))",
    "(let (x 2) (HygienicAdd 1 x))",
    "(Subst (+ f (let (f 1) f)) f 5)",
    "(Let x 1 (Let x 2 (+ x 1)))",
    "(Let x (+ 1 2) (+ x (Let x (+ 1 4) (+ x 1))))",
    "(Odd 2)",
    "(Map (λ (x) (+ x 1)) (cons 1 (list 2)))",
    "(Filter (λ (x) (And (> x 1) (< x 4))) (list 1 2 3 4))",
    "(Fib 3)",
    "(Fib -1)",
];

/// All that can be seen of each step of the mixed sequence, and of its end.
fn observe<L: Language>(source: &str) -> Vec<String> {
    let mut limits = Limits::default();
    limits.steps = 200;
    let steps = L::parse_with(source, limits).unwrap().trace().show(Show::Mixed);
    let describe = |step: Result<resugar::Step, Halt>| match step {
        Ok(step) => format!("{step} {:?} at {:?} {}", step.rule(), step.path(), step.is_shown()),
        Err(Halt::Stuck(stuck)) => format!("stuck at {} after {:?}", stuck.redex, stuck.last_shown),
        Err(other) => format!("halted: {other}"),
    };
    steps.map(describe).collect()
}

/// Returns what both ways gave.
fn assert_agree(source: &str) -> Vec<String> {
    let (compiled, boxed) = (observe::<Compiled>(source), observe::<Boxed>(source));
    for index in 0..compiled.len().max(boxed.len()) {
        assert_eq!(boxed.get(index), compiled.get(index), "step {index} of {source}");
    }
    boxed
}

#[test]
fn the_papers_programs_trace_as_when_compiled() {
    for source in PAPERS {
        assert_agree(source);
    }
}

/// `BLACK_BOX_CASES` asks for a longer search.
#[test]
fn generated_programs_trace_as_when_compiled() {
    let cases: usize = std::env::var("BLACK_BOX_CASES").map_or(100, |cases| cases.parse().unwrap());
    let tester = Tester::new::<Compiled>().count(50 * cases as u64);
    let sources = tester.programs().map(|(_, program)| program.to_string());
    let long = sources.filter(|source| (10..200).contains(&observe::<Compiled>(source).len()));
    let sources = Vec::from_iter(long.take(cases));
    assert_eq!(sources.len(), cases);
    for source in &sources {
        assert_agree(source);
    }
}

#[test]
fn substitution_reaches_a_sugar_behind_a_probe() {
    assert_eq!(trace::<Boxed>("(let (x 2) (Const (list x y)))")[1], "(Const (list 2 y))");
    assert_eq!(trace::<Boxed>("(let (x 2) (Let x x (Twice x)))")[1], "(Let x 2 (Twice x))");
}

#[test]
fn equal_arguments_are_not_confused() {
    assert_eq!(
        trace::<Boxed>("(And #t (And #t #t))"),
        ["(And #t (And #t #t))", "(And #t #t)", "#t"]
    );
    assert_eq!(trace::<Boxed>("(Flip (Twice 1) (Twice 1))")[1], "(Flip (Twice 1) (+ 1 1))");
    assert_agree("(if #t (if #t 1 2) 2)");
}

#[test]
fn each_copy_of_a_probe_gets_its_own_substitution() {
    assert_agree("(let (f (λ (x) (Twice x))) (list (f 1) (f 2) f))");
    assert_agree("((λN (t) (list (let (x 1) t) (let (x 2) t))) (Twice x))");
    assert_agree("((λ (f) ((f f) (λ (y) (Twice y)))) (λ (f) (λ (x) (f (f x)))))");
}

#[test]
fn a_program_may_hold_what_looks_like_a_probe() {
    assert_agree("(Sum (+ 0 0) (+ (+ 0 0) (+ 0 0)) (+ (+ (+ 0 0) (+ 0 0)) (+ (+ 0 0) (+ 0 0))))");
}

#[test]
fn the_stepper_captures_no_variable() {
    assert_agree("((λ (y) (λ (x) (list x y))) x)");
    assert_agree("(let (z y) (Let* ((y 1) (w y)) (list z y w)))");
    assert_agree("(((λ (x x_1) (λ (x) (list x x_1))) 1 x) x_1)");
}

#[test]
fn a_value_keeps_its_origin_through_the_stepper() {
    assert_agree("((first (list (λN (x) (+ x 1)) (Lazy x (+ x 1)))) 1)");
    assert_agree("((first (rest (list (λN (x) (+ x 1)) (Lazy x (+ x 1))))) 1)");
}

#[test]
fn a_form_may_have_many_probes() {
    let operands: String = (0..40).map(|n| format!(" (Same {n})")).collect();
    assert_agree(&format!("(list{operands})"));
}

#[test]
fn a_term_that_steps_to_itself_meets_the_step_limit() {
    let run = assert_agree("((λ (x) (x x)) (λ (x) (x x)))");
    assert_eq!(run[run.len() - 1], "halted: the step limit of 200 was reached");
}

#[test]
fn the_emulation_check_and_the_graph_work_on_a_black_box() {
    let source = "(Let x (Or #f #t) (And x (Not x)))";
    let (compiled, boxed) = (Compiled::parse(source).unwrap(), Boxed::parse(source).unwrap());
    assert_eq!(boxed.check_emulation().unwrap(), compiled.check_emulation().unwrap());
    let (compiled, boxed) = (compiled.graph(500).unwrap(), boxed.graph(500).unwrap());
    assert_eq!(boxed.terms().collect::<Vec<_>>(), compiled.terms().collect::<Vec<_>>());
}

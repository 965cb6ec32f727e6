//! A surface trace and a run pass over hidden steps without building them. Nobody can tell.

use crate::with_steps;
use resugar::{Halt, Language, Paper, Program, Scheme, Show, Step};

fn programs() -> Vec<Program> {
    let paper = [
        "(Odd 6)",
        "(Odd 2.5)",
        "(Odd #t)",
        "(Even 9223372036854775807/9223372036854775807)",
        "(Or1 (And #t (Or #f #f)) (Nor #f (Not #t)))",
        "(And 1 #t)",
        "(HygienicAdd (+ 1 2) (let (x 4) (HygienicAdd x x)))",
        "(Map (λ (x) (HygienicAdd x 1)) (list 1 2 3 4 5 6))",
        "(Map (λN (x) 0) (list 1 2))",
        "(Map (λ (x) (Map (λ (y) (+ x y)) (list 1 2))) (list 10 20))",
        "(Map 1 (list 1))",
        "(Map (λ (x) x) 7)",
        "(Filter (λ (x) (Odd x)) (list 1 2 3))",
        "(Cond ((All #t (< 2 1)) 1) (#t (Sum 1 (+ 1 1) 3)) (else 0))",
    ];
    let scheme = ["(cond (#f 1) ((and 1 (or #f 2)) (when 3 (unless #f 4))))"];
    let paper = paper.map(|source| Paper::parse(source).unwrap());
    paper.into_iter().chain(scheme.map(|source| Scheme::parse(source).unwrap())).collect()
}

fn all_about(step: Result<Step, Halt>) -> String {
    match step {
        Ok(step) => format!(
            "{} {step} {:?} {:?} {:?}",
            step.number(),
            step.kind(),
            step.rule(),
            step.path()
        ),
        Err(halt) => halt.to_string(),
    }
}

fn shown_steps_of_the_mixed_sequence(program: &Program) -> Vec<String> {
    let mixed = program.trace().show(Show::Mixed);
    mixed.filter(|step| step.as_ref().map_or(true, Step::is_shown)).map(all_about).collect()
}

#[test]
fn the_surface_trace_is_the_shown_part_of_the_mixed_sequence() {
    for program in programs() {
        let surface: Vec<_> = program.trace().map(all_about).collect();
        assert_eq!(surface, shown_steps_of_the_mixed_sequence(&program));
    }
}

#[test]
fn a_run_counts_every_step() {
    for program in programs() {
        let (mut run, mut mixed) = (program.trace(), program.trace().show(Show::Mixed));
        let _ = run.finish(&mut std::io::sink());
        mixed.by_ref().for_each(drop);
        assert_eq!(run.stats(), mixed.stats(), "{program}");
    }
}

#[test]
fn the_step_limit_is_exact() {
    for steps in 0..40 {
        let program = with_steps(Paper::parse("(Odd 100)").unwrap(), steps);
        let mut trace = program.trace();
        let surface: Vec<_> = trace.by_ref().map(all_about).collect();
        assert_eq!(surface, shown_steps_of_the_mixed_sequence(&program));
        assert_eq!(trace.stats().reductions + trace.stats().expansions, steps);
    }
}

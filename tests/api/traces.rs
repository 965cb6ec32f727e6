//! Traces and their steps.

use crate::languages::{logic, loops};
use crate::{lines, term, with_steps};
use resugar::{Halt, Limit, Show, Step, StepKind};
use std::ops::ControlFlow;

const MODEL: &str = "(And (Or #t #f) (And #f #t))";
const OMEGA: &str = "((λ (x) (x x)) (λ (x) (x x)))";

fn mixed(source: &str) -> Vec<Step> {
    logic(source).trace().show(Show::Mixed).map(Result::unwrap).collect()
}

#[test]
fn the_surface_trace_is_the_shown_part_of_the_mixed_one() {
    let surface = [MODEL, "(And #t (And #f #t))", "(And #f #t)", "#f"];
    assert_eq!(lines(logic(MODEL).trace()), surface);
    let steps = mixed(MODEL);
    let shown = steps.iter().filter(|step| step.is_shown()).map(Step::to_string);
    assert_eq!((steps.len(), shown.collect::<Vec<_>>()), (7, surface.map(String::from).to_vec()));
}

#[test]
fn nothing_is_evaluated_before_it_is_asked_for() {
    let mut trace = logic(OMEGA).trace();
    assert_eq!(trace.stats().reductions, 0);
    assert_eq!(trace.nth(3).unwrap().unwrap().to_string(), OMEGA);
    assert_eq!(trace.stats().reductions, 3);
}

#[test]
fn a_step_tells_its_kind_rule_number_and_place() {
    let steps = mixed("(+ 1 (Or #f 2))");
    let told: Vec<_> = steps.iter().map(|s| (s.number(), s.kind(), s.rule(), s.path())).collect();
    let expected = [
        (0, StepKind::Start, None, vec![]),
        (1, StepKind::Expansion, Some("Or"), vec![2]),
        (2, StepKind::Reduction, Some("if"), vec![2]),
        (3, StepKind::Reduction, Some("+"), vec![]),
    ];
    assert_eq!(told, expected);
    assert_eq!(steps[1].term().at(&steps[1].path()), Some(&term("(if #f #t 2)")));
    assert_eq!(steps.iter().map(Step::is_value).collect::<Vec<_>>(), [false, false, false, true]);
}

#[test]
fn the_next_redex_is_where_the_next_step_happens() {
    let steps = mixed("(list 1 2 3 4 5 (Let x (Twice (+ 1 1)) (And (< 1 x) x)) (Odd 2))");
    assert_eq!(steps[0].next_redex(), Some(vec![6, 2]));
    for pair in steps.windows(2) {
        assert_eq!(pair[0].next_redex(), Some(pair[1].path()), "{}", pair[0]);
    }
    assert_eq!(steps.last().unwrap().next_redex(), None);
}

#[test]
fn kept_steps_stay_as_they_were_after_the_trace_is_gone() {
    let source = "(+ (Let x (Twice 2) (+ x x)) (if (Odd 3) 1 2))";
    let kept: Vec<String> = mixed(source).iter().map(Step::to_string).collect();
    assert_eq!(kept, lines(logic(source).trace().show(Show::Mixed)));
}

#[test]
fn traces_of_one_program_do_not_disturb_each_other() {
    let program = loops("(Let n 0 (seq (Inc n) (seq (Inc n) n)))");
    let pairs = program.trace().zip(program.trace());
    let pairs: Vec<_> = pairs.map(|(a, b)| (a.unwrap().term(), b.unwrap().term())).collect();
    assert!(pairs.iter().all(|(a, b)| a == b));
    assert_eq!(pairs.last().unwrap().0, term("2"));
}

#[test]
fn a_filter_chooses_among_all_steps_but_the_first_and_the_last() {
    let expansions = logic(MODEL).trace().show_if(|step| step.rule() == Some("Or"));
    assert_eq!(lines(expansions), [MODEL, "(And (if #t #t #f) (And #f #t))", "#f"]);
}

#[test]
fn a_stuck_report_quotes_the_last_term_that_the_filter_let_through() {
    let last = logic("(And (+ 1 2) #t)").trace().show_if(|_| false).last();
    let Some(Err(Halt::Stuck(stuck))) = last else { panic!("{last:?}") };
    assert_eq!(stuck.last_shown.unwrap(), "(And (+ 1 2) #t)");
}

#[test]
fn a_trace_ends_after_one_error() {
    let mut trace = with_steps(logic(OMEGA), 2).trace();
    assert!(trace.by_ref().take(3).all(|step| step.is_ok()));
    assert!(matches!(trace.next(), Some(Err(Halt::Limit(Limit::Steps(2))))));
    assert!(trace.next().is_none());
}

#[test]
fn a_watcher_can_interrupt_a_run() {
    let mut trace = logic(OMEGA).trace().watch(|stats| {
        if stats.reductions < 1000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert!(matches!(trace.finish(&mut Vec::new()), Err(Halt::Interrupted)));
    assert!((1000..2000).contains(&trace.stats().reductions));
}

#[test]
fn steps_carry_the_output_and_the_assignments() {
    let program = loops("(Let n 0 (While (< n 2) (seq (print n) (Inc n))))");
    let steps: Vec<Step> = program.trace().map(Result::unwrap).collect();
    assert_eq!(steps.iter().map(Step::output).collect::<String>(), "0;1;");
    let changes = steps.iter().flat_map(Step::changes).filter(|change| change.0 == term("n"));
    assert_eq!(changes.last(), Some((term("n"), term("2"))));
}

#[test]
fn finishing_takes_the_remaining_steps_and_writes_the_output() {
    let (mut trace, mut output) = (loops("(print 1) (print 2) (+ 1 2)").trace(), Vec::new());
    let first_form = trace.by_ref().map(Result::unwrap).find(Step::is_value).unwrap();
    assert_eq!(first_form.output(), "1;");
    assert_eq!(trace.finish(&mut output).unwrap(), term("3"));
    assert_eq!(output, b"2;");
}

#[test]
fn output_that_cannot_be_written_ends_the_run() {
    let mut full: &mut [u8] = &mut [];
    assert!(matches!(loops("(print 1)").trace().finish(&mut full), Err(Halt::Output(_))));
}

//! One path through a non-deterministic program, all of them, and the bounds on the search.

use crate::examples::Threads;
use crate::{end, outcomes, parse};
use resugar::{Halt, Limit, Limits};
use std::collections::BTreeSet;

#[test]
fn a_run_takes_the_first_path_and_a_seed_picks_another() {
    let program = parse::<Threads>("(+ (amb 1 2) (amb 10 20))");
    assert_eq!(end(&program), "11");
    let run = |seed| end(&program.clone().with_seed(seed));
    assert_eq!((0..40).map(run).collect::<BTreeSet<_>>().len(), 4);
    assert_eq!(run(7), run(7));
}

#[test]
fn a_thread_goes_on_while_another_is_stuck() {
    let program = parse::<Threads>("(par (get 0) (+ 1 2))");
    let last = program.trace().map_while(Result::ok).last().unwrap();
    assert_eq!(last.to_string(), "(par (get 0) 3)");
    assert_eq!(end(&program), "stuck: `get` expects a reference, not 0");
}

#[test]
fn a_loop_ends_the_search_without_an_outcome() {
    let wait = "(let (r (ref #f)) (par (Await (get r)) (put r #t)))";
    assert_eq!(outcomes(&parse::<Threads>(wait)), ["(list #t #t)"]);
    assert_eq!(outcomes(&parse::<Threads>("(amb 1 ((λ (w) (w w)) (λ (w) (w w))))")), ["1"]);
}

#[test]
fn states_that_differ_in_names_alone_are_one() {
    let nodes = |source| parse::<Threads>(source).graph(100).unwrap().terms().len();
    assert_eq!(nodes("(amb (λ (x) x) (λ (y) y))"), 2);
    assert_eq!(nodes("(amb (list (λ (x) x) (λ (y) y)) (let (f (λ (z) z)) (list f f)))"), 3);
    // Whichever cell is made first.
    assert_eq!(nodes("(par (ref 1) (ref 2))"), 5);
    assert_eq!(nodes("(amb (ref 1) (ref 2))"), 5);
}

#[test]
fn a_graph_shows_the_store() {
    let graph = parse::<Threads>("(put (ref 1) (amb 2 3))").graph(100).unwrap().to_string();
    assert!(graph.contains(r"(put (reference r1) 3)\lr1 = 1\l"), "{graph}");
}

#[test]
fn a_limit_ends_the_search_and_keeps_what_was_found() {
    let mut limits = Limits::default();
    limits.states = 50;
    let count = "((λ (f) (f f 0)) (λ (f n) (amb n (f f (+ n 1)))))";
    let outcomes = parse::<Threads>(count).with_limits(limits).outcomes();
    assert!(matches!(outcomes.cut, Some(Halt::Limit(Limit::States(50)))));
    assert_eq!(outcomes.found[0].result.as_ref().unwrap().as_int(), Some(0));
}

#[test]
fn a_trace_offers_its_choices_and_can_go_back_to_one() {
    let mut trace = parse::<Threads>("(+ (amb 1 2 2) (* 2 5))").trace();
    trace.next();
    let choices = trace.choices().unwrap();
    let terms: Vec<_> = choices.iter().map(|choice| choice.term().to_string()).collect();
    assert_eq!(terms, ["(+ 1 (* 2 5))", "(+ 2 (* 2 5))"]);
    assert_eq!(trace.by_ref().last().unwrap().unwrap().to_string(), "11");
    trace.choose(&choices[1]);
    assert_eq!(trace.next().unwrap().unwrap().to_string(), terms[1]);
    assert!(trace.choices().unwrap().is_empty());
    assert_eq!(trace.last().unwrap().unwrap().to_string(), "12");
}

resugar::language! {
    struct Channels extends Threads;
    form (send t); form (receive);
    context (send C);
    context E;
    #[choice] reduce (par E1[(send v)] E2[(receive)]) => (par E1[v] E2[v]);
    #[choice] reduce (par E1[(receive)] E2[(send v)]) => (par E1[v] E2[v]);
}

#[test]
fn a_rule_joins_the_holes_of_two_threads() {
    let all = |source| outcomes(&parse::<Channels>(source));
    assert_eq!(all("(par (Sum 1 (receive)) (* 2 (send (+ 2 3))))"), ["(list 6 10)"]);
    assert_eq!(
        all("(par (par (send 1) (send 2)) (- (receive) (receive)))"),
        ["(list (list 1 2) -1)", "(list (list 1 2) 1)"]
    );
    assert_eq!(all("(par (receive) 1)"), ["stuck"]);
}

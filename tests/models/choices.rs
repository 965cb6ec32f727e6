//! One path through a non-deterministic program, all of them, and the bounds on the search.

use crate::examples::Threads;
use crate::{end, outcomes, parse};
use resugar::{Class, Halt, Limit, Limits, Term};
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

resugar::language! {
    /// A rule that could drop a thread has the search try every interleaving.
    struct Exhaustive extends Threads;
    form (abort t);
    context E;
    reduce E[(abort t)] => t;
}

fn thread_program(rng: &mut fastrand::Rng, depth: usize) -> String {
    let (cell, choice) = (["r", "s"][rng.usize(..2)], rng.usize(..if depth == 0 { 3 } else { 11 }));
    let mut part = || thread_program(rng, depth - 1);
    match choice {
        0 => "1".into(),
        1 => format!("(get {cell})"),
        2 => format!("(Bump {cell})"),
        3 => format!("(put {cell} {})", part()),
        4 | 5 => format!("(first (par {} {}))", part(), part()),
        6 => format!("(amb {} {})", part(), part()),
        7 => format!("(let (x {}) (+ x {}))", part(), part()),
        8 => format!("(if (< {} 1) (amb) {})", part(), part()),
        9 => format!("(Then (Await (> (get {cell}) 0)) {})", part()),
        _ => format!("(get (ref {}))", part()),
    }
}

#[test]
fn passing_over_the_interleavings_of_pure_steps_keeps_the_outcomes() {
    let (mut fewer, mut all) = (0, 0);
    for seed in 0..60 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (left, right) = (thread_program(rng, 2), thread_program(rng, 1));
        let source = format!(
            "(let (r (ref 0)) (let (s (ref 0)) (list (par {left} {right}) (get r) (get s))))"
        );
        let (quick, slow) = (parse::<Threads>(&source), parse::<Exhaustive>(&source));
        assert_eq!(outcomes(&quick), outcomes(&slow), "{source}");
        (fewer, all) = (fewer + quick.outcomes().states, all + slow.outcomes().states);
    }
    assert!(fewer * 3 < all * 2, "{fewer} of {all} states");
}

static BOX: Class = Class::new(|fields, part| part(&fields[0]));

resugar::language! {
    struct Boxes extends Threads;
    form (box); form (peek t); form (poke t);
    reduce (box) => { Term::object(&BOX, [Term::from(0)]) };
    reduce (peek v) => { v.fields(&BOX).unwrap()[0].clone() };
    reduce (poke v) => { |effects| effects.assign(v, 0, Term::from(1)).map(|()| 1) };
}

resugar::language! {
    struct Races extends Threads;
    form (race t1 t2);
    reduce (race v t) => v;
    reduce (race t v) => v;
    #[choice] context (race C t) | (race t C);
}

#[test]
fn threads_that_meet_without_an_effect_are_interleaved_at_every_step() {
    assert_eq!(
        outcomes(&parse::<Boxes>(
            "(let (b (box)) (first (par (list (peek b) (peek b)) (poke b))))"
        )),
        ["(list 0 0)", "(list 0 1)", "(list 1 1)"]
    );
    let race = "(let (r (ref 0)) (list (race (Then (put r 1) (+ 1 1)) (Then 0 3)) (get r)))";
    assert_eq!(outcomes(&parse::<Races>(race)), ["(list 2 1)", "(list 3 0)", "(list 3 1)"]);
}

//! A history that leaps must show what one shows that takes and keeps every step.

use super::gaps::Margins;
use super::*;
use crate::cli::step::{Move, apply, store};
use crate::cli::steps::programs;
use crate::{Language, Limits, Paper, Program, Scheme};

const SCHEME: &[&str] = &[
    "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (define (done x) (* x 2))
     (done (fib 8)) (list (fib 7) (done (fib 6)))",
    "(define x 0) (define (up n) (cond ((= n 0) '()) (else (display n) (cons (* n n) (up (- n 1))))))
     (define (done l) (set! x (length l)) x) (done (up 70)) (define y (up 30))",
    "(define (f n x) (if (= n 0) (car x) (f (- n 1) (or (and (even? n) x) n)))) (+ 1 (f 120 1))",
    "(define x 0) (define (done k) (k x))
     (define (f n k) (set! x (+ x (random 10))) (if (= n 0) (done k) (+ 1 (f (- n 1) k))))
     (- (call/cc (lambda (k) (* 2 (f 60 k))))) x",
    "(define-record-type box (make x) box? (x get put!)) (define b (make 0))
     (define-syntax-rule (twice e) (begin e e)) (twice (put! b 1))
     (define (f n) (do ((i 0 (+ i 1))) ((= i n) (get b)) (twice (put! b (+ i (get b))))))
     (define x (runtime)) (f 20) (twice (f 9)) (define (done) (- (runtime) x)) (begin (f 9) (done) 1)",
    "(define (counter) (let ((x 0)) (lambda () (set! x (+ x 1)) x))) (define done (counter))
     (define (f n) (if (> n 0) (begin ((counter)) (f (- n 1))) (done))) (list (f 50) (f 40) done)",
];

const PAPER: &[&str] = &[
    "(+ (Fib 8) (Sum 1 (Fib 6))) (And (Odd 151) (Or (Odd 60) 1))",
    "(not (And (Odd 201) (first 1)))",
];

fn history(program: &Program, view: View, over: Option<&'static str>, start: usize) -> History {
    let program = program.clone();
    let trace = move |part: Program| over.into_iter().fold(part.trace(), Trace::over);
    let traces = move || programs(&program, view).map(|part| part.map(trace)).collect::<Traces>();
    let mut history = History::of(traces(), view, &Output::new());
    history.margins = Margins { start, marks: 3 };
    history.replay = Some(Replay::of(Box::new(traces)));
    history.first();
    history
}

/// The present line with all that is said about it.
fn seen(history: &mut History) -> String {
    let next = history.next_change().map(|change| change.1);
    let step = &history.steps[history.at];
    let outcome = history.outcome().map(|end| end.as_ref().map_err(ToString::to_string));
    let printed = String::from_iter(history.steps[..=history.at].iter().map(Step::output));
    // After a gap it is not known whether the final value only restates the line before it.
    let way = (outcome != Some(Ok(&()))).then(|| (step.number(), step.rule()));
    let store = store::lines(history);
    format!("{way:?} {step} {next:?} {outcome:?} {printed} {store:?}")
}

fn chosen(random: &mut fastrand::Rng) -> Move {
    let names = ["done", "x", "car", "Sum", "Or", "display", "none"];
    match random.u8(..12) {
        0 | 1 => Move::Forward,
        2..=4 => Move::Back,
        5 | 6 => Move::Over,
        7 | 8 => Move::To(random.choice(names).unwrap().to_owned()),
        9 => Move::First,
        _ => Move::Last,
    }
}

/// What each move leads to, and how many gaps there have been.
fn walk(mut history: History, seed: u64) -> (Vec<String>, usize) {
    let (mut random, mut gaps) = (fastrand::Rng::with_seed(seed), 0);
    let lines = (0..10).map(|_| {
        apply(&mut history, chosen(&mut random));
        gaps += history.gaps.len();
        seen(&mut history)
    });
    (lines.collect(), gaps)
}

#[test]
fn moves_that_leap_end_where_those_end_that_take_each_step() {
    let scheme = SCHEME.iter().map(|text| text.replace("(runtime)", "7"));
    let scheme = scheme.map(|text| Scheme::parse(&text).unwrap());
    let all = Vec::from_iter(scheme.chain(PAPER.iter().map(|text| Paper::parse(text).unwrap())));
    let count = std::env::var("WALKS").map_or(32, |count| count.parse().unwrap());
    let mut gaps = 0;
    for seed in 0..count {
        let mut random = fastrand::Rng::with_seed(!seed);
        let mut limits = Limits::default();
        limits.steps = if random.u8(..4) == 0 { random.u64(200..900) } else { limits.steps };
        let program = all[seed as usize % all.len()].clone().with_limits(limits).with_seed(seed);
        let view = if random.u8(..4) == 0 { View::Mixed } else { View::Surface };
        let (over, start) = ((random.u8(..5) == 0).then_some("done"), random.usize(1..40));
        let slow = walk(history(&program, view, over, usize::MAX), seed);
        let fast = walk(history(&program, view, over, start), seed);
        for (index, (fast, slow)) in fast.0.iter().zip(&slow.0).enumerate() {
            assert_eq!(fast, slow, "seed {seed}, move {index}");
        }
        gaps += fast.1;
    }
    assert!(gaps as u64 > count, "{gaps}");
}

#[test]
fn a_replay_is_told_the_same_times() {
    let mut history = history(&Scheme::parse(SCHEME[4]).unwrap(), View::Surface, None, 5);
    history.last();
    let (gap, last) = (history.gaps[0].index, history.steps[history.at].number());
    history.back();
    assert!(history.replay.is_some() && history.at > gap);
    let lines = |history: &History| Vec::from_iter(history.steps.iter().map(Step::to_string));
    let once = lines(&history);
    history.first();
    while history.forward() {}
    assert_eq!(history.steps[history.at].number(), last);
    assert!(lines(&history).ends_with(&once[once.len() - 30..]));
}

#[test]
fn a_run_that_goes_another_way_the_second_time_leaves_the_gap() {
    let text = "(define (f n x) (if (= n 0) x (f (- n 1) (random 1000000)))) (f 99 0)";
    let program = Scheme::parse(text).unwrap();
    let mut history = history(&program.clone().with_seed(1), View::Surface, None, 50);
    history.replay = None;
    history.replay =
        Some(Replay::of(Box::new(move || vec![Ok(program.clone().with_seed(2).trace())])));
    history.last();
    let (end, at) = (seen(&mut history), history.at);
    history.back();
    assert!(history.has_gap(history.at, at));
    history.forward();
    assert_eq!(seen(&mut history), end);
}

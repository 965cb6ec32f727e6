//! A trace that skips ahead by plans must be the same as one that takes each step.

use crate::seeds;
use resugar::{Language, Limits, Paper, Program, Scheme, Show, Trace};

/// Programs, each with names to start from or to step over.
const SCHEME: &[(&str, &str)] = &[
    (
        "(define (fib n) (if (< n 2) (begin (display n) n) (+ (fib (- n 1)) (fib (- n 2)))))
         (define (finish f n) (cond ((= n 0) (f (fib 5))) (else (finish f (- n 1)))))
         (list (fib 6) (finish - 13) (finish abs 13))",
        "fib finish abs list cond if display -",
    ),
    (
        "(define (up n) (if (= n 0) '() (cons (* n n) (up (- n 1))))) (define l (up 20))
         (define (last l) (or (and (null? (cdr l)) (car l)) (last (cdr l)))) (last l) (up 9) (last '())",
        "up last car cons quote or and if",
    ),
    (
        "(define (up n) (if (= n 0) 0 (cons n (list (up (- n 1)))))) (car (up 20)) (up 20)",
        "up car if =",
    ),
    (
        "(define x 0) (define (done k) (k x))
         (define (f n k) (set! x (+ x (random 10))) (if (= n 0) (done k) (+ 1 (f (- n 1) k))))
         (define (g) (call/cc (lambda (k) (* 2 (f 20 k))))) (- (g)) (g)",
        "f g done call/cc set! *",
    ),
    (
        "(define (make) (let ((x 0)) (lambda () (set! x (+ x 1)) x)))
         (define (sum n) (do ((i 0 (+ i 1)) (s 0 (+ s ((make))))) ((= i n) (vector s (expt 9 99)))))
         (define (all l) (map sum l)) (all '(3 9 12)) (sum 20)",
        "make sum all do vector expt let",
    ),
];

const PAPER: &[(&str, &str)] =
    &[("(list (Fib 8) (if (Odd 51) (* 2 (Fib 5)) 0))", "Fib Odd Even if * + - =")];

/// All that a caller can learn of a trace.
fn told(mut trace: Trace) -> Vec<String> {
    let line = |step: resugar::Step| {
        let facts = (step.number(), step.rule(), step.is_shown(), step.path(), step.output());
        format!("{step} {facts:?} {:?} {:?}", step.changes(), step.bindings())
    };
    let line = |step: Result<_, _>| step.map_or_else(|halt| format!("{halt:?}"), line);
    let mut lines = Vec::from_iter(trace.by_ref().map(line));
    lines.push(format!("{:?} {}", trace.stats(), trace.take_output()));
    lines
}

#[test]
fn a_trace_skips_by_plans_as_it_does_by_steps() {
    let scheme = SCHEME.iter().map(|(text, names)| (Scheme::parse(text).unwrap(), *names));
    let paper = PAPER.iter().map(|(text, names)| (Paper::parse(text).unwrap(), *names));
    let all: Vec<(Program, &str)> = scheme.chain(paper).collect();
    for seed in seeds() {
        let mut random = fastrand::Rng::with_seed(seed);
        let (program, names) = random.choice(&all).unwrap();
        let names = Vec::from_iter(names.split(' '));
        let [from, over, more] = [2, 1, 3].map(|odds| {
            let name = random.choice(&names).unwrap();
            (random.u8(..=odds) <= 1).then_some(*name)
        });
        let mut limits = Limits::default();
        limits.steps = if random.u8(..4) == 0 { random.u64(..800) } else { limits.steps };
        let show = if random.u8(..4) == 0 { Show::Mixed } else { Show::Surface };
        let trace = || {
            let trace = program.clone().with_limits(limits).with_seed(seed).trace().show(show);
            from.into_iter()
                .fold(over.into_iter().chain(more).fold(trace, Trace::over), Trace::from)
        };
        let (fast, slow) = (told(trace()), told(trace().without_plans()));
        let first = fast.iter().zip(&slow).find(|(fast, slow)| fast != slow);
        assert_eq!(
            (first, fast.len()),
            (None, slow.len()),
            "seed {seed}: {from:?} {over:?} {more:?}"
        );
    }
}

/// A step on a real term allocates, and these plans do not.
#[test]
fn plans_take_the_steps_in_tail_position_and_on_the_way_to_a_form_or_a_primitive() {
    let detours: [fn(Trace) -> Trace; 3] =
        [|it| it.over("f"), |it| it.from("abs"), |it| it.from("if")];
    for detour in detours {
        let allocations = |n: u32| {
            let text = "(define (f n) (cond ((= n 0) (abs (if n 1 2))) (else (f (- n 1)))))";
            let trace = detour(Scheme::parse(&format!("{text} (f {n})")).unwrap().trace());
            allocation_counter::measure(|| assert!(trace.count() > 1)).count_total
        };
        assert!(allocations(5000) < allocations(50) + 1000);
    }
}

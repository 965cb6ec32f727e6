//! Traces from an independent model of lazy desugaring.
//!
//! A file holds mixed sequences, each followed by how it ends. `~` marks a term that the surface
//! trace leaves out. The model does not rename variables.

use crate::lines;
use resugar::{Halt, Language, Paper, Show};

fn replay<L: Language>(file: &str) {
    for case in file.split("\n\n") {
        let (steps, end) = case.trim_end().rsplit_once('\n').unwrap();
        let mixed: Vec<_> = steps.lines().map(|line| &line[2..]).collect();
        let surface: Vec<_> = steps.lines().filter_map(|line| line.strip_prefix("  ")).collect();
        let program = L::parse(mixed[0]).unwrap();
        for (show, expected) in [(Show::Mixed, mixed), (Show::Surface, surface)] {
            let mut found = lines(program.trace().show(show));
            if end.ends_with("up to renaming") {
                found = found.iter().map(|line| without_suffixes(line)).collect();
            }
            assert_eq!(found, expected);
        }
        match program.run() {
            Ok(_) => assert!(end.starts_with("value"), "{program} has a value"),
            Err(Halt::Stuck(_)) => assert!(end.starts_with("stuck"), "{program} is stuck"),
            Err(halt) => panic!("{program}: {halt}"),
        }
    }
}

fn without_suffixes(line: &str) -> String {
    let mut parts = line.split('_');
    let first = parts.next().into_iter();
    first.chain(parts.map(|part| part.trim_start_matches(char::is_numeric))).collect()
}

#[test]
fn the_papers_programs_trace_in_their_own_syntax() {
    replay::<Paper>(include_str!("traces/papers.txt"));
}

#[test]
fn arguments_step_in_the_order_of_the_expansion() {
    resugar::sugar! {
        struct Sugars;
        (Flip t1 t2) => (- t2 t1);
        (Nand t1 t2) => (if (if t1 t2 #f) #f #t);
        (Twice t) => (+ t t);
        (Either t1 t2) => (if t1 t2 (+ t2 1));
        (Late t) => (+ (* 2 3) t);
        (Call t1 t2) => (t1 t2);
        (Thunk t) => (λ () t);
        (Same t) => t;
        (Wrapped t) => (+ (Same t) 1);
        (Pair t1 t2) => (list t1 t2);
        (Odd t) => (let (x t) (if (> x 0) (not (Odd (- x 1))) #f));
    }
    replay::<Sugars>(include_str!("traces/order.txt"));
}

#[test]
fn contexts_reach_through_ellipses_and_recursion() {
    resugar::sugar! {
        struct Sugars;
        (Sum) => 0;
        (Sum t1 t2 ...) => (+ t1 (Sum t2 ...));
        (All) => #t;
        (All t1 t2 ...) => (if t1 (All t2 ...) #f);
        (Cond (else t)) => t;
        (Cond (t1 t2) clause ...) => (if t1 t2 (Cond clause ...));
        (Doubles t ...) => (list (* 2 t) ...);
        (Rows (t ...) ...) => (list (list t ...) ...);
        (Last t ... final) => (first (list final t ...));
        (AddAll t u ...) => (list (+ t u) ...);
        (Max v) => v;
        (Max v1 v2 v3 ...) => (if (> v1 v2) (Max v1 v3 ...) (Max v2 v3 ...));
    }
    replay::<Sugars>(include_str!("traces/ellipsis.txt"));
}

#[test]
fn substitution_passes_through_unexpanded_binders() {
    resugar::sugar! {
        struct Sugars;
        keyword in where;
        (Let* () body) => body;
        (Let* ((x t) more ...) body) => (let (x t) (Let* (more ...) body));
        (Let ((x t) ...) body) => (let ((x t) ...) body);
        (Each t1 where x in t2) => (Map (λ (x) t1) t2);
        (Map t1 t2) => (let ((f t1) (x t2)) (if (empty? x) (list) (cons (f (first x)) (Map f (rest x)))));
        (Or t1 t2) => (let (x t1) (if x x t2));
        (With x v t) => (let (x v) t);
        (Const t) => (λ (x) t);
        (Rec f x body) => ((λ (g) (g g)) (λ (g) (λ (x) (let (f (λ (y) ((g g) y))) body))));
    }
    replay::<Sugars>(include_str!("traces/scope.txt"));
}

#[test]
fn a_hidden_helper_is_left_out_of_the_trace() {
    resugar::sugar! {
        struct Sugars;
        #[hidden] (Both t1 t2) => (if t1 t2 #f);
        (Between t1 t2 t3) => (let (x t2) (Both (< t1 x) (< x t3)));
    }
    replay::<Sugars>(include_str!("traces/hidden-helpers.txt"));
}

#[test]
fn generated_sugars_with_colliding_names_agree_with_the_model() {
    resugar::sugar! {
        struct Sugars;
        (Sg0 b t1 t2 t3) => (let (y (let (f t2) t1)) (let (b ((λ (f) t1) 7)) (- (if t3 b b) y)));
        (Sg1 b t1) => (let (y (list 7 9)) (let (b (if #f 9 5)) (cons (let ((y #f) (x t1)) t1) (list))));
        (Sg2 t1) => (Sg0 x 4 #t t1);
        (Sg3 b t1) => (let (y (let ((f #f) (y 3)) f)) (let (b (* 9 -2)) (let ((y b) (f (Sg2 t1))) -3)));
        (Sg4 t1) => t1;
        (Sg5 t1 t2) => (+ (Sg0 y -3 #t t2) (let (f t1) 3));
        (Sg6 t1) => (let (y (if (let (y (list)) t1) (Sg3 y t1) 1)) (* y y));
        (Sg7 t1) => t1;
    }
    replay::<Sugars>(include_str!("traces/random-1.txt"));
}

#[test]
fn further_generated_sugars_agree_with_the_model() {
    resugar::sugar! {
        struct Sugars;
        (Sg0 t1) => (let (f #t) t1);
        (Sg1 b t1) => (let (y (if #t 9 -1)) (let (b (if #f 8 y)) t1));
        (Sg2 t1 t2) => (let ((x t1) (f t2)) (let (f f) (list)));
        (Sg3 t1 t2 t3) => ((λ (f) (let (y t1) t2)) (empty? (if t3 (list 1 2) (list))));
        (Sg4 t1) => (not t1);
        (Sg5 b t1 t2 t3) => (let (y (let ((y t2) (x t1)) #t)) (let (b (Sg3 t2 t1 y)) (+ t3 (let (x y) t3))));
        (Sg6 t1 t2) => (list t1 t2);
        (Sg7 t1) => (empty? (Sg6 (if #f 1 -3) (if #f t1 8)));
    }
    replay::<Sugars>(include_str!("traces/random-2.txt"));
}

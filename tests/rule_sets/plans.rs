//! A run that follows plans must end exactly as one that takes each step.

use crate::generate::RuleSet;
use crate::higher_order;
use crate::{clauses, globals, keywords, seeds};
use resugar::{Halt, Language, Limits, Paper, Program, Scheme, Term, Tester, Trace, Typed};

/// All that a caller can learn of a run.
fn ending(mut trace: Trace) -> String {
    let mut output = Vec::new();
    let end = match trace.finish(&mut output) {
        Ok(value) => value.to_string(),
        Err(Halt::Stuck(stuck)) => format!("{stuck:?}"),
        Err(halt) => format!("{halt} at {:?}", trace.places()),
    };
    format!("{end}\n{}\n{:?}", String::from_utf8_lossy(&output), trace.stats())
}

/// Compares whole runs, and runs that the step limit cuts short.
#[track_caller]
fn assert_same(program: &Program, seed: u64) {
    let limited = |steps| {
        let mut limits = Limits::default();
        (limits.steps, limits.size) = (steps, 50_000);
        program.clone().with_limits(limits)
    };
    let mut watched = limited(30_000).trace();
    let is_whole = watched.by_ref().all(|step| !matches!(step, Err(Halt::Limit(_))));
    let stats = watched.stats();
    let cut = fastrand::Rng::with_seed(seed).u64(..=stats.reductions + stats.expansions);
    for program in [limited(30_000), limited(cut)] {
        let (planned, stepped) = (program.trace(), program.trace().without_plans());
        assert_eq!(ending(planned), ending(stepped), "seed {seed}, cut {cut}\n{program}");
    }
    let mut planned = limited(30_000).trace();
    _ = planned.finish(&mut std::io::sink());
    assert!(!is_whole || planned.stats() == stats, "seed {seed}\n{program}");
}

/// The text with variables in place of its small numbers, which a plan then knows nothing of.
fn with_variables(text: &str) -> String {
    let variable = |piece: &str| match piece.as_bytes() {
        [b'1'..=b'3', b' ' | b')'] => format!("n{piece}"),
        _ => piece.to_owned(),
    };
    text.split_inclusive([' ', '(', ')']).map(variable).collect()
}

/// `run` has a plan by its third call, so the body has one from its first.
fn in_scheme(body: &str) -> String {
    format!(
        "(define (run f a b c) (f a b c)) (run + 1 2 3) (run + 1 2 3)
         (define (body n1 n2 n3) {body})
         (list (run body 1 2 3) (run body 3 #f (list 1)) (run body 0 5 car))"
    )
}

#[test]
fn generated_sugars_run_by_plans_as_they_do_by_steps() {
    let mut compared = 0;
    for seed in seeds() {
        let mut set = RuleSet::new(seed, "s");
        let Ok(rules) = Scheme::load(&(keywords() + &clauses(&set, ""))) else { continue };
        let text = globals() + &in_scheme(&with_variables(&set.program()));
        if let Ok(program) = rules.parse_with(&text, crate::limits(false)) {
            assert_same(&program, seed);
            compared += 1;
        }
    }
    assert!(compared > seeds().count() / 3, "{compared}");
}

fn generated<L: Language>(wrap: impl Fn(&str) -> String) {
    let tester = Tester::new::<L>().seed(seeds().start).size(10).count(seeds().count() as u64 / 2);
    let read = |(seed, program): (u64, Program)| {
        Some((seed, L::parse(&wrap(&with_variables(&program.to_string()))).ok()?))
    };
    let reads_clock = |program: &Program| {
        ["time", "current-"].iter().any(|name| program.to_string().contains(name))
    };
    let programs = tester.programs().filter(|(_, it)| !reads_clock(it)).filter_map(read);
    let compared = programs.map(|(seed, program)| assert_same(&program, seed)).count();
    assert!(compared > seeds().count() / 4, "{compared}");
}

fn in_lambda(body: &str) -> String {
    format!(
        "(let ((run (λ (f) (f 1 2 3))) (none (λ (a b c) a)) (body (λ (n1 n2 n3) {body})))
           (list (run none) (run none) (run body) (body 0 #t (list 2)) (run body)))"
    )
}

resugar::language! {
    /// Rules that a plan must not take ahead of time, or only after a test.
    struct Tricky extends Paper;

    form (raise t);
    form (try t1 t2);
    context (raise C) | (try C t);
    context E except (try C t);
    reduce (try v t) => v;
    reduce (try E[(raise v)] t) => (t v);

    form (small t);
    value (small n:int) if n < 3;
    context (small C);
    reduce (small v) => (list v);

    form (is-value t);
    reduce (is-value v) => #t;
    reduce (is-value t) => #f;

    form (same t1 t2);
    context (same C t) | (same v C);
    reduce (same v v) => #t;
    reduce (same v1 v2) => (which v1);

    form (which t);
    context (which C);
    function (name 2) => "two";
    function (name v) => "other";
    reduce (which 1) => "one";
    reduce (which "one") => 1;
    reduce (which (list v ...)) if v.iter().all(|it| it.as_int().is_some()) => "numbers";
    reduce (which v) => (name v);
}

#[test]
fn a_plan_knows_no_more_than_the_rules_do() {
    let bodies = [
        "(list (is-value (small n1)) (is-value (small (+ n1 0))) (is-value (small n3)) (small n3))",
        "(list (which n1) (which n2) (which n3) (which (list n1 n2)) (which (which n1)))",
        "(list (same n1 1) (same n2 n3) (same (list n1) (list 0)))",
        "(+ 1 (try (+ 2 (if (Odd n1) (raise n1) 5)) (λ (e) (* e 10))))",
    ];
    for body in bodies {
        (0..8).for_each(|seed| assert_same(&Tricky::parse(&in_lambda(body)).unwrap(), seed));
    }
    generated::<Tricky>(in_lambda);
}

#[test]
fn a_function_that_is_passed_on_keeps_its_own_variables() {
    let text = "(let ((give (λ (n) (λ (k) (k n))))
                      (add (λ (f g) (λ (k) (f (λ (a) (g (λ (b) (k (+ a b))))))))))
                  (Map (λ (n) ((add (give n) (add (give 10) (add (give 100) (give n)))) (λ (x) x)))
                       (list 1 2 3)))";
    let program = Paper::parse(text).unwrap();
    assert_eq!(program.run().unwrap().to_string(), "(list 112 114 116)");
    (0..20).for_each(|seed| assert_same(&program, seed));
}

#[test]
fn terms_that_only_look_alike_share_no_plan() {
    let cases = [
        (
            "(define-syntax-rule (constant n) (define (n) '(0))) (constant a) (constant b)
             (list (eq? (a) (a)) (eq? (b) (b)) (eq? (a) (b)))",
            "(list #t #t #f)",
        ),
        (
            "(define-syntax-rule (both x t) (list (lambda (x y) t) (lambda (y x) t)))
             (define (go) (map (lambda (f) (f 1 2)) (both y (+ y 0)))) (list (go) (go))",
            "(list (list 1 2) (list 1 2))",
        ),
        (
            "(define (add n l) (cons (lambda (y) n) l))
             (define all (list (cons (lambda (y) 1) '()) (add 2 '())))
             (define (own l) (map eq? l (map (lambda (f) f) l)))
             (map own (list (add 3 (cadr all)) (add 4 (cadr all)) (add 5 (car all))))",
            "(list (list #t #t) (list #t #t) (list #t #t))",
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(Scheme::parse(text).unwrap().run().unwrap().to_string(), expected, "{text}");
    }
}

#[test]
fn a_plan_keeps_no_large_object_that_is_done_with() {
    let text =
        "(define (f a b) (vector-length (make-vector a 0)) (vector-length (make-vector b 0)))
                (list (f 1 1) (f 1 1) (f 100000 500000))";
    let mut limits = Limits::default();
    limits.memory = 16 << 20;
    let value = Scheme::parse_with(text, limits).unwrap().run().unwrap();
    assert_eq!(value.to_string(), "(list 1 1 500000)");
}

#[test]
fn generated_scheme_runs_by_plans_as_it_does_by_steps() {
    generated::<Scheme>(in_scheme);
}

#[test]
fn closures_run_by_plans_as_they_do_by_steps() {
    let mut finished = 0;
    for seed in seeds() {
        let program = Scheme::parse(&higher_order::program(seed)).unwrap();
        assert_same(&program, seed);
        finished += usize::from(program.trace().finish(&mut std::io::sink()).is_ok());
    }
    assert!(finished > seeds().count() / 2, "{finished}");
}

thread_local! {
    static CALLS: std::cell::Cell<i64> = const { std::cell::Cell::new(0) };
}

/// Counts its calls. Some results are no values, and one is a fault.
fn next(n: i64) -> Result<Term, &'static str> {
    CALLS.set(CALLS.get() + 1);
    match n {
        7 | 3 => Ok(Term::group([Term::symbol("+"), CALLS.get().into(), 1.into()])),
        -5 => Err("too low"),
        _ => Ok(CALLS.get().into()),
    }
}

resugar::language! {
    struct Counting extends Paper;
    form (down t1 t2);
    context (down C t) | (down v C);
    reduce (down n:int v) if n == 0 => v;
    reduce (down n:int v) => (down { n - 1 } (cons { next(n) } (cons { next(n + 1) } v)));
    form (spin);
    reduce (spin) => (spin);
}

#[test]
fn rust_code_within_a_template_runs_once_a_step_and_no_loop_keeps_a_plan_from_ending() {
    for body in ["(down (+ n1 9) (list))", "(down (- n1 1) (list))", "(if (= n1 0) (spin) 0)"] {
        let program = Counting::parse(&in_lambda(body)).unwrap();
        for steps in (0..150).chain([30_000]) {
            let mut limits = Limits::default();
            limits.steps = steps;
            let [planned, stepped] =
                [|it| it, Trace::without_plans].map(|way: fn(Trace) -> Trace| {
                    CALLS.set(0);
                    (ending(way(program.clone().with_limits(limits).trace())), CALLS.get())
                });
            assert_eq!(planned, stepped, "{body} in {steps} steps");
        }
    }
}

/// A pattern with a fraction leaves the expansion to the run, with the function as an operand.
#[test]
fn a_function_under_a_sugar_s_binder_is_no_closure() {
    let rules = "(With x 1.5 t ...) => ((lambda (x) (list t ...)) 0);
                 (With x v t ...) => ((lambda (x) (list t ...)) v);";
    let rules = Scheme::load(rules).unwrap();
    for arguments in ["(lambda () (+ x n))", "(lambda () (+ n ((lambda () x)))) 1 2"] {
        let text = format!(
            "(define (make n) (With x n {arguments})) (map (lambda (i) ((car (make i)))) (iota 6))"
        );
        assert_eq!(rules.parse(&text).unwrap().run().unwrap().to_string(), "(list 0 2 4 6 8 10)");
    }
}

#[test]
fn a_function_that_a_sugar_copies_is_one_function() {
    let rules =
        Scheme::load("(Same t) => (eq? t t); (Late t) => (let ((a t)) (eq? a t));").unwrap();
    let functions = [
        "(lambda (y) n1)",
        "(if n2 (lambda (y) (+ y n1)) (lambda () n3))",
        "(car (list (lambda (y) n1)))",
    ];
    for function in functions {
        let text = in_scheme(&format!("(list (Same {function}) (Late {function}))"));
        assert_same(&rules.parse(&text).unwrap(), 0);
    }
}

#[test]
fn a_long_chain_of_closures_and_pairs_is_dropped() {
    for link in ["(lambda () f)", "(cons (lambda () f) 0)"] {
        let text = format!(
            "(define (chain n f) (if (= n 0) 0 (chain (- n 1) {link}))) (chain 100000 car)"
        );
        assert_eq!(Scheme::parse(&text).unwrap().run().unwrap().as_int(), Some(0));
    }
}

#[test]
fn closures_that_double_by_sharing_are_reported_as_functions_are() {
    let text = "(define (twice n f) (if (= n 0) f (twice (- n 1) (lambda (x) (f (f x))))))";
    for call in ["(twice 60 car)", "(car (twice 60 car))"] {
        let program = Scheme::parse(&format!("{text} {call}")).unwrap();
        let most = allocation_counter::measure(|| {
            assert_eq!(ending(program.trace()), ending(program.trace().without_plans()));
        });
        assert!(most.bytes_max < 16 << 20, "{most:?}");
    }
}

#[test]
fn a_closure_is_a_function_like_any_other_to_a_core_and_to_a_caller() {
    resugar::language! {
        struct Peek;
        #[function] form (λ (x) t) binds x in t;
        form (t1 t2);
        form (pair t1 t2);
        form (ask d:symbol t1 t2);
        class function = (λ (x) t);
        value n:int;
        value b:bool;
        value (λ (x) t);
        value (pair v1 v2);
        context (C t) | (v C) | (pair C t) | (pair v C) | (ask d C t) | (ask d v C);
        reduce ((λ (x) t) v) => t[x := v];
        reduce (ask d:symbol v v) if d == "same" => #t;
        reduce (ask d:symbol (λ (x) (pair n:int t)) v) if d == "first" => n;
        reduce (ask d:symbol function v) if d == "class" => #t;
        reduce (ask d:symbol v1:atom v2) if d == "atom" => #t;
        reduce (ask d:symbol v1 v2) if d == "rust" => { v1 == v2 && v1.is_group() && v1.items().len() == 3 };
        reduce (ask d v1 v2) => #f;
    }
    let answers = [("same", "#t"), ("first", "1"), ("class", "#t"), ("atom", "#f"), ("rust", "#t")];
    for (question, answer) in answers {
        let calls = format!("(pair (make 3) (pair (make 2) (ask {question} (make 1) (make 1))))");
        let text = format!("((λ (make) (pair (make 4) {calls})) (λ (n) (λ (y) (pair n y))))");
        let program = Peek::parse(&text).unwrap();
        let value = program.run().unwrap();
        assert_eq!(value.at(&[2, 1]).unwrap().to_string(), "(λ (y) (pair 3 y))");
        assert_eq!(value.at(&[2, 2, 2]).unwrap().to_string(), answer, "{question}");
        assert_same(&program, 0);
    }
}

/// Each turn leaves a large cycle behind, and only registers, contexts and closures hold the live cells.
#[test]
fn a_collection_among_plans_spares_what_they_hold() {
    let text = "
        (define (counter n) (lambda () (set! n (+ n 1)) n))
        (define (waste) (let ((v (make-vector 2000 0))) (vector-set! v 0 v) 0))
        (define (turns i f) (if (= i 0) (f) (begin (waste) (f) (turns (- i 1) f))))
        (define (nest k i)
          (define (own) (set! k (+ k 1)) k)
          (let ((f (counter k))) (+ (turns i (lambda () (f))) (if (< k 4) (nest (+ k 1) i) 0) (own))))
        (list (nest 0 1) (nest 0 200))";
    let program = Scheme::parse(text).unwrap();
    let most = allocation_counter::measure(|| {
        assert_eq!(program.run().unwrap().to_string(), "(list 35 1030)");
    });
    assert!(most.bytes_max < 16 << 20, "{most:?}");
}

#[test]
fn a_loop_costs_the_same_to_make_however_long_its_body_is() {
    let allocations = |turns: u32, uses: usize| {
        let body = format!("(if (< n 0) (list {}) i)", "(+ n 1) ".repeat(uses));
        let text = format!(
            "(define (f n) (define (g i) {body}) (do ((i 0 (+ i 1))) ((= i 2) (g i)) {body}))
             (do ((n 0 (+ n 1))) ((= n {turns})) (f n))"
        );
        let program = Scheme::parse(&text).unwrap();
        allocation_counter::measure(|| drop(program.run().unwrap())).count_total
    };
    let [short, long] = [1, 30].map(|uses| allocations(1100, uses) - allocations(100, uses));
    assert!(long < short + 1000, "{short} {long}");
}

#[test]
fn generated_programs_run_by_plans_as_they_do_by_steps() {
    generated::<Paper>(in_lambda);
    generated::<Typed>(|body| {
        format!(
            "(Letrec (go (-> Int Int) (λ (n1 Int) (if (< n1 4)
               (let (n2 (+ n1 1)) (let (n3 (* n1 n1)) (pair (go n2) {body}))) 0))) (go 0))"
        )
    });
}

#[test]
fn state_control_and_errors_are_the_same_by_plans() {
    let bodies = [
        "(let loop ((i 0) (all '())) (if (= i 9) all (loop (+ i 1) (cons (* i n1) all))))",
        "(do ((i 0 (+ i 1))) ((= i 5) n1) (set! n1 (+ n1 i)) (display n1))",
        "(define (even n) (or (= n 0) (odd (- n 1)))) (define (odd n) (and (> n 0) (even (- n 1)))) (even (+ 6 n1))",
        "(+ 1 (call/cc (lambda (k) (for-each (lambda (x) (if (> x n1) (k x))) '(1 2 3 4)) 0)))",
        "(let ((k #f) (n 0)) (display (* 2 (call/cc (lambda (c) (set! k c) n1)))) (set! n (+ n 1)) (if (< n 5) (k n) n))",
        "(guard (e (#t (list 'caught e))) (let down ((i 4)) (if (= i n1) (raise i) (+ 1 (down (- i 1))))))",
        "(dynamic-wind (lambda () (display 'in)) (lambda () (vector-ref (vector 1 2) n1)) newline)",
        "(map (lambda (x) (/ n1 x)) (list 3 2 n1))",
        "(let ((l (iota 9))) (for-each (lambda (x) (display (/ x (+ x n1)))) l) (foldr cons n3 (foldl cons '() l)))",
        "(let ((f (lambda (x) (+ x n1))) (l (list n1))) (list (eq? f f) (eq? l l) (eq? (list n1) (list n1))))",
        "(let ((make (lambda (n) (lambda () (lambda (y) n))))) (let ((g (make n1)) (h (make n2))) (list (eq? (g) (g)) (eq? (h) (h)) (eq? (g) (h)))))",
        "(let ((make (lambda () (lambda (x) x x)))) (list (eq? (make) (make)) (eq? (make) (make))))",
        "(list (cons n1 n2) (cons n1 n3) (if n2 (cons n2 n3) (cons 1 (list n1))))",
        "(apply eq? (make-list 2 (lambda (y) n1)))",
        "(let ((v (vector (lambda (y) n1) (lambda (y) n2)))) (vector-map eq? v v))",
        "(apply eq? (map (lambda (i) (lambda (y) n1)) (list 1 2)))",
        "`(,n1 ,@(list n2 n2) (a . ,n3))",
        "(case n1 ((1) 'one) ((2 3) => -) (else (n3 n1)))",
        "(apply (lambda (a . more) (cons more a)) n1 (list n2 n3))",
        "(letrec ((a (lambda () b)) (b (if n2 1 (a)))) b)",
        "(let ((f (lambda (x) x))) (if n2 (f 1) (f 1 2)))",
        "(define (from n) (cons-stream n (from (+ n n1)))) (stream-car (stream-cdr (stream-cdr (from 1))))",
        "(check-equal? n1 1) (sort (list n1 9 4) (lambda (a b) (< a (if n2 b 'b))))",
    ];
    for body in bodies {
        let program = Scheme::parse(&in_scheme(body)).unwrap_or_else(|it| panic!("{body}: {it}"));
        (0..8).for_each(|seed| assert_same(&program, seed));
    }
}

/// A watched trace cannot follow plans, so its steps tell what one that skips must show.
#[test]
fn a_trace_that_skips_ahead_by_plans_comes_out_where_a_watched_one_does() {
    let program = Scheme::parse(
        "(define (fib n) (if (< n 2) (begin (display n) n) (+ (fib (- n 1)) (fib (- n 2)))))
         (define (done x) (* x 2))
         (define (finish f n) (if (= n 0) (f (fib 5)) (finish f (- n 1))))
         (list (fib 6) (finish - 3) (finish done 3))",
    )
    .unwrap();
    let lines = |trace: Trace| {
        Vec::from_iter(trace.map(Result::unwrap).map(|step| (step.number(), step.to_string())))
    };
    let all = lines(program.trace());
    let from = lines(program.trace().from("done"));
    assert_eq!(from[0].1, "(list 8 -5 (done 5))");
    assert_eq!(from, all[all.len() - from.len()..]);
    let over = lines(program.trace().over("fib"));
    assert!(over.len() < all.len() / 4 && over.iter().all(|line| all.contains(line)), "{over:?}");
    let printed = program.trace().over("fib").map(|step| step.unwrap().output().len());
    assert_eq!(printed.sum::<usize>(), 13 + 8 + 8);
    let allocations = |n: u32| {
        let text = format!("(define (f n) (if (= n 0) 0 (+ (f (- n 1)) (f (- n 1))))) (f {n})");
        let program = Scheme::parse(&text).unwrap();
        allocation_counter::measure(|| _ = program.trace().over("f").count()).count_total
    };
    assert!(allocations(12) < allocations(6) + 1000);
}

#[test]
fn callers_that_wait_deep_down_keep_what_their_contexts_need() {
    for bottom in ["0", "(car n)", "(call/cc (lambda (k) (k 1)))"] {
        let program = Scheme::parse(&format!(
            "(define (f n a b)
               (let ((c (* n 2)) (d (list a n)))
                 (if (= n 0) {bottom} (+ (car d) (or (f (- n 1) b (+ a 1)) a) (if (odd? n) c (g 2 b))))))
             (define (g n a) (if (= n 0) a (g (- n 1) (+ a (apply f '(0 0 0))))))
             (f 150 1 2)"
        ));
        (0..10).for_each(|seed| assert_same(program.as_ref().unwrap(), seed));
    }
}

#[test]
fn a_long_run_survives_collections_and_deep_recursion() {
    let program = Scheme::parse(
        "(define (up n) (if (= n 0) '() (let ((k 0)) (set! k n) (cons (lambda () k) (up (- n 1))))))
         (define (sum l) (if (null? l) 0 (+ ((car l)) (sum (cdr l)))))
         (sum (up 20000))",
    );
    assert_eq!(program.unwrap().run().unwrap().as_int(), Some(200_010_000));
}

#[test]
fn a_run_by_plans_allocates_nothing_for_a_call() {
    let allocations = |n: u32| {
        let text = format!("(define (down n) (cond ((= n 0) 0) (else (down (- n 1))))) (down {n})");
        let program = Scheme::parse(&text).unwrap();
        allocation_counter::measure(|| drop(program.run().unwrap())).count_total
    };
    assert!(allocations(10_000) < allocations(100) + 100);
}

#[test]
fn a_type_is_inferred_through_a_sugar_whose_steps_a_run_skips() {
    let program = Typed::parse("(For (x (nil Int)) (Not #f))").unwrap();
    assert_eq!(program.run().unwrap().to_string(), "(nil Bool)");
}

//! Sugars and single uses that cannot stay lazy.

use resugar::{Lambda, Language, Limit, Limits, RuleSet, Scheme, StepKind};

#[track_caller]
fn value(rules: &RuleSet, program: &str) -> String {
    rules.parse(program).unwrap().run().unwrap().to_string()
}

#[test]
fn a_name_is_both_quoted_and_bound() {
    let rules = Scheme::load("(define-named f x) => (define (f x) (list (quote x) x))").unwrap();
    assert_eq!(value(&rules, "(define-named f a) (f 1)"), "(list (quote a) 1)");
}

#[test]
fn substitution_does_not_change_the_choice_of_a_clause() {
    let rules = Scheme::load("(pipe t (f a ...)) => (f t a ...); (pipe t f) => (f t)").unwrap();
    assert!(rules.warnings()[0].message().contains("`pipe` is eager"));
    assert_eq!(value(&rules, "(let ((g (lambda (n) (* n 2)))) (pipe (pipe 5 g) (- 1)))"), "9");
}

#[test]
fn the_trace_starts_as_written_and_goes_on_after_one_expansion() {
    let rules = Lambda::load("#[eager] (Both x t) => (+ t (let (x 1) t)); (Not t) => (if t #f #t)")
        .unwrap();
    assert!(rules.warnings().is_empty());
    let steps = Vec::from_iter(rules.parse("(let (y 5) (Both y y))").unwrap().trace().flatten());
    assert_eq!(steps[0].to_string(), "(let (y 5) (Both y y))");
    assert_eq!(steps[0].next_redex(), Some(vec![2]));
    assert_eq!(
        (steps[1].kind(), steps[1].rule(), steps[1].number()),
        (StepKind::Expansion, Some("Both"), 1)
    );
    assert_eq!(
        Vec::from_iter(steps[2..].iter().map(ToString::to_string)),
        ["(+ 5 (let (y 1) y))", "(+ 5 1)", "6"]
    );
    rules.parse("(let (y 5) (Both y y))").unwrap().check_emulation().unwrap();
}

#[test]
fn only_the_use_that_passes_a_sugar_expands_early() {
    let rules = Lambda::load("(Not t) => (if t #f #t); (Twice f t) => (f (f t))").unwrap();
    let second =
        |program| rules.parse(program).unwrap().trace().nth(1).unwrap().unwrap().to_string();
    assert_eq!(second("(Twice Not (< 1 2))"), "(Not (Not (< 1 2)))");
    assert_eq!(second("(Twice (λ (x) x) (< 1 2))"), "(Twice (λ (x) x) #t)");
}

#[test]
fn definers_work_wherever_a_definition_may_stand() {
    let rules = Scheme::load(
        "(define-all t) => (begin); (define-all t x y ...) => (begin (define x t) (define-all t y ...));
         #[eager] (define-counter f) => (begin (define n 0) (define (f) (set! n (+ n 1)) n))",
    )
    .unwrap();
    assert_eq!(
        value(
            &rules,
            "(define-all 1 a b) (define (f) (define-all 2 b c) (list a b c)) (cons b (f))"
        ),
        "(list 1 1 2 2)"
    );
    assert_eq!(
        value(&rules, "(define n 9) (define-counter f) (define-counter g) (f) (list (f) (g) n)"),
        "(list 2 1 9)"
    );
    assert_eq!(value(&rules, "(define x 7) (let () (begin (define x 1)) x) x"), "7");
}

#[test]
fn a_shared_name_means_the_nearest_binding_around_its_use() {
    let rules = Scheme::load(
        "shared leave; (block t) => (call/cc (lambda (leave) t)); (quit) => (leave 0)",
    )
    .unwrap();
    assert_eq!(value(&rules, "(block (+ 1 (block (+ 10 (quit))) (block (leave 5))))"), "6");
    assert!(rules.parse("(quit)").unwrap_err().message().contains("`leave`"));
}

#[test]
fn scope_is_followed_through_any_number_of_arguments() {
    let rules = Lambda::load(
        "(Back () t) => t; (Back (more ... (x e)) t) => (Back (more ...) (let (x e) t))",
    )
    .unwrap();
    let bindings: String = (1..300).map(|n| format!("(x{n} (+ x{} 1))", n - 1)).collect();
    assert_eq!(value(&rules, &format!("(Back ((x0 0) {bindings}) x299)")), "299");
}

#[test]
fn reading_ends_at_a_limit() {
    let mut limits = Limits::default();
    limits.steps = 500;
    let endless =
        "(define-syntax grow (syntax-rules () ((_ 0) 0) ((_ t) (grow (list t))))) (grow 1)";
    let error = Scheme::parse_with(endless, limits).unwrap_err();
    assert!(error.limit().map(Limit::flag) == Some("--max-steps"), "{error}");
}

#[test]
fn a_sugar_that_is_a_bare_name_is_passed_like_any_function() {
    let rules = resugar::Paper::load("(Apply v) => (I v); (Twice f v) => (f (f v))").unwrap();
    assert!(rules.warnings().is_empty());
    assert_eq!(value(&rules, "(Twice I (Apply (+ 1 2)))"), "3");
}

#[test]
fn an_inner_definition_hides_a_template_variable_of_its_name() {
    let rules =
        Scheme::load("(early t) => (let ((x t)) (let () (define y x) (define x 2) y))").unwrap();
    assert!(rules.parse("(early 1)").unwrap().run().is_err());
}

#[test]
fn a_recursion_may_use_an_argument_both_outside_and_inside_its_binder() {
    let rules = Lambda::load(
        "(Fold x t ()) => t; (Fold x t (u more ...)) => (let (x t) (Fold x (+ t u) (more ...)))",
    );
    assert_eq!(value(&rules.unwrap(), "(Fold n 1 (n n))"), "5");
}

#[test]
fn no_step_is_taken_in_a_definition_before_its_body_has_its_cells() {
    let rules = Scheme::load("(both a b) => (let () (begin a b) 1)").unwrap();
    assert_eq!(value(&rules, "(both (define k (+ 1 2)) k)"), "1");
}

#[test]
fn a_recursion_may_bind_one_name_twice_around_what_it_has_built() {
    let rules =
        Scheme::load("(s t) => t; (s t x y ...) => (let ((x (if t 29 t))) (s (if x t t) y ...))")
            .unwrap();
    assert_eq!(value(&rules, "(s 1 a a)"), "1");
}

#[test]
fn a_helper_may_both_quote_and_run_what_a_template_gives_it() {
    let rules =
        Scheme::load("(both t) => (list (quasiquote (t)) t); (test t) => (both (if t 1 2))")
            .unwrap();
    assert_eq!(value(&rules, "(test #f)"), "(list (list (list (quote if) #f 1 2)) 2)");
}

#[test]
fn a_template_cannot_hide_the_two_meanings_of_a_name_in_a_helper() {
    let rules = Scheme::load(
        "(next x t) => (let* ((k 1) (x (+ x k))) t);
         (own) => (let ((x 1)) (next x x));
         (given x) => (let ((x 1)) (next x x))",
    )
    .unwrap();
    assert_eq!(value(&rules, "(list (own) (given y))"), "(list 2 2)");
}

#[test]
fn a_sequence_may_hide_its_definitions_in_sugars() {
    let rules = Scheme::load(
        "(one x) => (define x 1); (two x) => (begin (define x 2) x); (block t) => (let () t 3);
         #[eager] (four x) => (begin (define x 4) x)",
    )
    .unwrap();
    let uses =
        "(list (begin (one a) a) (begin 0 (two a)) (let () (begin (one a) a)) (block (one a)))";
    assert_eq!(value(&rules, uses), "(list 1 2 1 3)");
    assert_eq!(value(&rules, "(define a 0) (let () (four a)) a"), "0");
    let rules = rules
        .load("(both t1 t2) => (begin t1 t2); (if-so t1 t2) => (if #t (begin t1 t2) 0)")
        .unwrap();
    let local = "(define a 0) (list (both (one a) a) (if-so (two a) a) (two a) a)";
    assert_eq!(value(&rules, local), "(list 1 2 2 0)");
    let error = rules.parse("(lambda (n) (list (begin (one a))))").unwrap_err();
    assert_eq!(error.message(), "`a` cannot be defined here");
}

#[test]
fn nothing_expands_in_an_argument_that_is_dropped() {
    let rules = Scheme::load(
        "(second t1 t2) => t2; #[eager] (grow ()) => 0; (grow (t ...)) => (grow (t ... t ...));
         #[eager] (name x) => (quote x)",
    )
    .unwrap();
    assert_eq!(value(&rules, "(list (second (grow (1)) 2) (name a))"), "(list 2 (quote a))");
}

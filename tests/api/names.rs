//! In a trace, one name means one thing, and a thing keeps its name.

use resugar::{BindingKind, Language, Scheme, Show, Step};

fn steps(program: &str) -> Vec<Step> {
    Scheme::parse(program).unwrap().trace().collect::<Result<_, _>>().unwrap()
}

#[track_caller]
fn assert_shows(program: &str, wanted: &[&str]) {
    let lines = Vec::from_iter(steps(program).iter().map(Step::to_string));
    let mut rest = lines.iter();
    assert!(wanted.iter().all(|line| rest.any(|it| it == line)), "{}", lines.join("\n"));
}

fn bindings(program: &str, kind: BindingKind) -> Vec<String> {
    let all = steps(program).into_iter().flat_map(|step| step.bindings());
    all.filter(|it| it.kind == kind).map(|it| format!("{} = {}", it.name, it.value)).collect()
}

#[test]
fn an_assigned_parameter_is_told_from_a_global_and_has_a_first_value() {
    let program = "(define x 100) (define (bump x) (set! x (+ x 1)) x) (+ (bump 5) x)";
    assert_shows(program, &["(+ x_1 x)", "(+ 6 x)", "106"]);
    assert_eq!(bindings(program, BindingKind::Variable), ["x_1 = 5"]);
}

#[test]
fn a_number_is_passed_over_if_the_program_uses_it() {
    let program = "(define (f n n_1) (set! n n_1) n) (+ (f 1 2) (f 3 4))";
    assert_eq!(bindings(program, BindingKind::Variable), ["n = 1", "n_2 = 3"]);
}

#[test]
fn a_function_gives_up_its_name_with_its_variable() {
    let start = "(define (sq x) (* x x))";
    let program = format!("{start} (define old sq) (set! sq (lambda (x) (+ 1 (old x)))) (sq 3)");
    assert_shows(&program, &["(sq 3)", "(+ 1 (old 3))", "(+ 1 (* 3 3))"]);
    let program =
        format!("{start} (define (plus f) (lambda (x) (+ 1 (f x)))) (set! sq (plus sq)) (sq 3)");
    assert_shows(
        &program,
        &["(set! sq (plus sq))", "(set! sq (plus sq_1))", "(sq 3)", "(+ 1 (sq_1 3))"],
    );
    assert_eq!(bindings(&program, BindingKind::Displaced), ["sq_1 = (lambda (x) (* x x))"]);
    let program = format!("{start} (let ((old sq)) (set! sq (lambda (x) (old x))))");
    assert_shows(&program, &["(set! sq (lambda (x) (sq_1 x)))"]);
}

#[test]
fn a_continuation_has_the_name_of_its_variable_and_holds_its_context() {
    let program =
        "(+ 1 (call/cc (lambda (break) (* 2 (call/cc (lambda (continue) (continue (break 3))))))))";
    assert_shows(program, &["(+ 1 (* 2 (continue (break 3))))", "(+ 1 3)"]);
    let held = ["break = (+ 1 □)", "continue = (+ 1 (* 2 □))"];
    assert_eq!(bindings(program, BindingKind::Continuation), held);
}

#[test]
fn a_primitive_whose_name_is_taken_is_told_from_the_variable() {
    let program = "(define old abs) (define (abs x) (old x)) (abs -1)";
    assert_shows(program, &["(abs -1)", "(old -1)", "(%abs -1)", "1"]);
}

#[test]
fn a_function_that_a_sugar_makes_shows_the_code_that_it_was_given() {
    assert_shows("(define ((plus a) b) (+ a b)) ((plus 1) 2)", &["((lambda (b) (+ 1 b)) 2)"]);
}

#[test]
fn a_change_inside_an_object_is_told_of_each_variable_that_shows_it() {
    let program =
        "(define x (list 1 2)) (define y (cons 0 x)) (define z (list 1 2)) (set-car! x 9)";
    assert_eq!(bindings(program, BindingKind::Changed), ["x = (list 9 2)", "y = (list 0 9 2)"]);
}

/// An expression over variables that are assigned, captured and shadowed, all with few names.
fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
    let name = ["x", "y", "x_1"][random.usize(..3)];
    let kind = if depth == 0 { random.u8(..2) } else { random.u8(1..8) };
    let constant = random.u32(..1000);
    let mut part = || expression(random, depth - 1);
    match kind {
        0 => constant.to_string(),
        1 => name.to_owned(),
        2 => format!("(+ {} {})", part(), part()),
        3 => format!("(begin (set! {name} {}) {})", part(), part()),
        4 => format!("(let (({name} {})) (set! {name} (+ {name} 1)) {})", part(), part()),
        5 => format!("(let ((f (lambda ({name}) {}))) (+ (f {}) (f {name})))", part(), part()),
        6 => format!("((counter {}))", part()),
        _ => format!("(+ (a) (b) {})", part()),
    }
}

/// A reader who keeps a table of the names, from the notes of the trace alone, can tell what each
/// variable will give. That fails if two things share a name, or if a thing changes its own.
#[test]
fn every_variable_gives_what_the_trace_last_said_of_its_name() {
    let start = "(define x 1) (define y 2) (define x_1 3)
                 (define (counter x) (lambda () (set! x (+ x 1)) x))
                 (define a (counter 10)) (define b (counter 20))";
    let mut reads = 0;
    for seed in 0..150 {
        let program = format!("{start} {}", expression(&mut fastrand::Rng::with_seed(seed), 4));
        let trace = Scheme::parse(&program).unwrap().trace().show(Show::Mixed);
        let steps: Vec<Step> = trace.collect::<Result<_, _>>().unwrap();
        let mut table = std::collections::HashMap::new();
        for (before, step) in steps.iter().zip(&steps[1..]) {
            if step.rule() == Some("variable") {
                let at = |step: &Step, path: &[usize]| step.term().at(path).unwrap().to_string();
                let (name, value) = (at(before, &step.path()), at(step, &step.path()));
                assert_eq!(table.get(&name), Some(&value), "`{name}` in {program}");
                reads += 1;
            }
            for binding in step.bindings() {
                let (name, is_function) =
                    (binding.name.to_string(), binding.kind == BindingKind::Function);
                let value = if is_function { name.clone() } else { binding.value.to_string() };
                assert_eq!(table.insert(name, value), None, "`{}` in {program}", binding.name);
            }
            table.extend(
                step.changes().iter().map(|(name, new)| (name.to_string(), new.to_string())),
            );
        }
    }
    assert!(reads > 1000, "{reads}");
}

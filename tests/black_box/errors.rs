//! A stuck term is reported in surface terms, and a stepper that breaks the rules is named as the cause.

use crate::halt;
use crate::lambda::{self, Boxed};
use resugar::{Fault, GraphError, Halt, Language, Limit, Limits, Stuck, Term};
use std::cell::Cell;
use std::time::Duration;

type Step = fn(&Term) -> Result<Term, Fault>;

thread_local! {
    static STEP: Cell<Step> = const { Cell::new(lambda::step) };
}

resugar::language! {
    struct Core;
    form (if t1 t2 t3);
    form (let (x t1) t2) binds x in t2;
    #[shown] form (λ (x) t) binds x in t;
    #[shown] form (+ t1 t2);
    value b:bool;
    value n:int;
    value (λ (x) t);
    stepper { STEP.get() } probe (+ 0 0);
}

resugar::sugar! {
    struct Logic extends Core;
    (And t1 t2) => (if t1 t2 #f);
    (Forever t) => (+ (Forever t) 1);
}

fn stuck<L: Language>(source: &str) -> Stuck {
    match halt::<L>(source) {
        Halt::Stuck(stuck) => *stuck,
        other => panic!("not stuck: {other}"),
    }
}

fn failure(step: Step, source: &str) -> String {
    STEP.set(step);
    match halt::<Logic>(source) {
        Halt::Stepper(reason) => reason,
        other => panic!("the stepper is not blamed: {other}"),
    }
}

fn is(form: &str, term: &Term) -> bool {
    term.at(&[0]).and_then(Term::as_symbol) == Some(form)
}

/// `term` after a step in each of these items.
fn step_in(term: &Term, places: &[usize]) -> Result<Term, Fault> {
    let item =
        |(at, item)| if places.contains(&at) { lambda::step(item) } else { Ok(item.clone()) };
    Ok(Term::group(term.items().enumerate().map(item).collect::<Result<Vec<_>, _>>()?))
}

#[test]
fn a_stuck_term_is_reported_in_surface_terms() {
    let stuck = stuck::<Boxed>("(Not (Flip 1 (λ (x) (And x (Or x #f)))))");
    assert_eq!(stuck.redex, "(- (λ (x) (And x (Or x #f))) 1)");
    assert_eq!(stuck.last_shown.unwrap(), "(Not (- (λ (x) (And x (Or x #f))) 1))");
    assert!(stuck.reason.contains("(λ (x) (And x (Or x #f)))"), "{}", stuck.reason);
}

#[test]
fn a_message_in_the_steppers_own_notation_quotes_no_probe() {
    STEP.set(|term| {
        let words: Vec<String> = term.items().map(Term::to_string).collect();
        lambda::step(term).map_err(|_| words.join(" | ").replace('(', "[").into())
    });
    assert_eq!(stuck::<Logic>("(And 1 (And #t #f))").reason, "if | 1 | (And #t #f) | #f");
}

#[test]
fn an_unbound_variable_is_named() {
    assert_eq!(stuck::<Logic>("(And (And #t y) #t)").unbound.as_deref(), Some("y"));
}

#[test]
fn a_panic_in_the_stepper_leaves_the_term_stuck() {
    STEP.set(|term| Ok(lambda::step(term).expect("no step")));
    let stuck = stuck::<Logic>("(And (+ 1 #t) #t)");
    assert_eq!(stuck.redex, "(+ 1 #t)");
    assert!(stuck.reason.contains("no step"), "{}", stuck.reason);
}

#[test]
fn a_failure_during_a_try_is_not_taken_for_a_stuck_expansion() {
    STEP.set(|term| if is("if", term) { Err(Fault::broken("gone")) } else { lambda::step(term) });
    let program = Logic::parse("(And (+ 1 1) #t)").unwrap();
    let mut trace = program.trace();
    let end = trace.by_ref().find_map(Result::err).unwrap();
    assert_eq!(
        (end.to_string().as_str(), trace.stats().expansions),
        ("the stepper failed: gone", 0)
    );
    assert_eq!(program.graph(10).unwrap_err(), GraphError::Stepper("gone".into()));
    assert_eq!(program.check_emulation().unwrap_err().to_string(), "the stepper failed: gone");
}

#[test]
fn a_probe_without_a_step_is_refused() {
    let reason = failure(|_| Err("no sums".into()), "(And #t #t)");
    assert!(reason.starts_with("the probe (+ 0 0) has no step") && reason.ends_with("no sums"));
}

#[test]
fn an_evaluator_that_runs_to_the_end_is_refused() {
    let run: Step = |term| resugar::Lambda::program(term).unwrap().run().map_err(Fault::new);
    assert!(failure(run, "(And #t #t)").contains("not one step"));
}

#[test]
fn two_steps_at_once_are_refused() {
    let both: Step =
        |term| if is("if", term) { step_in(term, &[1, 2]) } else { lambda::step(term) };
    let reason = failure(both, "(if (And #t #t) (And #t #f) 1)");
    assert!(reason.contains("more than one step"), "{reason}");
}

#[test]
fn a_step_under_a_binder_is_refused() {
    let body: Step = |term| if is("let", term) { step_in(term, &[2]) } else { lambda::step(term) };
    let reason = failure(body, "(let (x #t) (And x x))");
    assert_eq!(reason, "it stepped under a binder in (let (x #t) (And x x))");
}

#[test]
fn a_step_inside_a_declared_value_is_refused() {
    let eager: Step = |term| match &term.items().cloned().collect::<Vec<_>>()[..] {
        [plus, function, b] if is("λ", function) => {
            Ok(Term::group([plus.clone(), step_in(function, &[2])?, b.clone()]))
        }
        _ => lambda::step(term),
    };
    let reason = failure(eager, "(+ (λ (x) (And x x)) 1)");
    assert_eq!(reason, "it stepped inside a value in (+ (λ (x) (And x x)) 1)");
}

#[test]
fn an_answer_that_fits_no_form_is_refused() {
    let short: Step = |term| match is("if", term) {
        true => Ok("(if 1)".parse().unwrap()),
        false => lambda::step(term),
    };
    let reason = failure(short, "(if #t 1 2)");
    assert!(reason.contains("no term of the core") && reason.contains("(if 1)"), "{reason}");
}

#[test]
fn a_term_that_doubles_meets_the_memory_limit() {
    let mut limits = Limits::default();
    limits.memory = 4 << 20;
    let program = Boxed::parse_with("((Rec f x (f (list x x))) 1)", limits).unwrap();
    assert!(matches!(program.run(), Err(Halt::Limit(Limit::Memory(_)))));
}

#[test]
fn a_cyclic_sugar_meets_the_depth_limit_or_the_time_limit() {
    let limit = |depth, time| {
        let mut limits = Limits::default();
        (limits.depth, limits.time) = (depth, time);
        match Logic::parse_with("(Forever (+ 1 1))", limits).unwrap().run() {
            Err(Halt::Limit(limit)) => limit,
            other => panic!("no limit: {other:?}"),
        }
    };
    assert_eq!(limit(50, None), Limit::Expanding("Forever", Limit::Depth(50).into()));
    assert_eq!(limit(10_000, Some(Duration::ZERO)), Limit::Time(Duration::ZERO));
}

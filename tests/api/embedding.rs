//! The state and the functions that an application gives to a run.

use resugar::{Fault, GraphError, Halt, Language, Program, RuleSet, Term};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone)]
struct Log(Vec<i64>);

resugar::language! {
    struct Logging extends resugar::Lambda;

    #[shown] form (log t);
    #[shown] form (total);
    #[shown] form (either t1 t2);
    #[shown] form (host name:symbol t ...);

    context (log C) | (host name v ... C t ...);

    reduce (log n:int) => { |effects| effects.state_mut::<Log>().map(|log| log.0.push(n)) };
    reduce (total) => { |effects| effects.state::<Log>().map(|log| log.0.iter().sum::<i64>()) };
    reduce (host name:symbol v ...) => { |effects| effects.call(name, v) };
    #[choice] reduce (either t1 t2) => t1;
    #[choice] reduce (either t1 t2) => t2;
}

fn logging(source: &str) -> Program {
    Logging::parse(source).unwrap().with_state(Log(vec![100]))
}

fn reason(program: &Program) -> String {
    match program.run() {
        Err(Halt::Stuck(stuck)) => stuck.reason,
        other => panic!("{other:?}"),
    }
}

#[test]
fn runs_that_take_turns_each_have_their_own_state() {
    let program = logging("(let ((a (log 1)) (b (log 2))) (total))");
    let (mut first, mut second) = (program.trace(), program.trace());
    first.nth(1).unwrap().unwrap();
    assert_eq!(second.finish(&mut Vec::new()).unwrap().as_int(), Some(103));
    assert_eq!(first.state::<Log>().unwrap().0, [100, 1]);
    assert_eq!(first.finish(&mut Vec::new()).unwrap().as_int(), Some(103));
    assert!(first.state::<String>().is_none());
}

#[test]
fn looking_at_a_step_changes_no_state() {
    let mut trace = logging("(list (log 1) (either (log 2) (log 3)))").trace();
    while let Some(step) = trace.next() {
        step.unwrap().next_redex();
        trace.choices().unwrap();
    }
    assert_eq!(trace.state::<Log>().unwrap().0, [100, 1, 2]);
}

#[test]
fn each_path_of_a_search_has_its_own_state() {
    let program = logging("(let (a (either (log 1) (log 2))) (either (total) (total)))");
    let found = program.outcomes().found.into_iter().map(|it| it.result.unwrap().to_string());
    assert_eq!(Vec::from_iter(found), ["101", "102"]);
}

resugar::language! {
    struct Counting extends resugar::Lambda;

    form (count);
    form (peek);

    reduce (count) => { |effects| effects.state_mut::<u32>().map(|count| *count += 1) };
    reduce (peek) => { |effects| effects.state::<u32>().copied() };
}

#[test]
fn only_a_program_that_leaves_its_state_alone_has_a_graph() {
    let rules = RuleSet::of::<Counting>().with_state(7_u32).load("(Both t) => (list t t)").unwrap();
    let graph = |source| rules.parse(source).unwrap().graph(20);
    assert!(graph("(Both (peek))").unwrap().terms().any(|it| it.to_string() == "(list 7 7)"));
    assert_eq!(graph("(Both (count))").unwrap_err(), GraphError::Effects);
    assert!(rules.parse("(Both (list (count) (peek)))").unwrap().check_emulation().is_ok());
}

#[test]
fn a_function_may_keep_what_it_is_given() {
    let seen = Rc::new(RefCell::new(Vec::new()));
    let kept = seen.clone();
    let program = logging("(host keep (+ 1 2) (host keep 4))").with_function("keep", move |all| {
        kept.borrow_mut().extend_from_slice(all);
        Ok(all.len().into())
    });
    assert_eq!(program.run().unwrap().as_int(), Some(2));
    assert_eq!(*seen.borrow(), [4, 3, 1].map(Term::from));
}

#[test]
fn what_is_missing_or_fails_leaves_the_term_stuck() {
    let bare = Counting::parse("(peek)").unwrap();
    assert_eq!(reason(&bare), "this run has no state `u32`; `with_state` gives it one");
    let byte = |all: &[Term]| Ok::<Term, Fault>(u8::try_from(&all[0])?.into());
    let ending = |source| reason(&logging(source).with_function("byte", byte));
    assert_eq!(ending("(host bytes 1)"), "this run has no function `bytes`; did you mean `byte`?");
    assert_eq!(ending("(host byte -1)"), "expected an integer from 0 to 255, but found -1");
    assert!(ending("(host byte)").starts_with("the Rust code of a rule failed: index out of"));
}

//! Reading, running, stepping, desugaring and comparing programs.

use crate::languages::{Logic, logic, loops};
use crate::{term, with_little_depth, with_steps};
use resugar::{Halt, Language, Limit, Limits, RuleKind, StepKind, Term};

#[test]
fn a_program_prints_a_form_a_line() {
    let program = logic("[And #true ; why not\n x]  5");
    assert_eq!(program.to_string(), "(And #t x)\n5");
    assert_eq!(program.terms(), [term("(And #t x)"), Term::from(5)]);
}

#[test]
fn a_misshapen_sugar_is_reported_with_its_place_and_its_shapes() {
    let source = "#t\n(Or #f\n    (And #t))";
    let error = Logic::parse(source).unwrap_err();
    assert_eq!(error.line_column(), Some((3, 5)));
    assert_eq!(&source[error.span().unwrap()], "(And #t)");
    assert_eq!(error.help(), Some("write (And t1 t2)"));
}

#[test]
fn a_term_is_checked_like_a_text_but_has_no_place() {
    assert_eq!(Logic::program(&term("(Or #f 7)")).unwrap().run().unwrap(), Term::from(7));
    let error = Logic::program(&term("(λ (And) 1)")).unwrap_err();
    assert!(error.message().contains("`And` is reserved"), "{error}");
    assert_eq!(error.span(), None);
}

#[test]
#[deny(warnings)]
fn a_term_written_in_rust_takes_values_and_splices_iterators() {
    let (items, inner) = ([1, 2], resugar::term!((empty? -1 "s")));
    let written = resugar::term!((Let* {true} {items} ... {inner} . {3}));
    assert_eq!(written, term(r#"(Let* #t 1 2 (empty? -1 "s") . 3)"#));
}

#[test]
fn reading_obeys_the_limit_on_depth() {
    let mut limits = Limits::default();
    limits.depth = 2;
    assert!(Logic::parse_with("(not (not #t))", limits).is_ok());
    assert!(Logic::parse_with("(not (not (not #t)))", limits).is_err());
}

#[test]
fn a_value_can_be_taken_apart() {
    let value = logic("(list (Twice 21) (/ 1 3) \"a\" (And #t #f))").run().unwrap();
    let [head, int, fraction, text, truth] = value.items().collect::<Vec<_>>()[..] else {
        panic!("{value}")
    };
    assert_eq!(head.as_symbol(), Some("list"));
    assert_eq!(int.as_int(), Some(42));
    assert_eq!(fraction.as_number(), "1/3".parse().ok());
    assert_eq!((text.as_str(), truth.as_bool()), (Some("a"), Some(false)));
}

#[test]
fn a_program_can_be_run_again_from_the_start() {
    let program = loops("(define n 1) (Inc n) n");
    assert_eq!([program.run().unwrap(), program.run().unwrap()], [term("2"), term("2")]);
}

#[test]
fn forms_are_separate_programs_unless_the_language_has_definitions() {
    let values: Vec<Term> = logic("(Twice 1) 5").split().iter().map(|p| p.run().unwrap()).collect();
    assert_eq!(values, [term("2"), term("5")]);
    assert_eq!(loops("(define n 1) n").split().len(), 1);
}

#[test]
fn a_stuck_report_has_the_redex_and_the_last_shown_term() {
    let Err(Halt::Stuck(stuck)) = logic("(And (+ 1 2) #t)").run() else { panic!() };
    assert_eq!(stuck.redex, "(if 3 #t #f)");
    assert_eq!(stuck.last_shown.unwrap(), "(And 3 #t)");
}

#[test]
fn the_step_limit_allows_exactly_that_many_steps() {
    assert_eq!(with_steps(logic("(And #t 1)"), 2).run().unwrap(), term("1"));
    assert!(matches!(with_steps(logic("(And #t 1)"), 1).run(), Err(Halt::Limit(Limit::Steps(1)))));
}

#[test]
fn stepping_a_term_at_a_time_gives_the_mixed_sequence() {
    let mut program = logic("(Let y 1 (And (< y 2) y))");
    let expected = crate::lines(program.trace().show(resugar::Show::Mixed));
    let mut seen = vec![program.to_string()];
    while let Some(step) = program.step().unwrap() {
        assert_ne!(step.kind(), StepKind::Start);
        seen.push(step.to_string());
        program = Logic::program(&step.term()).unwrap();
    }
    assert_eq!(seen, expected);
    assert!(matches!(logic("(if 1 2 3)").step(), Err(Halt::Stuck(_))));
}

#[test]
fn desugaring_renames_only_to_avoid_capture() {
    let desugared = |source| logic(source).desugar().unwrap().to_string();
    assert_eq!(desugared("(Either a (Or b c))"), "(let (x a) (if x x (if b #t c)))");
    assert_eq!(desugared("(Either a x)"), "(let (x_1 a) (if x_1 x_1 x))");
}

#[test]
fn desugaring_says_why_it_cannot_finish() {
    assert!(matches!(
        with_little_depth(logic("(Odd 1)")).desugar(),
        Err(Halt::Limit(Limit::Expanding(_, limit))) if *limit == Limit::Depth(100)
    ));
    let error = logic("(Double (+ 1 2))").desugar().unwrap_err().to_string();
    assert!(error.contains("`Double` needs a value in place of (+ 1 2)"), "{error}");
}

#[test]
fn equivalence_ignores_the_names_of_bound_variables_only() {
    let equivalent = |a, b| logic(a).is_equivalent(&logic(b));
    assert!(equivalent("(Let x x (λ (y) (x y)))", "(Let y x (lambda (x) (y x)))"));
    assert!(!equivalent("(Let x x x)", "(Let y y y)"));
    assert!(!equivalent("(λ (x y) x)", "(λ (x y) y)"));
    assert!(!equivalent("1", "1.0"));
    assert!(!equivalent("1", "1 1"));
}

#[test]
fn the_rules_list_each_sugars_contexts_before_its_reduction() {
    let rules = Logic::rules();
    let of_and = |kind| rules.iter().position(|rule| rule.sugar() == "And" && rule.kind() == kind);
    let (context, reduction) =
        (of_and(RuleKind::Context).unwrap(), of_and(RuleKind::Reduction).unwrap());
    assert!(context < reduction);
    assert_eq!(rules[context].to_string(), "(And C t2)");
    assert_eq!(rules[reduction].to_string(), "(And v1 t2) → (if v1 t2 #f)");
    assert!(resugar::Lambda::rules().is_empty());
}

#[test]
fn every_error_can_leave_its_thread() {
    type Error = Box<dyn std::error::Error + Send + Sync>;
    fn check(source: &str) -> Result<(), Error> {
        let program = resugar::Paper::parse(source)?;
        program.graph(10)?;
        program.check_emulation()?;
        program.run()?;
        Ok(())
    }
    let error = std::thread::spawn(|| check("(And 3 #t)")).join().unwrap().unwrap_err();
    assert!(error.to_string().contains("last shown: (And 3 #t)"), "{error}");
}

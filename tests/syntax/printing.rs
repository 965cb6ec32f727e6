//! A language's own printer: brackets, layout, highlights, and reading back what it prints.

use crate::blocks::Blocks;
use crate::infix::Infix;
use crate::trace;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use resugar::{Doc, Halt, Language, Notation, RuleSet, Term, Tester, term};

#[test]
fn a_trace_stays_in_the_syntax() {
    let lines = [
        "(1 + 2) * 3 < 10 && !(2 < 1)",
        "3 * 3 < 10 && !(2 < 1)",
        "9 < 10 && !(2 < 1)",
        "true && !(2 < 1)",
        "!(2 < 1)",
        "!false",
        "true",
    ];
    assert_eq!(trace::<Infix>(lines[0]), lines);
}

#[test]
fn only_the_brackets_that_are_needed_are_printed() {
    for (source, printed) in [
        ("((1 - 2) - (3 - 4))", "1 - 2 - (3 - 4)"),
        ("(1 < 2) < (3 * (-4))", "(1 < 2) < 3 * -4"),
        ("!(!(true)) || (false && true)", "!!true || false && true"),
        ("1 + let x = (if true then 1 else 2) in x", "1 + (let x = if true then 1 else 2 in x)"),
    ] {
        assert_eq!(Infix::parse(source).unwrap().to_string(), printed);
    }
}

fn expression() -> impl Strategy<Value = Term> {
    let name = || prop::sample::select(&["x", "y_1", "iffy", "lets", "é"]).prop_map(Term::symbol);
    let atom =
        prop_oneof![any::<i64>().prop_map(Term::from), any::<bool>().prop_map(Term::from), name()];
    atom.prop_recursive(6, 40, 3, move |e| {
        let operator = prop::sample::select(&["+", "-", "*", "<", "&&", "||"]);
        prop_oneof![
            6 => (operator, e.clone(), e.clone()).prop_map(|(o, a, b)| Term::group([Term::symbol(o), a, b])),
            1 => e.clone().prop_map(|a| term! { (! {a}) }),
            1 => (e.clone(), e.clone(), e.clone()).prop_map(|(a, b, c)| term! { (if {a} {b} {c}) }),
            1 => (name(), e.clone(), e).prop_map(|(x, a, b)| term! { (let ({x} {a}) {b}) }),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(500) })]

    #[test]
    fn printing_and_then_reading_gives_the_same_term(term in expression(), width in 0..100_usize) {
        let text = RuleSet::of::<Infix>().notation().pretty(&term, width);
        prop_assert_eq!(Infix::parse(&text).unwrap().terms(), [term]);
    }

    #[test]
    fn the_highlight_of_a_part_reads_as_that_part(
        term in expression(),
        turns in prop::collection::vec(1..4_usize, 0..5),
        width in 0..100_usize,
    ) {
        let mut path = Vec::new();
        for turn in turns {
            let Some((head, arguments)) = term.at(&path).unwrap().as_form() else { break };
            path.push(turn.min(arguments.len()));
            path.extend((head == "let" && turn == 1).then_some(1));
        }
        let (text, spans) = RuleSet::of::<Infix>().notation().layout(&term, width, &[&path]);
        let marked = Infix::parse(&text[spans[0].clone()]).unwrap().terms();
        prop_assert_eq!(marked.first(), term.at(&path));
    }
}

fn without_brackets(term: &Term) -> Option<Doc<'_>> {
    let (head, arguments) = term.as_form()?;
    let ("-", [a, b]) = (head, &arguments[..]) else { return None };
    Some(Doc::default().part(a, 0).text(" - ").part(b, 0))
}

resugar::sugar! {
    struct Careless extends Infix;
    notation { |it: &mut Notation| it.printer = Some(without_brackets) };
}

#[test]
fn the_tester_finds_a_printer_that_forgets_brackets() {
    assert_eq!(Tester::new::<Infix>().count(100).run().unwrap(), 100);
    let found = Tester::new::<Careless>().size(4).run().unwrap_err();
    assert_eq!((&*found.property, found.program.matches(" - ").count()), ("printing", 2));
}

#[test]
fn a_form_that_does_not_fit_breaks_at_its_own_lines() {
    let text = "\
let total =
  1000000 * 2000000
  + 3000000 in
if total < 100 then 1
else
  5
  * (total * total
     - 1000000)";
    let program = Infix::parse(text).unwrap();
    assert_eq!(program.notation().pretty(&program.terms()[0], 22), text);
}

#[test]
fn blocks_are_indented_at_any_width() {
    let source =
        "unless 2 < 1:\n    with x = 3:\n        print x\n        print x + 1\n    print 0";
    let steps = trace::<Blocks>(source);
    assert_eq!(steps[..2], [source, &source.replace("2 < 1", "no")]);
    let program = Blocks::parse(source).unwrap();
    assert_eq!(
        program.notation().brief(&program.terms()[0]),
        "unless 2 < 1: with x = 3: print x print x + 1 print 0"
    );
}

#[test]
fn a_rule_prints_values_in_the_syntax() {
    let mut output = Vec::new();
    let program = Blocks::parse("var i = 0\nwhile i < 2:\n  print 0 < i\n  set i = i + 1").unwrap();
    program.trace().finish(&mut output).unwrap();
    assert_eq!(output, b"no\nyes\n");
}

#[test]
fn a_sugar_without_syntax_is_an_s_expression_of_parts_with_theirs() {
    let rules = Infix::load("(Twice t) => (+ t t)").unwrap();
    let program = rules.program(&term! { (* (Twice (- 1 2)) 3) }).unwrap();
    assert_eq!(program.to_string(), "(Twice (1 - 2)) * 3");
}

#[test]
fn a_brief_is_quick_however_large_the_term() {
    let doubled = (0..100).fold(Term::from(1), |it, _| term! { (+ {&it} {&it}) });
    let brief = RuleSet::of::<Infix>().notation().brief(&doubled);
    assert!(brief.starts_with("1 + 1 + (1 + 1) + ") && brief.chars().count() == 201, "{brief}");
}

#[test]
fn derived_rules_are_in_the_syntax() {
    let rules = Vec::from_iter(Rust::rules().iter().map(ToString::to_string));
    assert_eq!(rules[..2], ["C && t2", "v1 && t2 → if v1 then t2 else false"]);
    assert_eq!(rules[rules.len() - 1], "(Half n:int) if (n + 1) > 0 → { (n | 1) / 2 } * 1");
}

resugar::sugar! {
    struct Rust extends Infix;
    (Half n:int) if (n + 1) > 0 => (* { (n | 1) / 2 } 1);
}

fn with_arrows(term: &Term) -> Option<Doc<'_>> {
    let (head, arguments) = term.as_form()?;
    Some(match (head, &arguments[..]) {
        ("->", [a, b]) => Doc::right(1, a, head, b),
        ("+", [a, b]) => Doc::left(2, a, head, b),
        ("λ", [x, body]) => {
            Doc::new("fn(").list(x.items(), ":").text(") ").part(body, 0).precedence(0)
        }
        _ => return None,
    })
}

resugar::sugar! {
    struct Arrows extends resugar::Typed;
    notation { |it: &mut Notation| it.printer = Some(with_arrows) };
}

#[test]
fn type_errors_and_derivations_are_in_the_syntax() {
    let Err(Halt::IllTyped(error)) = Arrows::parse("(+ 1 (λ (x Int) x))").unwrap().type_of()
    else {
        panic!("a function is no number")
    };
    assert_eq!(error.message, "`+` expects Int here, but fn(x: Int) x has type Int -> Int");
    let derivation = Arrows::parse("(λ (x Int) (+ x 1))").unwrap().typing().unwrap();
    assert_eq!(derivation.conclusion(), "⊢ fn(x: Int) x + 1 : Int -> Int");
}

//! A language's own reader: places, errors, and readers that are at fault themselves.

use crate::blocks::Blocks;
use crate::infix::Infix;
use crate::stuck;
use resugar::{Language, Limits, Notation, ReadError, Syntax, term};

#[test]
fn each_redex_has_its_place_in_the_text() {
    let program = Infix::parse("let é = (1 + 2) * 3 in\n  é < 10 && !false").unwrap();
    let places = program.trace().filter_map(|step| {
        let step = step.unwrap();
        let place = step.place_of(&step.next_redex()?)?;
        Some(format!("{place} {}", place.text().lines().next()?))
    });
    assert_eq!(
        Vec::from_iter(places),
        [
            "1:10 1 + 2",
            "1:9 (1 + 2) * 3",
            "1:1 let é = (1 + 2) * 3 in",
            "2:3 é < 10",
            "2:3 é < 10 && !false",
            "2:13 !false"
        ]
    );
}

#[test]
fn a_stuck_term_is_placed_and_quoted_in_the_syntax() {
    let report = stuck::<Infix>("true && (2 * 3) + false < 1");
    assert_eq!(report.place.as_ref().unwrap().text(), "(2 * 3) + false");
    assert_eq!(report.redex, "6 + false");
    assert_eq!(report.last_shown.as_deref(), Some("6 + false < 1"));
    assert_eq!(stuck::<Infix>("1 + y * 2").place.unwrap().span(), 4..5);
}

#[test]
fn the_rust_code_of_a_rule_quotes_in_the_syntax_and_only_during_the_run() {
    assert_eq!(stuck::<Blocks>("print 1 + (1 < 2)").reason, "cannot add yes to 1");
    assert_eq!(term! { (+ 1 #t) }.brief(), "(+ 1 #t)");
}

#[test]
fn the_error_of_a_reader_gets_its_line_and_column() {
    let error = |source| Infix::parse(source).unwrap_err().to_string();
    assert_eq!(error("1 +\n  λ * §"), "2:7: expected an expression");
    assert_eq!(error("let in = 1 in 2"), "1:5: expected a name");
    assert_eq!(error("1 +\n\n"), "1:4: expected an expression");
    assert_eq!(error(" \n"), "1:1: the program is empty");
    assert!(error("1 < 2 < 3").starts_with("1:7: "));
}

#[test]
fn a_term_that_fits_no_shape_is_placed_and_its_shapes_are_in_the_syntax() {
    let error = Blocks::parse("print 1\nset 2 = 1 < 3").unwrap_err();
    assert_eq!(
        error.to_string(),
        "2:1: set 2 = 1 < 3 fits no shape of the form `set`\n  help: write set x = t"
    );
}

#[test]
fn no_nesting_overflows_the_stack() {
    let nested = |depth| format!("{}1{}", "(1 + ".repeat(depth), ")".repeat(depth));
    assert_eq!(Infix::parse(&nested(1000)).unwrap().run().unwrap().as_int(), Some(1001));
    assert!(Infix::parse(&"(".repeat(1_000_000)).unwrap_err().message().contains("less nesting"));
    let chain = format!("0{}", " + 1".repeat(50_000));
    assert_eq!(Infix::parse(&chain).unwrap().to_string(), chain);
    let mut limits = Limits::default();
    limits.depth = 100;
    assert!(Infix::parse_with(&chain, limits).unwrap_err().message().contains("depth limit"));
}

fn faulty(source: &str) -> Result<Vec<Syntax>, ReadError> {
    match source {
        "é" => Ok(vec![Syntax::term(1, 0..1)]),
        "far" => Err(ReadError::new("no").with_span(50..60)),
        "whole" => Ok(vec![Syntax::term(term! { (+ 1 (first 2)) }, 1..4)]),
        _ => panic!("out of order"),
    }
}

resugar::sugar! {
    struct Faulty;
    notation { |it: &mut Notation| it.reader = Some(faulty) };
}

#[test]
fn a_fault_of_the_reader_is_an_error() {
    let message = |source| Faulty::parse(source).unwrap_err().message().to_owned();
    assert_eq!(message("é"), "the language's reader gave the span 0..1, which is not in the text");
    assert_eq!(message("other"), "the Rust code of the reader failed: out of order");
    assert_eq!(Faulty::parse("far").unwrap_err().span(), Some(3..3));
}

#[test]
fn the_parts_of_a_whole_term_share_its_place() {
    assert_eq!(stuck::<Faulty>("whole").place.unwrap().text(), "hol");
}

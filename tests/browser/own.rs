//! An author's playground: one language with a rule that can panic, and one with its own syntax.

use resugar::playground::{Example, Playground};
use resugar::{Doc, Notation, ReadError, RuleSet, Syntax, Term};
use std::time::Duration;

resugar::sugar! {
    struct Logic;

    (And t1 t2) => (if t1 t2 #f);
    (Or t1 t2) => (if t1 #t t2);
    (Div a:int b:int) => { a / b };
}

resugar::sugar! {
    struct Sums;
    notation { syntax };
}

fn syntax(notation: &mut Notation) {
    notation.reader = Some(read);
    notation.printer = Some(print);
}

/// Digits with `+` between them.
fn read(source: &str) -> Result<Vec<Syntax>, ReadError> {
    let mut sum = None;
    for (at, c) in source.char_indices().filter(|(_, c)| !"+ ".contains(*c)) {
        let span = at..at + c.len_utf8();
        let fault = || ReadError::new("this is no digit").with_span(span.clone());
        let digit = Syntax::term(c.to_digit(10).ok_or_else(fault)?, span.clone());
        sum = Some(match sum {
            Some(left) => Syntax::form("+", [left, digit], 0..span.end),
            None => digit,
        });
    }
    Ok(Vec::from_iter(sum))
}

fn print(term: &Term) -> Option<Doc<'_>> {
    let (head, arguments) = term.as_form()?;
    let [a, b] = arguments[..] else { return None };
    Some(Doc::left(1, a, head, b))
}

fn main() -> std::process::ExitCode {
    let examples = [
        Example::new("Both", "(And (Or #f #t) #f)"),
        Example::new("Your turn", "(Xor #t #f)").sugars("(Xor t1 t2) => (if t1 (not t2) t2);"),
    ];
    Playground::new("Logic")
        .language::<Logic>("logic", examples)
        .language_with("sums", RuleSet::of::<Sums>, [])
        .limits(|limits| (limits.steps, limits.time) = (u64::MAX, Some(Duration::from_secs(5))))
        .main()
}

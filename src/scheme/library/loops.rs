//! The sequences that Racket's `for` runs through, and the ways in which its family gathers results.

use super::arguments::*;
use crate::scheme::value::{self, VECTOR, call, call_of, field, primitive};
use crate::{Class, Effects, Number, Term};

/// The numbers from this one on.
static NATURALS: Class = Class::new(|fields, part| call_of("in-naturals", fields, part));

super::procedures! { |effects, name|
    "in-list in-string in-vector" (a: Term) => a;
    "in-naturals" (start: Option<usize>) => Term::object(&NATURALS, [start.unwrap_or(0).into()]);
    "%for" (body: Procedure, sequences: Vec<Term>) => {
        let lists: Vec<_> = sequences.iter().map(|it| finite(effects, it)).collect::<Result<_, _>>()?;
        let shortest = lists.iter().flatten().filter_map(value::length).min();
        fits(shortest.is_some() || lists.is_empty())?;
        let counted = |it: &Term| call(&primitive("iota"), [shortest.unwrap_or(0).into(), field(it, &NATURALS, 0)]);
        let lists = lists.into_iter().zip(&sequences).map(|(list, sequence)| list.unwrap_or_else(|| counted(sequence)));
        match shortest {
            Some(_) => call(&primitive("for-each"), [body.0].into_iter().chain(lists)),
            None => call(&primitive("void"), [body.call([])]),
        }
    };
    "%for" (body: Procedure, sequences: Vec<Term>) => Code("(lambda (body . all)
        (do ((all (map (lambda (a) (%call first-natural a)) all) (map add1 all))) (#f) (apply body all)))");
    "%first-natural" (a: Term) => field(&a, &NATURALS, 0);
    "%for-test" (key: Symbol, a: Term) => match &*key {
        "#:when" => value::is_true(&a),
        "#:unless" => !value::is_true(&a),
        other => return Err(format!("`{other}` is not supported in a `for`").into()),
    };

    // Each is given a loop that hands its results to a procedure.
    "%for/list" (run: Procedure) => Code("(lambda (run)
        (let ((all (box '()))) (run (lambda (a) (set-box! all (cons a (unbox all))))) (reverse (unbox all))))");
    "%for/or" (run: Procedure) => Code("(lambda (run) (let/cc leave (run (lambda (a) (when a (leave a)))) #f))");
    "%for/and" (run: Procedure) => Code("(lambda (run)
        (let ((last (box #t))) (let/cc leave (run (lambda (a) (if a (set-box! last a) (leave #f)))) (unbox last))))");
    "%for/first" (run: Procedure) => Code("(lambda (run) (let/cc leave (run leave) #f))");
    "%for/string" (parts: List) => call(&primitive("~a"), parts.iter());
}

/// The elements of a sequence as a list, unless it has no end.
fn finite(effects: &mut Effects, sequence: &Term) -> Result<Option<Term>, Refusal> {
    Ok(Some(match sequence {
        _ if sequence.fields(&NATURALS).is_some() => return Ok(None),
        _ if value::length(sequence).is_some() => sequence.clone(),
        _ if let Some(elements) = sequence.fields(&VECTOR) => value::list(elements.to_vec()),
        _ if let Ok(text) = cast::<Text>(sequence) => {
            value::list(super::strings::characters(effects, &text)?)
        }
        _ if let Ok(end) = cast::<usize>(sequence) => {
            value::list(super::lists::range(effects, 0.into(), &Number::from(end), &1.into())?)
        }
        _ => {
            return Err(format!(
                "`for` expects a list, a vector, a string or a count, but was given {}",
                sequence.brief()
            )
            .into());
        }
    }))
}

//! How Scheme's terms are written for people: data as literals, and the layout of its forms.

use super::value::VECTOR_LITERAL;
use crate::{Notation, Term};

pub(super) fn declare(notation: &mut Notation) {
    notation.prefixes.push((VECTOR_LITERAL, "#("));
    notation.prefixes.extend([("#<force>", "(force (delay "), ("#<raise>", "")]);
    notation.literal = Some(literal);
    notation.header = Some(header);
}

/// `'(1 a)` for `(list 1 'a)`, and so for pairs, vectors and streams.
fn literal(term: &Term) -> Option<Term> {
    let mut items = term.items();
    let datum = match items.next()?.as_symbol()? {
        "list" => Term::group(items.map(datum).collect::<Option<Vec<_>>>()?),
        // What a one-armed `if` gives.
        "void" if items.len() == 0 => return Some(().into()),
        "cons" if let Some(rest) = term.at(&[2]).and_then(promised) => {
            let first = items.next()?;
            let (form, first) =
                promised(first).map_or(("cons-stream", first), |it| ("stream-cons", it));
            return Some(Term::group([Term::symbol(form), first.clone(), rest.clone()]));
        }
        "vector" => {
            let items = items.map(datum).collect::<Option<Vec<_>>>()?;
            return Some(Term::dotted([Term::symbol(VECTOR_LITERAL)], Term::group(items)));
        }
        "cons" if items.len() == 2 => {
            let (first, second) = (datum(items.next()?)?, datum(items.next()?)?);
            // Onto a list, `cons` has a step still to take.
            if second.is_group() && second.tail().is_none() {
                return None;
            }
            Term::dotted([first], second)
        }
        _ => return None,
    };
    Some(Term::group([Term::symbol("quote"), datum]))
}

/// The code or the value of a promise.
fn promised(term: &Term) -> Option<&Term> {
    let is_promise = matches!(term.at(&[0])?.as_symbol()?, "delay" | "make-promise");
    term.at(&[1]).filter(|_| is_promise && term.items().len() == 2)
}

/// What stands for a constant or a literal under a quote.
fn datum(term: &Term) -> Option<Term> {
    match term.items().next().and_then(Term::as_symbol) {
        Some("quote") => term.at(&[1]).cloned(),
        Some(VECTOR_LITERAL) => Some(term.clone()),
        _ => {
            let is_text = term.as_str().is_some() || term.as_char().is_some();
            (is_text || term.as_number().is_some() || term.as_bool().is_some())
                .then(|| term.clone())
        }
    }
}

fn header(term: &Term) -> Option<usize> {
    match term.items().next()?.as_symbol()? {
        "let" if term.at(&[1])?.as_symbol().is_some() => Some(2),
        "define" | "lambda" | "λ" | "let" | "let*" | "letrec" | "letrec*" | "do" | "case"
        | "when" | "unless" | "set!" | "let-values" | "let*-values" | "parameterize" | "guard"
        | "with-handlers" | "local" => Some(1),
        _ => None,
    }
}

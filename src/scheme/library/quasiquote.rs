//! Builds what a quasiquotation stands for, on a stack of its finished parts.

use super::arguments::*;
use crate::Term;
use crate::scheme::value::{self, VECTOR, car, cdr, cons};

super::procedures! { |effects, name|
    "%top" (stack: Term) => car(&stack);
    "%push" (part: Term, stack: Term) => cons(part, stack);
    "%pair" (stack: Term) => cons(cons(car(&stack), car(&cdr(&stack))), cdr(&cdr(&stack)));
    "%vector" (stack: Term) => {
        let elements = cast::<List>(&car(&stack)).map_err(|_| no_list(&car(&stack)))?;
        cons(Term::object(&VECTOR, elements.iter()), cdr(&stack))
    };
    // The last splice is the tail, whatever it is.
    "%splice" (part: Term, stack: Term) => match car(&stack) {
        rest if value::is_null(&rest) => cons(part, cdr(&stack)),
        rest => {
            let front = cast::<List>(&part).map_err(|_| no_list(&part))?;
            effects.reserve(front.1.saturating_mul(super::lists::PAIR_BYTES))?;
            cons(value::dotted(front.iter().collect(), rest), cdr(&stack))
        }
    };
}

fn no_list(part: &Term) -> String {
    format!("`,@` expects a list, but was given {}", part.brief())
}

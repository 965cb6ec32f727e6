//! Errors, and the handlers that `raise` calls.

use super::arguments::*;
use super::control::{self, HANDLERS, be_quiet_unless_named, enter, running, within};
use crate::scheme::dialects::is_teaching;
use crate::scheme::format::{directives, format};
use crate::scheme::print::{self, Style};
use crate::scheme::value::{self, call, field, halves, native, picture, primitive, symbol_name};
use crate::{Class, Effects, Fault, Term};

/// What `error` raises: the whole text, the message, the irritants, and whether the library raised it.
static ERROR: Class = Class::new(|fields, _| {
    Term::opaque(&format!("error: {}", fields[0].as_str().unwrap_or_default()))
});

struct Error(Term);

types! {
    Error, "an error object", "error objects", |it| it.fields(&ERROR).map(|_| Error(it.clone()));
}

super::procedures! { |effects, name|
    "error raise-user-error" (first: Term, more: Vec<Term>) => {
        let text = worded(effects, &first, &more)?;
        let error = Term::object(&ERROR, [text.into(), first, value::list(more), false.into()]);
        raise(effects, error, false)?
    };
    "raise-argument-error raise-type-error" (who: Symbol, wanted: Text, a: Term) => {
        signal(effects, format!("`{}` expects {}, but was given {}", &*who, &*wanted, a.brief()))?
    };
    "assert" (a: Term, ignored: Vec<Term>) => if value::is_true(&a) { Term::from(()) } else { return Err("an assertion failed".into()) };
    "raise" (a: Term, ignored: Option<bool>) => raise(effects, a, false)?;
    "raise-continuable" (a: Term) => raise(effects, a, true)?;
    "%handler-returned" (a: Term, ignored: Term) => match a.fields(&ERROR).is_some() {
        true => raise(effects, a.clone(), false)?,
        false => signal(effects, format!("a handler returned from `raise` of {}", a.brief()))?,
    };
    "with-exception-handler" (handler: Procedure, body: Procedure) => {
        be_quiet_unless_named(effects, &body);
        handled(effects, name, handler.0.clone(), [handler.0, running(&body)])
    };

    // `clauses` takes what was raised, and a procedure that raises it again.
    "%guard %with-handlers" (clauses: Term, body: Procedure) => {
        let header = picture(header(name, &clauses));
        let handler = native(Term::opaque("guard"), "%catch", [control::capture(effects), clauses]);
        effects.be_quiet();
        handled(effects, &name[1..], handler, [header, body.run()])
    };
    "%catch" (k: Term, clauses: Term, a: Term) => {
        let again = native(Term::symbol("raise"), "%raise-again", [control::capture(effects)]);
        effects.be_quiet();
        control::jump(effects, &k, value::list([clauses, a, again]))?
    };
    "%raise-again" (k: Term, a: Term) => {
        effects.be_quiet();
        control::jump(effects, &k, value::list([primitive("raise-continuable"), a]))?
    };

    "error? error-object? exn? exn:fail?" (a: Term) => a.fields(&ERROR).is_some();
    "exn:fail:contract?" (a: Term) => field(&a, &ERROR, 3).as_bool() == Some(true);
    "exn:fail:contract:divide-by-zero?" (a: Term) => field(&a, &ERROR, 0).as_str() == Some(crate::scheme::arithmetic::BY_ZERO);
    "file-error? read-error?" (a: Term) => false;
    "exn-message condition/report-string" (error: Error) => field(&error.0, &ERROR, 0);
    "error-object-message error-message" (error: Error) => field(&error.0, &ERROR, 1);
    "error-object-irritants error-irritants" (error: Error) => field(&error.0, &ERROR, 2);
}

/// The text, if the value is an error object, and whether the library raised it.
pub(super) fn text(value: &Term) -> Option<(String, bool)> {
    let fields = value.fields(&ERROR)?;
    Some((fields[0].as_str()?.to_owned(), value::is_true(&fields[3])))
}

fn handlers(effects: &mut Effects) -> Term {
    control::held(effects, &HANDLERS.into()).unwrap_or_else(value::null)
}

fn handled(effects: &mut Effects, label: &str, handler: Term, parts: [Term; 2]) -> Term {
    let all = value::cons(handler, handlers(effects));
    within(Term::symbol(label), enter(effects, HANDLERS.into(), all), parts)
}

/// What the form had before its body, from the `(lambda (x again) (cond clause ...))` that it made of that.
fn header(form: &str, clauses: &Term) -> Term {
    let part = |term: &Term, path: &[usize]| term.at(path).cloned().unwrap_or_default();
    let (again, cond) = (part(clauses, &[1, 1]), part(clauses, &[2]));
    let is_written = |clause: &&Term| clause.at(&[1, 0]).is_none_or(|it| !it.is_identical(&again));
    let written = cond.items().skip(1).filter(is_written);
    if form == "%guard" {
        return Term::group([part(clauses, &[1, 0])].into_iter().chain(written.cloned()));
    }
    Term::group(written.map(|clause| Term::group([part(clause, &[0, 0]), part(clause, &[1, 0])])))
}

/// Raises an error of the library.
pub(super) fn signal(effects: &mut Effects, message: String) -> Result<Term, Fault> {
    let text = Term::from(message);
    raise(effects, Term::object(&ERROR, [text.clone(), text, value::null(), true.into()]), false)
}

/// The call of the innermost handler, with the outer ones in force. Without one the program is stuck.
fn raise(effects: &mut Effects, raised: Term, is_continuable: bool) -> Result<Term, Fault> {
    let Some((handler, others)) = halves(&handlers(effects)) else {
        let uncaught = || format!("nothing handles the `raise` of {}", raised.brief());
        return Err(text(&raised).map_or_else(uncaught, |(text, _)| text).into());
    };
    if handler.fields(&value::NATIVE).is_some() {
        effects.be_quiet();
    }
    let (outer, handling) =
        (enter(effects, HANDLERS.into(), others), call(&handler, [raised.clone()]));
    if is_continuable {
        return Ok(within(Term::opaque("raise"), outer, [handling]));
    }
    Ok(call(&native(Term::opaque("raise"), "%handler-returned", [raised]), [handling]))
}

/// The text of `(error message irritant ...)`, or of Racket's `(error 'name format value ...)`.
fn worded(effects: &mut Effects, first: &Term, others: &[Term]) -> Result<String, Refusal> {
    let (mut text, message, irritants) = match (symbol_name(first), others) {
        (Some(name), [message, irritants @ ..]) => (format!("{name}: "), message, irritants),
        _ => (String::new(), first, others),
    };
    // The teaching languages put the parts together as they are.
    let is_joined = is_teaching(effects);
    if let Ok(template) = cast::<Text>(message)
        && !is_joined
        && !irritants.is_empty()
        && directives(&template) == irritants.len()
        && let Ok(filled) = format(effects, &template, irritants)
    {
        return Ok(text + &filled);
    }
    text += &print::show(effects, message, Style::Display)?;
    for irritant in irritants {
        effects.reserve(text.len())?;
        text += &match value::text(irritant) {
            Some(_) if is_joined => print::show(effects, irritant, Style::Display)?,
            None if is_joined => print::show(effects, irritant, Style::Print)?,
            _ => format!(" {}", print::show(effects, irritant, Style::Write)?),
        };
    }
    Ok(text)
}

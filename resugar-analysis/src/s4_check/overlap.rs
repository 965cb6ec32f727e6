//! Clauses that match the terms of a form, of an inherited sugar, or only those of earlier clauses.

use crate::model::errors::Errors;
use crate::model::language::{Clause, Language};
use crate::model::notation::written;

pub fn check_overlap(language: &Language, errors: &mut Errors) {
    for index in language.own_clauses() {
        let clause = &language.clauses[index];
        let earlier =
            language.clauses_for(&clause.shape).into_iter().filter(|&other| other < index);
        let (inherited, own): (Vec<_>, Vec<_>) =
            earlier.partition(|&other| other < language.first_clause);
        let own: Vec<_> = own.into_iter().map(|other| &language.clauses[other]).collect();
        if is_new(language, clause, &inherited, errors) {
            check_reachable(language, clause, &own, errors);
        }
    }
}

fn is_new(language: &Language, clause: &Clause, inherited: &[usize], errors: &mut Errors) -> bool {
    let forms = language.forms.iter().map(|form| &form.shape);
    let forms = forms.filter(|shape| shape.has_head(clause.tag)).map(|shape| (shape, "form"));
    let mut shapes = forms
        .chain(inherited.iter().map(|&other| (&language.clauses[other].shape, "inherited sugar")));
    let Some((shape, noun)) =
        shapes.find(|(shape, _)| !language.instances(shape, &clause.shape).0.is_empty())
    else {
        return true;
    };
    let fault = format!("this redefines the {noun} `{}`", written(shape));
    errors.add(
        clause.pattern.site(),
        fault,
        "choose another name, or a shape that no term shares with it",
    );
    false
}

fn check_reachable(language: &Language, clause: &Clause, earlier: &[&Clause], errors: &mut Errors) {
    let sure = earlier.iter().filter(|earlier| {
        earlier.guard.is_none() && !language.fit(&earlier.pattern, &clause.pattern).is_no()
    });
    let patterns: Vec<_> = sure.map(|earlier| &earlier.pattern).collect();
    let Some(last) = language.last_to_cover(&patterns, &clause.pattern) else { return };
    let fault = format!(
        "this clause of `{}` is unreachable: an earlier one matches all its terms",
        language.words[clause.tag].text
    );
    errors.add(clause.pattern.site(), fault, "remove it, or put the more specific clause first");
    errors.note(last.site(), "this clause is tried first");
}

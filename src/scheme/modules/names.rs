//! Keeps the names of files apart. All their definitions are the program's, so one is renamed, to
//! `file:name`, if another file has something else in mind by that name.

use super::{Meaning, Unit, head};
use crate::Term;
use crate::scheme::value::deep;
use rustc_hash::{FxHashMap, FxHashSet};

type Renaming = FxHashMap<String, String>;

/// The forms of each unit, with their imports in place. The last is the program's own, whose names stay.
pub(super) fn link(units: &[Unit]) -> Vec<Vec<Term>> {
    let mentions: Vec<_> = units.iter().map(|unit| mentions(&unit.forms)).collect();
    let variable = |meaning: &Meaning| {
        let (name, Some(home)) = (&meaning.name, meaning.unit) else { return meaning.name.clone() };
        let means_another = |(index, unit): (usize, &Unit)| {
            let is_used = mentions[index].contains(name) || unit.defined.contains(name);
            is_used && unit.meaning(index, name) != *meaning
        };
        let is_renamed = home + 1 < units.len() && units.iter().enumerate().any(means_another);
        if is_renamed { format!("{}:{name}", units[home].path.display()) } else { name.clone() }
    };
    let link = |(index, unit): (usize, &Unit)| {
        let names = unit.defined.iter().chain(unit.imports.iter().map(|(name, _)| name));
        let all = names.map(|name| (name.clone(), variable(&unit.meaning(index, name))));
        let renaming: Renaming = all.filter(|(name, variable)| name != variable).collect();
        unit.forms.iter().flat_map(|form| renamed_form(form, &renaming)).collect()
    };
    units.iter().enumerate().map(link).collect()
}

/// The names that a top-level form defines, as far as its text tells.
pub(super) fn definitions(form: &Term) -> Vec<String> {
    let names = |terms: &mut dyn Iterator<Item = &Term>| {
        terms.filter_map(Term::as_symbol).map(str::to_owned).collect()
    };
    let Some(first) = form.at(&[1]) else { return Vec::new() };
    match head(form) {
        "define" | "define-syntax" | "define-syntax-rule" => {
            names(&mut std::iter::successors(Some(first), |it| it.at(&[0])))
        }
        "define-values" => names(&mut first.items().chain(first.tail()).chain([first])),
        "begin" => deep(|| form.items().flat_map(definitions).collect()),
        _ => names(&mut crate::scheme::forms::record_names(form).iter()),
    }
}

pub(super) fn mentions(forms: &[Term]) -> FxHashSet<String> {
    let (mut names, mut pending) = (FxHashSet::default(), Vec::from_iter(forms));
    while let Some(term) = pending.pop() {
        names.extend(term.as_symbol().map(str::to_owned));
        pending.extend(term.items().chain(term.tail()));
    }
    names
}

/// A struct makes up its names, so it keeps them, and the new ones are defined after it.
fn renamed_form(form: &Term, renaming: &Renaming) -> Vec<Term> {
    if !head(form).ends_with("struct") {
        return vec![renamed(form, renaming, 0).unwrap_or_else(|| form.clone())];
    }
    let define =
        |name: String| Some(Term::group(["define", renaming.get(&name)?, &name].map(Term::symbol)));
    [form.clone()].into_iter().chain(definitions(form).into_iter().filter_map(define)).collect()
}

/// The term with its names replaced outside data, unless it stays as it is. `depth` counts quasiquotes.
fn renamed(term: &Term, renaming: &Renaming, depth: usize) -> Option<Term> {
    if let Some(name) = term.as_symbol() {
        return renaming.get(name).filter(|_| depth == 0).map(|new| Term::symbol(new));
    }
    let is_case = depth == 0 && head(term) == "case";
    if renaming.is_empty() || depth == 0 && matches!(head(term), "quote" | "%vector") {
        return None;
    }
    let (mut depth, count) = (depth, term.items().len());
    let mut part = |(index, item): (usize, &Term)| {
        let new = match item.items().next() {
            Some(data) if is_case && index > 1 => {
                let actions = renamed(&Term::group(item.items().skip(1).cloned()), renaming, 0);
                actions.map(|actions| Term::dotted([data.clone()], actions))
            }
            _ => deep(|| renamed(item, renaming, depth)),
        };
        // `(a . ,b)` is `(a unquote b)`.
        match item.as_symbol().filter(|_| index + 2 == count) {
            Some("quasiquote") => depth += 1,
            Some("unquote" | "unquote-splicing") => depth = depth.saturating_sub(1),
            _ => {}
        }
        new
    };
    let old = || term.items().chain(term.tail());
    let new: Vec<Option<Term>> = old().enumerate().map(&mut part).collect();
    new.iter().any(Option::is_some).then(|| {
        let mut items: Vec<Term> = new
            .into_iter()
            .zip(old())
            .map(|(new, old)| new.unwrap_or_else(|| old.clone()))
            .collect();
        let tail = term.tail().and_then(|_| items.pop());
        Term::dotted(items, tail.unwrap_or_default()).in_place_of(term)
    })
}

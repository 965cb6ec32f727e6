//! Checks a program's shapes and ties each variable to its binder.

use super::tag::Dictionary;
use super::walk::{Event, Use, Walk, index};
use crate::rules::Rules;
use crate::term::flag::{RAW, UNCHECKED};
use crate::term::{Name, Repr, Term, Variable, fresh_ids};
use crate::{Fault, Limit, ReadError, deep};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A program as the machine takes it.
#[derive(Clone)]
pub(crate) struct Resolved {
    pub(crate) forms: Vec<Term>,
    /// Whether each form defines a variable.
    pub(crate) definitions: Vec<bool>,
    /// The variables that the forms define.
    pub(crate) globals: Vec<Term>,
    /// The names of all variables, one of which an unbound name may be a slip for.
    pub(crate) names: Rc<FxHashSet<Name>>,
}

/// Resolves forms in which names mean what their text says. An error comes with the path to its cause.
pub(crate) fn resolve(
    forms: &[Term],
    dictionary: &Dictionary,
) -> Result<Resolved, (ReadError, Vec<usize>)> {
    let mut walk = Walk::new(&dictionary.layer);
    let tagged: Vec<Term> = forms.iter().map(|form| walk.tag_text(form, dictionary)).collect();
    let mut definitions = Vec::new();
    for (number, form) in tagged.iter().enumerate() {
        let defined = walk.globals.len();
        walk.expr(form);
        definitions.push(walk.globals.len() > defined);
        if let Some((error, cause)) = walk.error.take() {
            let is_cause = |term: &Term| match (term.node(), cause.node()) {
                (Some(a), Some(b)) => Rc::ptr_eq(a, b),
                _ => index(term).is_some() && index(term) == index(&cause),
            };
            let mut path = vec![number];
            find(form, &mut path, &mut |term, _| is_cause(term));
            // A later form may define a name that this one uses.
            tagged[number + 1..].iter().for_each(|later| walk.expr(later));
            walk.link_globals();
            return Err((walk.blame(error, form, &path[1..]), path));
        }
    }
    walk.link_globals();
    let meanings = walk.meanings();
    let assigned = |(this, meaning): (&Use, &Term)| this.assigned && meaning.word().is_some();
    if let Some(cause) = walk.uses.iter().zip(&meanings).position(assigned) {
        let mut path = Vec::new();
        find(&Term::group(tagged), &mut path, &mut |term, _| index(term) == Some(cause));
        let error =
            ReadError::new(format!("the primitive `{}` cannot be assigned", meanings[cause]));
        return Err((error.with_help("define a variable of that name first"), path));
    }
    let forms = tagged.iter().map(|form| walk.untag(form, &|i| meanings[i].clone())).collect();
    let globals = walk.globals.iter().map(|&global| meanings[global].clone()).collect();
    let variables = meanings.iter().filter(|meaning| matches!(meaning.0, Repr::Var(_)));
    let names = Rc::new(variables.filter_map(Term::name).collect());
    Ok(Resolved { forms, definitions, globals, names })
}

/// The same term with a new variable for each of its binders.
pub(crate) fn refresh(term: &Term, layer: &Rules, most: usize) -> Result<Term, Fault> {
    if term.summary().1 as usize > most && open_size(term, most).is_none() {
        return Err(Limit::Size(most).into());
    }
    Ok(renew(term, layer, false))
}

/// Like `refresh`, but inside closed parts too, so that no two binders share a variable.
pub(crate) fn distinct(term: &Term, layer: &Rules) -> Term {
    renew(term, layer, true)
}

fn renew(term: &Term, layer: &Rules, all: bool) -> Term {
    let mut walk = Walk::new(layer);
    let tagged = walk.tag_variables(term, all);
    walk.expr(&tagged);
    // What one term defines is bound by the program around it.
    walk.globals.clear();
    let meanings = walk.meanings();
    walk.untag(&tagged, &|index| meanings[index].clone())
}

/// What is left of `budget` after the parts of the term that are not known to be closed.
fn open_size(term: &Term, budget: usize) -> Option<usize> {
    let budget = budget.checked_sub(1)?;
    if term.summary().2 == 0 {
        return Some(budget);
    }
    deep(|| term.children().try_fold(budget, |budget, item| open_size(item, budget)))
}

/// Checks a term that a rule's Rust code made.
pub(crate) fn admit(term: &Term, dictionary: &Dictionary) -> Result<Term, ReadError> {
    if let Some(value) = plain_value(term, dictionary) {
        return Ok(value);
    }
    let mut walk = Walk::new(&dictionary.layer);
    let tagged = walk.tag_unchecked(term, dictionary);
    walk.expr(&tagged);
    let meanings = walk.meanings();
    walk.error
        .take()
        .map_or(Ok(walk.untag(&tagged, &|i| meanings[i].clone())), |error| Err(error.0))
}

/// The common case needs no walk: a value like `(list v ...)` whose only new names are heads.
fn plain_value(term: &Term, dictionary: &Dictionary) -> Option<Term> {
    if !term.is(RAW) {
        return term.is_value().then(|| term.clone());
    }
    let mut items = term.children();
    let head = items.next()?;
    let mut head = Some(Term(Repr::Word(head.word().or_else(|| dictionary.get(&head.name()?))?)));
    let item = |item: &Term| head.take().or_else(|| plain_value(item, dictionary)).ok_or(());
    Some(dictionary.layer.core.classify(term.try_map(0, item).ok()?)).filter(Term::is_value)
}

/// The paths of a resolved term's expressions, itself first, and whether each is free of its binders.
pub(crate) fn expression_paths(term: &Term, layer: &Rules) -> Vec<(Vec<usize>, bool)> {
    let mut walk = Walk::new(layer);
    let tagged = walk.tag_variables(term, true);
    walk.expr(&tagged);
    let mut paths = Vec::new();
    find(&tagged, &mut Vec::new(), &mut |part, path| {
        let is_expression = match part.node() {
            Some(node) => walk.expressions.contains(&Rc::as_ptr(node)),
            None => index(part).is_some_and(|index| walk.uses[index].expression),
        };
        if is_expression {
            paths.push((path.to_vec(), walk.is_closed(part)));
        }
        false
    });
    paths
}

/// Extends `path` to the first subterm that `wanted` accepts.
pub(super) fn find(
    term: &Term,
    path: &mut Vec<usize>,
    wanted: &mut impl FnMut(&Term, &[usize]) -> bool,
) -> bool {
    wanted(term, path)
        || term.is(UNCHECKED)
            && term.children().enumerate().any(|(index, item)| {
                path.push(index);
                let found = deep(|| find(item, path, wanted));
                path.truncate(path.len() - usize::from(!found));
                found
            })
}

impl Walk {
    /// Whether every variable in a tagged part has its binder there too.
    fn is_closed(&self, part: &Term) -> bool {
        let mut inside = Vec::new();
        find(part, &mut Vec::new(), &mut |term, _| {
            inside.extend(index(term));
            false
        });
        let is_variable = |index: usize| matches!(self.uses[index].original.0, Repr::Var(_));
        let is_bound = |root: usize| self.uses[root].binder && inside.binary_search(&root).is_ok();
        inside.iter().all(|&index| !is_variable(index) || is_bound(self.root(index)))
    }

    /// The term for each occurrence, with a new variable for each binder.
    fn meanings(&mut self) -> Vec<Term> {
        for index in 0..self.uses.len() {
            let (root, this) = (self.root(index), &self.uses[index]);
            let was_assigned = matches!(&this.original.0, Repr::Var(old) if old.assigned);
            let (assigned, rebound) = (this.assigned || was_assigned, this.rebound);
            self.uses[root].assigned |= assigned;
            self.uses[root].rebound |= rebound;
        }
        let core = self.layer.core;
        let is_value = |this: &Use| (core.is_value)(&Term::named(&this.name));
        let bound = self.events.iter().filter_map(|event| match event {
            Event::Bind(index) => Some(*index),
            _ => None,
        });
        let mut variables: Vec<Option<Term>> = vec![None; self.uses.len()];
        let mut id = fresh_ids(self.uses.len() as u64) + 1;
        for root in self.globals.iter().copied().chain(bound).map(|index| self.root(index)) {
            variables[root].get_or_insert_with(|| {
                let this = &self.uses[root];
                let (name, assigned, rebound) = (this.name.clone(), this.assigned, this.rebound);
                id -= 1;
                let value = core.open && !assigned && is_value(this);
                Term(Repr::Var(Rc::new(Variable { name, id, assigned, rebound, value })))
            });
        }
        let meaning = |(index, this): (usize, &Use)| match &this.original.0 {
            _ if let Some(variable) = &variables[self.root(index)] => variable.clone(),
            _ if this.data => Term::named(&this.name),
            Repr::Name(name) if this.expression && is_value(this) => Term(Repr::Free(name.clone())),
            _ => this.original.clone(),
        };
        self.uses.iter().enumerate().map(meaning).collect()
    }
}

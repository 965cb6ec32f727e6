//! Checks a program's shapes and ties each variable to its binder.

use super::grammar::{Dictionary, Grammar, Role};
use super::place::address;
use super::walk::{Event, Use, Walk, index};
use crate::term::flag::{RAW, UNCHECKED};
use crate::term::{Name, Repr, Sort, Term, Variable, fresh_ids};
use crate::{Fault, Limit, Limits, ReadError, deep, meter};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A program as the machine takes it.
#[derive(Clone)]
pub(crate) struct Resolved {
    pub(crate) forms: Vec<Term>,
    /// Whether each form defines something, and how it was written if a sugar in it has expanded.
    pub(crate) definitions: Vec<bool>,
    pub(crate) written: Vec<Option<Rc<Written>>>,
    /// The variables that the forms define.
    pub(crate) globals: Vec<Term>,
    /// The names of all variables, one of which an unbound name may be a slip for.
    pub(crate) names: Rc<FxHashSet<Name>>,
    /// The language with the program's lazy macros, and the variables that their templates use.
    pub(crate) layer: Rc<dyn Grammar>,
    pub(crate) free: Rc<[Term]>,
}

pub(crate) struct Written {
    pub(crate) term: Term,
    /// That of the smallest part which holds all the sugars that have expanded, and the first of those.
    pub(crate) path: Vec<usize>,
    pub(crate) sugar: Name,
}

/// Resolves forms in which names mean what their text says. An error comes with the path to its cause.
pub(crate) fn resolve(
    forms: &[Term],
    dictionary: &Dictionary,
    limits: Limits,
) -> Result<Resolved, (ReadError, Vec<usize>)> {
    let mut walk = Walk::new(&*dictionary.layer);
    let (tagged, definitions, free) = walk.program(forms, dictionary, limits);
    if let Some((error, causes)) = walk.error.take() {
        let path = locate(&tagged, &causes);
        return Err((walk.blame(error, &tagged, &path), path));
    }
    let meanings = walk.meanings();
    let written =
        tagged.items().zip(forms).map(|(tagged, term)| walk.written(tagged, term)).collect();
    let forms =
        tagged.items().map(|form| walk.untag(form, &|index| meanings[index].clone())).collect();
    let globals = walk.globals.iter().map(|&global| meanings[global].clone()).collect();
    let variables = meanings.iter().filter(|meaning| matches!(meaning.0, Repr::Var(_)));
    let names = Rc::new(variables.filter_map(Term::name).collect());
    let free = free.iter().map(|&index| meanings[index].clone()).collect();
    Ok(Resolved { forms, definitions, written, globals, names, layer: walk.layer.clone(), free })
}

/// The path of the innermost of `causes` that is in `term`.
fn locate(term: &Term, causes: &[Term]) -> Vec<usize> {
    let ranks: FxHashMap<_, _> =
        causes.iter().enumerate().filter_map(|(rank, it)| Some((address(it)?, rank))).collect();
    let (mut best, mut path) = (None, Vec::new());
    find(term, &mut Vec::new(), &mut |part, _| {
        best = best.max(address(part).and_then(|it| Some((*ranks.get(&it)?, it))));
        false
    });
    find(term, &mut path, &mut |part, _| best.is_some_and(|(_, it)| address(part) == Some(it)));
    path
}

/// The same term with a new variable for each of its binders.
pub(crate) fn refresh(term: &Term, layer: &dyn Grammar, most: usize) -> Result<Term, Fault> {
    if term.summary().1 as usize > most && open_size(term, most).is_none() {
        return Err(Limit::Size(most).into());
    }
    Ok(renew(term, layer, false))
}

/// Like `refresh`, but inside closed parts too, so that no two binders share a variable.
pub(crate) fn distinct(term: &Term, layer: &dyn Grammar) -> Term {
    renew(term, layer, true)
}

fn renew(term: &Term, layer: &dyn Grammar, all: bool) -> Term {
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
    let mut walk = Walk::new(&*dictionary.layer);
    let tagged = walk.tag_unchecked(term, dictionary);
    walk.expr(&tagged);
    walk.globals.clear();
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
    Some(dictionary.layer.core().classify(term.try_map(0, item).ok()?)).filter(Term::is_value)
}

/// The paths of a resolved term's expressions, itself first, and whether each is free of its binders.
pub(crate) fn expression_paths(term: &Term, layer: &dyn Grammar) -> Vec<(Vec<usize>, bool)> {
    let mut walk = Walk::new(layer);
    let tagged = walk.tag_variables(term, true);
    walk.expr(&tagged);
    let mut paths = Vec::new();
    find(&tagged, &mut Vec::new(), &mut |part, path| {
        let is_expression = match index(part) {
            Some(index) => walk.uses[index].expression,
            None => address(part).is_some_and(|it| walk.expressions.contains(&it)),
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
    /// Walks a whole program. Gives its tagged forms as one group, whether each defines something,
    /// and an occurrence of each variable that its lazy macros use.
    pub(super) fn program(
        &mut self,
        forms: &[Term],
        dictionary: &Dictionary,
        limits: Limits,
    ) -> (Term, Vec<bool>, Vec<usize>) {
        (self.dictionary, self.limits) = (Some(dictionary.clone()), limits);
        let tagged = Term::group(forms.iter().map(|form| self.tag_text(form)));
        self.ceiling = (meter::live() + self.uses.len() * 256).saturating_add(limits.memory);
        let mut definitions: Vec<_> = tagged.items().map(|form| self.declare(form)).collect();
        let free = self.analyse_macros();
        for (form, is_definition) in tagged.items().zip(&mut definitions) {
            let defined = self.globals.len();
            // A constant or `()` has no address by which to find it.
            self.around = vec![form.clone()];
            self.visit(form, Role::Item);
            *is_definition |= self.globals.len() > defined;
        }
        self.link_globals();
        (tagged, definitions, free)
    }

    /// `None` if nothing in the form has expanded.
    fn written(&self, tagged: &Term, term: &Term) -> Option<Rc<Written>> {
        let mut found: Option<Written> = None;
        let mut note = |part: &Term, path: &[usize]| {
            if address(part).is_some_and(|it| self.replaced.contains_key(&it))
                && let Some(sugar) = part.items().next().unwrap_or(part).name()
            {
                let common = &mut found
                    .get_or_insert_with(|| Written {
                        term: term.clone(),
                        path: path.to_vec(),
                        sugar,
                    })
                    .path;
                common.truncate(common.iter().zip(path).take_while(|(a, b)| a == b).count());
            }
            found.as_ref().is_some_and(|it| it.path.is_empty())
        };
        if !self.replaced.is_empty() {
            find(tagged, &mut Vec::new(), &mut note);
        }
        found.map(Rc::new)
    }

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
            let old = if let Repr::Var(old) = &this.original.0 { Some(old) } else { None };
            let assigned = this.assigned || old.is_some_and(|old| old.assigned);
            let rebound = this.rebound;
            self.uses[root].assigned |= assigned;
            self.uses[root].rebound |= rebound;
        }
        let core = self.layer.core();
        let is_value = |this: &Use| (core.is_value)(&Term::named(&this.name));
        let bound = self.events.iter().filter_map(|event| match event {
            Event::Bind(index) => Some(*index),
            _ => None,
        });
        let mut variables: Vec<Option<Term>> = vec![None; self.uses.len()];
        let mut id = fresh_ids(self.uses.len() as u64) + 1;
        for root in self.globals.iter().copied().chain(bound).map(|index| self.root(index)) {
            variables[root].get_or_insert_with(|| {
                let this @ &Use { assigned, rebound, .. } = &self.uses[root];
                id -= 1;
                let (name, value) = (this.name.clone(), core.open && !assigned && is_value(this));
                Term(Repr::Var(Rc::new(Variable { name, id, assigned, rebound, value })))
            });
        }
        let meaning = |(index, this): (usize, &Use)| match &this.original.0 {
            _ if let Some(variable) = &variables[self.root(index)] => variable.clone(),
            _ if this.data => Term::named(&this.name),
            _ if let Some(word) = this.word.filter(|word| word.sort != Sort::Shared) => {
                Term(Repr::Word(word))
            }
            Repr::Name(name) if this.expression && is_value(this) => Term(Repr::Free(name.clone())),
            _ => this.original.clone(),
        };
        self.uses.iter().enumerate().map(meaning).collect()
    }
}

//! Takes one resolved form apart, without a walk over what it holds.

use super::grammar::{Entry, Grammar, Role, Roles};
use crate::deep;
use crate::term::{Repr, Sort, Term};
use std::ptr;

/// The expressions that stand directly in a core form.
pub(crate) struct Parts<'a> {
    form: &'a Term,
    /// Sorted by place.
    expressions: Vec<Expression>,
    pub(crate) binders: Vec<Term>,
}

/// An expression is known by its place in memory, since it may equal a binder or data beside it.
struct Expression {
    place: *const Term,
    scope: Vec<Term>,
}

/// A piece of a form.
pub(crate) enum Part<'a> {
    /// With the form's binders that it is under.
    Expression(&'a Term, &'a [Term]),
    /// The form's name, a keyword, a binder, or an atom of data.
    Atom(&'a Term),
}

impl<'a> Parts<'a> {
    pub(crate) fn of(form: &'a Term, core: &dyn Grammar) -> Parts<'a> {
        let (mut expressions, mut binders, mut scope, mut open) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for entry in entries(form, core) {
            match entry {
                Entry::Open(_) => open.push(scope.len()),
                Entry::Close => scope.truncate(open.pop().unwrap_or(0)),
                Entry::Part(Role::Bind, binder @ Term(Repr::Var(_)), _) => {
                    binders.push(binder.clone());
                    scope.push(binder);
                }
                Entry::Part(Role::Expr | Role::Item, _, place) => {
                    expressions.push(Expression { place, scope: scope.clone() })
                }
                Entry::Part(..) => {}
            }
        }
        expressions.sort_unstable_by_key(|expression| expression.place);
        Parts { form, expressions, binders }
    }

    /// A copy of the form in which each part is replaced, from left to right, and each group has the flags `own`.
    pub(crate) fn try_map<E>(
        &self,
        own: u16,
        mut map: impl FnMut(Part<'_>) -> Result<Term, E>,
    ) -> Result<Term, E> {
        self.map_group(self.form, own, &mut map)
    }

    fn map_group<E>(
        &self,
        group: &Term,
        own: u16,
        map: &mut impl FnMut(Part<'_>) -> Result<Term, E>,
    ) -> Result<Term, E> {
        group.try_map(own, |item| match self.scope_of(item) {
            Some(scope) => map(Part::Expression(item, scope)),
            None if item.node().is_none() => map(Part::Atom(item)),
            None => self.map_group(item, own, map),
        })
    }

    /// The paths of the expressions, from left to right.
    pub(crate) fn paths(&self) -> Vec<Vec<usize>> {
        let (mut paths, mut waiting) = (Vec::new(), vec![(self.form, Vec::new())]);
        while let Some((group, path)) = waiting.pop() {
            for (index, item) in group.children().enumerate() {
                let path = [&path[..], &[index]].concat();
                match self.scope_of(item) {
                    Some(_) => paths.push(path),
                    None => waiting.push((item, path)),
                }
            }
        }
        paths.sort();
        paths
    }

    fn scope_of(&self, item: &Term) -> Option<&[Term]> {
        let found = self.expressions.binary_search_by_key(&ptr::from_ref(item), |e| e.place);
        Some(&self.expressions[found.ok()?].scope)
    }
}

fn entries(term: &Term, layer: &dyn Grammar) -> Vec<Entry> {
    layer.add_roles(term, Roles::new(layer.core())).map(|roles| roles.entries).unwrap_or_default()
}

/// Adds the variables that an item of a body defines. Reading has expanded any sugar that would hide one.
pub(crate) fn defined(item: &Term, layer: &dyn Grammar, found: &mut Vec<Term>) {
    if item.head().is_none_or(|word| !matches!(word.sort, Sort::Definition | Sort::Sequence)) {
        return;
    }
    let mut open = 0;
    for entry in entries(item, layer) {
        match entry {
            Entry::Open(_) => open += 1,
            Entry::Close => open -= 1,
            Entry::Part(Role::Define, variable, _) if open == 0 => found.push(variable),
            Entry::Part(Role::Item, item, _) if open == 0 => deep(|| defined(&item, layer, found)),
            Entry::Part(..) => {}
        }
    }
}

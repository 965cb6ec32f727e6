//! Takes one form apart, without a walk over what it holds.

use super::walk::Walk;
use crate::rules::Rules;
use crate::term::Term;
use std::ptr;

/// The expressions that stand directly in a core form.
pub(crate) struct Parts<'a> {
    form: &'a Term,
    /// Sorted by place.
    expressions: Vec<Expression>,
    pub(crate) binders: Vec<Term>,
}

/// An expression is known by its place in memory, since it may equal a binder or data beside it.
pub(super) struct Expression {
    pub(super) place: *const Term,
    pub(super) scope: Vec<Term>,
}

/// A piece of a form.
pub(crate) enum Part<'a> {
    /// With the form's binders that it is under.
    Expression(&'a Term, &'a [Term]),
    /// The form's name, a keyword, a binder, or an atom of data.
    Atom(&'a Term),
}

impl<'a> Parts<'a> {
    /// `form` is resolved.
    pub(crate) fn of(form: &'a Term, core: &Rules) -> Parts<'a> {
        let mut walk = Walk::new(core);
        walk.shallow = Some(Vec::new());
        core.scope(form, &mut walk);
        let mut expressions = walk.shallow.unwrap_or_default();
        expressions.sort_unstable_by_key(|expression| expression.place);
        let binders = walk.uses.into_iter().map(|binder| binder.original).collect();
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

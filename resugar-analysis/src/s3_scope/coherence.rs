//! Whether the roles of one use of a sugar in a template give each of its arguments one meaning.
//! A use stays a term until it expands, so a name in it cannot be two variables.

use super::findings::defined;
use crate::model::tree::{Mark, Tree};

/// `roles` are those of the use alone.
pub(super) fn is_coherent(roles: &[Tree]) -> bool {
    Check::default().all(roles)
}

#[derive(Default)]
struct Check<'a> {
    scope: Vec<&'a Tree>,
    /// Each name and metavariable so far, with the binders that it may refer to.
    seen: Vec<(&'a Tree, Vec<&'a Tree>)>,
}

impl<'a> Check<'a> {
    fn all(&mut self, roles: &'a [Tree]) -> bool {
        roles.iter().all(|role| match role {
            Tree::Repeat(repeat) => self.all(&repeat.items),
            Tree::Mark(mark @ (Mark::Scope | Mark::Body), items) => {
                let outer = self.scope.len();
                self.scope.extend(if *mark == Mark::Body { defined(items) } else { Vec::new() });
                let agree = self.all(items);
                self.scope.truncate(outer);
                agree
            }
            Tree::Mark(Mark::Bind, items) => {
                self.scope.push(&items[0]);
                self.leaf(&items[0])
            }
            Tree::Mark(Mark::Expr | Mark::Item | Mark::Assign | Mark::Define, items) => {
                self.leaf(&items[0])
            }
            _ => true,
        })
    }

    fn leaf(&mut self, leaf: &'a Tree) -> bool {
        let mut binders: Vec<&Tree> = Vec::new();
        if let Some(binder) = self.scope.iter().rfind(|binder| binder.same(leaf)) {
            binders.push(binder);
        } else if leaf.meta().is_some() {
            for binder in self.scope.iter().rev().filter(|binder| binder.meta().is_some()) {
                binders.extend(binders.iter().all(|inner| !inner.same(binder)).then_some(binder));
            }
        }
        let Some((_, first)) = self.seen.iter().find(|(other, _)| is_copy(other, leaf)) else {
            self.seen.push((leaf, binders));
            return true;
        };
        first.len() == binders.len() && first.iter().zip(binders).all(|(a, b)| is_copy(a, b))
    }
}

fn is_copy(a: &Tree, b: &Tree) -> bool {
    a.site() == b.site() && a.same(b)
}

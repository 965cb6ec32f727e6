//! Infers the roles of each shape's arguments from its templates, callees first.

use super::alternatives;
use super::choice::inspected;
use super::outline::{binds, counts, distinct, outline};
use crate::model::kind::Kind;
use crate::model::language::{Clause, Language};
use crate::model::order::MAX_NESTING;
use crate::model::sorted::SortedSet;
use crate::model::tree::{Const, Local, Mark, Meta, Repeat, Tree, ellipses_over};
use crate::symbolic::Edit;
use std::rc::Rc;

/// How often the roles of a recursion are put back into it, before it is left to the reading of each program.
const ROUNDS: usize = 6;

pub(super) fn infer_roles(language: &mut Language) {
    for (clauses, recurs) in language.components() {
        let leaders = Vec::from_iter(SortedSet::from_iter(
            clauses.iter().map(|&index| language.clauses[index].leader),
        ));
        // Recursive sugars are taken to be flat until they prove otherwise.
        let tags = SortedSet::from_iter(clauses.iter().map(|&index| language.clauses[index].tag));
        for &tag in tags.iter().filter(|&&tag| recurs && tag >= language.first_word) {
            let is_flat = language.words[tag]
                .clauses
                .iter()
                .all(|&index| has_flat_shape(&language.clauses[index].shape));
            language.words[tag].flat = is_flat.then_some(Mark::Expr);
        }
        let mut is_settled = false;
        while !is_settled {
            leaders.iter().for_each(|&leader| language.clauses[leader].roles = None);
            leaders.iter().for_each(|&leader| infer(language, leader, &mut Vec::new()));
            is_settled = true;
            for &tag in &tags {
                let flat =
                    language.words[tag].flat.and_then(|assumed| flat_role(language, tag, assumed));
                is_settled &= std::mem::replace(&mut language.words[tag].flat, flat) == flat;
            }
        }
        if recurs {
            close(language, leaders);
        }
    }
}

fn infer(language: &mut Language, leader: usize, active: &mut Vec<usize>) {
    if language.clauses[leader].roles.is_some()
        || active.contains(&leader)
        || active.len() >= MAX_NESTING
    {
        return;
    }
    active.push(leader);
    // The earlier shapes say which of their parts are variables, and so what they inspect.
    let earlier = language
        .clauses_for(&language.clauses[leader].shape)
        .into_iter()
        .filter(|&other| other < leader);
    let mut needed: Vec<_> = earlier.map(|other| language.clauses[other].leader).collect();
    for index in language.class(leader) {
        let groups = language.clauses[index]
            .template
            .tree
            .nodes()
            .filter(|tree| tree.head().is_some() && tree.group().is_some());
        needed.extend(
            groups.flat_map(|group| alternatives(language, group)).filter_map(|it| it.clause),
        );
    }
    needed.into_iter().for_each(|other| infer(language, other, active));
    active.pop();

    let (roles, variables) = roles_of(language, leader);
    let with_kinds = |tree: &Tree| variables.apply(tree).unwrap_or_else(|| tree.clone());
    for index in language.class(leader) {
        let clause = &mut language.clauses[index];
        (clause.pattern, clause.shape) = (with_kinds(&clause.pattern), with_kinds(&clause.shape));
        clause.template.tree = with_kinds(&clause.template.tree);
    }
    language.clauses[leader].roles =
        Some(completed(language, leader, roles.iter().map(with_kinds).collect()));
}

/// The roles that a shape's templates give, and the arguments that they need to be variables.
fn roles_of(language: &Language, leader: usize) -> (Vec<Tree>, Edit) {
    let (mut roles, mut variables) = (Vec::new(), Vec::new());
    for clause in language.class(leader).into_iter().map(|index| &language.clauses[index]) {
        let role = if clause.template.tree.meta().is_some_and(|meta| meta.kind == Kind::EXPR) {
            Mark::Expr
        } else {
            Mark::Item
        };
        let found = outline(
            language,
            role,
            &clause.template.tree,
            clause.template.site,
            &clause.strict,
            false,
        );
        let calls = found
            .roles
            .iter()
            .flat_map(Tree::nodes)
            .filter(|tree| matches!(tree, Tree::Mark(Mark::Call, _)));
        let names = calls.flat_map(Tree::nodes).filter_map(name_of).collect();
        roles.extend(Summary { clause, names }.all(&found.roles));
        variables.extend(found.variables);
    }
    (roles, Edit::All(variables))
}

/// With the roles of the arguments that are values, declared data, inspected or unused.
fn completed(language: &Language, leader: usize, roles: Vec<Tree>) -> Rc<[Tree]> {
    let clause = &language.clauses[leader];
    let used: Vec<_> = roles.iter().flat_map(Tree::metas).map(|meta| &meta.id).collect();
    let looked_at = inspected(language, leader);
    let is_tail = |meta: &Meta| clause.shape.tails().any(|tail| tail.id == meta.id);
    let marks = |meta: &Meta| {
        let own = match meta.kind {
            kind if kind.contains(Kind::DATA) => Some(Mark::Data),
            _ if clause.is_closed(&meta.id) => Some(Mark::Expr),
            kind if used.contains(&&meta.id) || kind.contains(Kind::VAR) => None,
            _ => Some(Mark::Unused),
        };
        let is_bound = roles.iter().flat_map(Tree::nodes).any(|role| {
            matches!(role, Tree::Mark(Mark::Bind | Mark::Assign | Mark::Define, items) if items[0].meta().is_some_and(|it| it.id == meta.id))
        });
        let is_inspected =
            meta.kind.contains(Kind::VAR) || looked_at.contains(&meta.id) && !is_tail(meta);
        let marks = own.into_iter().chain(
            (is_inspected && !is_bound && own.is_none_or(|it| it == Mark::Unused))
                .then_some(Mark::Inspected),
        );
        marks
            .map(|mark| {
                mark.on(Tree::Meta(meta.clone())).under(&ellipses_over(&clause.shape, &meta.id))
            })
            .collect::<Vec<_>>()
    };
    distinct(clause.shape.metas().flat_map(marks).chain(roles.iter().cloned())).into()
}

/// Solves the recursions whose shapes are sure: their roles are the least that give themselves back.
fn close(language: &mut Language, mut leaders: Vec<usize>) {
    let calls = |language: &Language, leader: usize| -> Vec<Tree> {
        let roles = language.clauses[leader]
            .roles
            .iter()
            .flat_map(|roles| roles.iter())
            .flat_map(Tree::nodes);
        roles.filter_map(call_of).cloned().collect()
    };
    leaders.retain(|&leader| !calls(language, leader).is_empty());
    loop {
        let is_sure = |call: &Tree| match &alternatives(language, call)[..] {
            [only] => {
                only.clause.is_some_and(|it| leaders.contains(&it))
                    && language.fit(only.shape, call).is_yes()
            }
            _ => false,
        };
        let kept: Vec<_> = leaders
            .iter()
            .copied()
            .filter(|&leader| calls(language, leader).iter().all(is_sure))
            .collect();
        if std::mem::replace(&mut leaders, kept).len() == leaders.len() {
            break;
        }
    }
    let open: Vec<_> =
        leaders.iter().map(|&leader| language.clauses[leader].roles.replace([].into())).collect();
    for _ in 0..ROUNDS {
        let mut is_settled = true;
        for &leader in &leaders {
            let roles = distinct(roles_of(language, leader).0.into_iter());
            let new = completed(language, leader, roles);
            let old = language.clauses[leader].roles.replace(new.clone()).unwrap_or_default();
            is_settled &= new.iter().all(|role| old.iter().any(|it| it.same(role)))
                && calls(language, leader).is_empty();
        }
        if is_settled {
            return;
        }
    }
    leaders.iter().zip(open).for_each(|(&leader, roles)| language.clauses[leader].roles = roles);
}

/// The group, if this role is that of a call.
pub fn call_of(role: &Tree) -> Option<&Tree> {
    let Tree::Mark(Mark::Expr | Mark::Item, items) = role else { return None };
    items.first().filter(|term| term.meta().is_none() && !matches!(term, Tree::Local(_)))
}

fn name_of(tree: &Tree) -> Option<Rc<str>> {
    if let Tree::Name(name, _) | Tree::Local(Local { name, .. }) = tree {
        Some(name.clone())
    } else {
        None
    }
}

/// Keeps of an outline what the reading of a use needs: the roles of the arguments, the calls, and
/// the roles of the names that are in a call.
struct Summary<'a> {
    clause: &'a Clause,
    names: SortedSet<Rc<str>>,
}

impl Summary<'_> {
    fn all(&self, roles: &[Tree]) -> Vec<Tree> {
        distinct(roles.iter().flat_map(|role| self.one(role)))
    }

    fn matters(&self, part: &Tree) -> bool {
        part.meta().is_some_and(|meta| !self.clause.is_closed(&meta.id))
            || name_of(part).is_some_and(|name| self.names.contains(&name))
    }

    fn one(&self, role: &Tree) -> Vec<Tree> {
        match role {
            _ if !role.nodes().any(|part| self.matters(part)) => Vec::new(),
            Tree::Repeat(repeat) => {
                let (mut inside, mut outside): (Vec<_>, Vec<_>) = self
                    .all(&repeat.items)
                    .into_iter()
                    .partition(|item| counts(item) || follows(repeat, item));
                // An argument that is only repeated is dropped if the ellipsis is empty.
                for role in &mut outside {
                    if let Tree::Mark(Mark::Expr, items) = role
                        && items[0].meta().is_some()
                    {
                        let unused = Mark::Unused.on(items[0].clone());
                        inside.insert(0, std::mem::replace(role, unused));
                    }
                }
                outside.extend(self.over_open(repeat, inside));
                outside
            }
            Tree::Mark(mark @ (Mark::Scope | Mark::Body), items) => {
                let items = self.all(items);
                let defines = |item: &Tree| {
                    item.nodes().any(|it| matches!(it, Tree::Mark(Mark::Item | Mark::Define, _)))
                };
                let is_needed = items.iter().any(|item| binds(item) || defines(item));
                if is_needed { vec![Tree::Mark(*mark, items.into())] } else { items }
            }
            Tree::Mark(Mark::Call, items) => vec![self.sketch(&items[0])],
            Tree::Mark(Mark::Bind | Mark::Define, _) => vec![self.sketch(role)],
            // Only a call can surprise a name.
            _ if role.metas().next().is_none() => Vec::new(),
            _ => vec![role.clone()],
        }
    }

    /// The length of an ellipsis inside a value is not known until run time. Twice stands for any count.
    fn over_open(&self, repeat: &Repeat, items: Vec<Tree>) -> Vec<Tree> {
        let drivers: Vec<_> =
            repeat.drivers.iter().filter(|id| !self.clause.is_closed(id)).cloned().collect();
        if drivers.is_empty() || items.is_empty() {
            return [items.clone(), items].concat();
        }
        vec![Repeat { items: Vec::new(), drivers, ..*repeat }.with(items)]
    }

    /// A call is made before any argument is evaluated, so it cannot hold the parts of a value. Its names
    /// become variables, which keep them apart from those of a caller until they are resolved.
    fn sketch(&self, term: &Tree) -> Tree {
        let mut change = |tree: &Tree| match tree {
            Tree::Meta(meta) if !self.clause.is_closed(&meta.id) => None,
            Tree::Meta(_) | Tree::Rust(..) => Some(vec![Tree::Const(Const::Void)]),
            Tree::Name(name, site) => Some(vec![Tree::Local(Local {
                binder: *site,
                name: name.clone(),
                assigned: false,
                rebound: false,
            })]),
            Tree::Repeat(repeat) => {
                let items = self.sketch(&Tree::list(repeat.items.clone()));
                Some(self.over_open(repeat, items.children().cloned().collect()))
            }
            _ => None,
        };
        term.splice_children(&mut change).unwrap_or_else(|| term.clone())
    }
}

/// Whether a role differs from one element of an ellipsis to the next.
fn follows(repeat: &Repeat, role: &Tree) -> bool {
    let inner = role.nodes().filter_map(Tree::repeat).flat_map(|inner| &inner.drivers);
    let mut places = role.metas().map(|meta| &meta.id).chain(inner);
    places.any(|place| repeat.drivers.iter().any(|id| place.is_within(id)))
}

fn has_flat_shape(shape: &Tree) -> bool {
    shape.group().is_some_and(|group| group.tail.is_none())
        && shape.nodes().skip(2).all(Tree::is_plain)
}

/// The one role that all arguments of a sugar can be given, if they were `assumed` to have one.
fn flat_role(language: &Language, tag: usize, assumed: Mark) -> Option<Mark> {
    let roles = language.words[tag]
        .clauses
        .iter()
        .filter_map(|&index| language.clauses[index].roles.as_ref());
    roles.flat_map(|roles| roles.iter()).flat_map(Tree::nodes).try_fold(assumed, |flat, part| {
        match part {
            Tree::Mark(Mark::Item | Mark::Spliced, _) => Some(Mark::Item),
            // An item that another argument's ellipsis repeats may define nothing, or all twice.
            Tree::Repeat(repeat)
                if repeat.items.iter().any(|it| counts(it) && !follows(repeat, it)) =>
            {
                None
            }
            Tree::Repeat(_) | Tree::Meta(_) | Tree::Mark(Mark::Expr, _) => Some(flat),
            _ => None,
        }
    })
}

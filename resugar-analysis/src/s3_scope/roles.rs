//! The roles that a shape's templates give to each argument. A lazy sugar needs one role and one scope for each.

use super::eager::Conflict;
use super::findings::{Findings, Use, findings};
use super::names;
use crate::model::errors::Errors;
use crate::model::kind::Kind;
use crate::model::language::{Clause, Language};
use crate::model::sorted::{SortedMap, SortedSet};
use crate::model::tree::{Id, Mark, Meta, Tree};

pub(super) type ByClause = SortedMap<usize, Findings>;

/// Follows this invocation's templates, and notes on each clause which of its arguments are expressions or data.
pub(super) fn find(language: &mut Language, is_sound: bool) -> ByClause {
    let follow = |clause: &Clause| {
        let cases = !is_sound || clause.eager.as_ref().is_none_or(|it| !it.is_chosen);
        findings(language, &clause.template.tree, clause.template.site, &clause.strict, cases)
    };
    let all: ByClause =
        language.own_clauses().map(|index| (index, follow(&language.clauses[index]))).collect();
    for index in language.own_clauses() {
        let clause = &language.clauses[index];
        let uses = || {
            open_uses(language, clause.leader, &all).filter(|it| !it.meta.kind.contains(Kind::VAR))
        };
        // A kind that a case has added says that the argument is no ordinary expression there.
        let with = |role| {
            SortedSet::from_iter(
                uses()
                    .filter(|it| {
                        it.role == role && !it.meta.kind.intersects(Kind::ATOM | Kind::SYMBOL)
                    })
                    .map(|it| it.meta.origin.clone()),
            )
        };
        let (mut expressions, data) = (
            with(Mark::Expr),
            SortedSet::from_iter(
                uses()
                    .filter(|it| it.role == Mark::Data && it.is_sure)
                    .map(|it| it.meta.origin.clone()),
            ),
        );
        let roles = language.clauses[clause.leader]
            .roles
            .iter()
            .flat_map(|roles| roles.iter())
            .flat_map(Tree::nodes);
        let stated = roles.filter_map(|role| {
            if let Tree::Mark(Mark::Expr | Mark::Unused, items) = role {
                items[0].meta()
            } else {
                None
            }
        });
        expressions.extend(
            stated
                .filter(|meta| !meta.kind.contains(Kind::VAR) && !data.contains(&meta.origin))
                .map(|meta| meta.origin.clone()),
        );
        (language.clauses[index].expressions, language.clauses[index].data) = (expressions, data);
    }
    all
}

/// The uses, in all clauses of a shape, of the arguments that are not evaluated first.
fn open_uses<'a>(
    language: &'a Language,
    leader: usize,
    all: &'a ByClause,
) -> impl Iterator<Item = &'a Use> {
    language.class(leader).into_iter().flat_map(move |index| {
        all[&index]
            .uses
            .iter()
            .filter(move |found| !language.clauses[index].is_closed(&found.meta.origin))
    })
}

/// Gives the names of this invocation's templates their meanings, in the calls of their roles too.
pub(super) fn resolve(language: &mut Language, all: &ByClause, errors: &mut Errors) {
    let mut meanings = SortedMap::new();
    for (&index, findings) in all {
        let clause = &language.clauses[index];
        // A role is as good as sure if no case gives that place another.
        let is_firm = |found: &Use| {
            found.is_sure
                || findings
                    .uses
                    .iter()
                    .all(|it| it.meta.site != found.meta.site || it.role == found.role)
        };
        findings
            .uses
            .iter()
            .filter(|found| is_firm(found) && clause.is_closed(&found.meta.origin))
            .for_each(|found| check_value(found, errors));
        let template = names::of_clause(language, clause, findings, &mut meanings, errors);
        language.clauses[index].template = template;
        check_rust(&mut language.clauses[index], errors);
    }
    let meaning = |tree: &Tree| match tree {
        Tree::Local(local) => meanings.get(&local.binder).cloned(),
        Tree::Word(word) => meanings.get(&word.site).cloned(),
        _ => None,
    };
    for index in language.own_clauses() {
        let roles = &mut language.clauses[index].roles;
        *roles =
            roles.as_ref().map(|roles| roles.iter().map(|role| role.replace(meaning)).collect());
    }
}

/// Rust code must not tell an unevaluated term from its value. In an eager sugar nothing is evaluated, and it sees all.
fn check_rust(clause: &mut Clause, errors: &mut Errors) {
    let is_visible = |meta: &Meta| {
        meta.kind.implies(Kind::VALUE)
            || meta.kind.contains(Kind::DATA)
            || clause.data.contains(&meta.id)
            || clause.eager.as_ref().is_some_and(|it| it.is_chosen)
    };
    let mut restrict = |tree: &Tree| {
        let Tree::Rust(rust, metas, site) = tree else { return None };
        for meta in metas.iter().filter(|meta| !is_visible(meta) && rust.free.contains(&*meta.name))
        {
            let name = &meta.name;
            let help = format!(
                "write `{name}:value` or `{name}:int` in the pattern to have it evaluated, or `{name}:data`"
            );
            errors.add(
                *site,
                format!("Rust code cannot see `{name}`, which is neither a value nor data"),
                help,
            );
        }
        Some(Tree::Rust(
            rust.clone(),
            metas.iter().filter(|meta| is_visible(meta)).cloned().collect(),
            *site,
        ))
    };
    let guard = clause.guard.as_ref().map(|guard| guard.replace(&mut restrict));
    (clause.template.tree, clause.guard) = (clause.template.tree.replace(&mut restrict), guard);
}

fn check_value(found: &Use, errors: &mut Errors) {
    if matches!(found.role, Mark::Bind | Mark::Assign | Mark::Define)
        && found.meta.kind.implies(Kind::VALUE)
    {
        let fault =
            format!("`{}` matches a value, so it cannot be {}", found.meta.name, noun(found.role));
        errors.add(
            found.meta.site,
            fault,
            "call it `x`: the names `v`, `v1` and `v_…` stand for values",
        );
    }
}

pub(super) fn conflict(language: &Language, leader: usize, all: &ByClause) -> Option<Conflict> {
    let mut by_argument: SortedMap<&Id, Vec<_>> = SortedMap::new();
    let is_strong = |found: &&Use| {
        found.is_sure && !matches!(found.role, Mark::Unused | Mark::Applied | Mark::Inspected)
    };
    open_uses(language, leader, all)
        .filter(is_strong)
        .for_each(|found| by_argument.entry(&found.meta.id).or_default().push(found));
    by_argument.values().find_map(|uses| conflict_among(uses))
}

fn conflict_among(uses: &[&Use]) -> Option<Conflict> {
    let with_role = |role| uses.iter().copied().find(|found| found.role == role);
    let mut references =
        uses.iter().copied().filter(|found| matches!(found.role, Mark::Expr | Mark::Assign));
    let (first, name) = (uses[0], &uses[0].meta.name);
    let data = with_role(Mark::Data).or(first.meta.kind.contains(Kind::DATA).then_some(first));
    if let (Some(data), Some(other)) = (data, uses.iter().find(|found| found.role != Mark::Data)) {
        let why =
            format!("`{name}` has two roles: it is data, but here it is {}", noun(other.role));
        let help = "substitution cannot both enter it and leave it alone; take two arguments";
        return Some(
            Conflict::new(other.meta.site, why, help)
                .against(data.meta.site, format!("`{name}` is data here")),
        );
    }
    if let Some(binder) = with_role(Mark::Bind) {
        let outside =
            references.find(|found| found.binders.iter().all(|other| other.id != found.meta.id))?;
        let why = format!(
            "`{name}` has two roles: it is a binder, but here it is used outside its own scope"
        );
        let help = "take the outer expression as an argument of its own";
        return Some(
            Conflict::new(outside.meta.site, why, help)
                .against(binder.meta.site, format!("`{name}` is bound here")),
        );
    }
    let scope = |found| Vec::from_iter(binders(found).into_iter().map(|binder| &binder.id));
    let first = references.clone().next()?;
    let other = references.find(|other| other.is_spread || scope(other) != scope(first))?;
    let why = format!("`{name}` is in two scopes: here it is {}", under(other));
    let help =
        "a variable in it would have two meanings; evaluate it once, outside, and use the result";
    Some(
        Conflict::new(other.meta.site, why, help)
            .against(first.meta.site, format!("here `{name}` is {}", under(first))),
    )
}

/// Outermost first. The order matters, since a program may give two binders one name.
fn binders(found: &Use) -> Vec<&Meta> {
    let all = &found.binders;
    let is_shadowed = |index: usize| all[index + 1..].iter().any(|inner| inner.id == all[index].id);
    (0..all.len()).filter(|&index| !is_shadowed(index)).map(|index| &all[index]).collect()
}

fn under(found: &Use) -> String {
    let mut names: Vec<_> =
        binders(found).iter().map(|binder| format!("`{}`", binder.name)).collect();
    names.dedup();
    match names.join(", then ") {
        names if names.is_empty() => "under none of the user's binders".into(),
        names => format!("in the scope of {names}"),
    }
}

fn noun(role: Mark) -> &'static str {
    match role {
        Mark::Bind => "a binder",
        Mark::Assign => "an assigned variable",
        Mark::Define => "a defined variable",
        _ => "an expression",
    }
}

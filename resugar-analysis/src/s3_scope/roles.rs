//! Each argument of a shape must have one role and one scope.

use crate::model::errors::Errors;
use crate::model::kind::Kind;
use crate::model::language::Language;
use crate::model::tree::{Id, Mark, Meta, Tree};
use crate::s3_scope::Use;
use std::collections::{BTreeMap, BTreeSet};

impl Language {
    /// Resolves the names in this invocation's templates, and checks the roles that they give.
    pub fn check_roles(&mut self, errors: &mut Errors) {
        for leader in self.own_clauses() {
            let (class, mut uses) = (self.class(leader), Vec::new());
            for &index in &class {
                let clause = &self.clauses[index];
                let (template, findings) = self.resolve(&clause.template, &clause.pattern, errors);
                let (closed, open): (Vec<_>, Vec<_>) = findings
                    .uses
                    .into_iter()
                    .partition(|found| clause.is_closed(&found.meta.origin));
                closed.iter().for_each(|found| check_value(found, errors));
                uses.extend(open);
                self.clauses[index].template = template;
            }
            let mut by_argument: BTreeMap<_, Vec<_>> = BTreeMap::new();
            uses.iter().for_each(|found| {
                by_argument
                    .entry((&found.meta.origin, found.example, &found.meta.id))
                    .or_default()
                    .push(found)
            });
            let mut faulty = BTreeSet::new();
            for ((origin, ..), uses) in by_argument {
                if !faulty.contains(origin) && check_argument(&uses, errors).is_none() {
                    faulty.insert(origin);
                }
            }
            for index in class {
                self.record_roles(index, &uses);
                self.check_rust(index, errors);
            }
        }
    }

    fn record_roles(&mut self, index: usize, uses: &[Use]) {
        let roles = self.clauses[self.clauses[index].leader].roles.clone().unwrap_or_default();
        let with_role = |role: Mark| -> BTreeSet<Id> {
            let stated = roles.iter().flat_map(Tree::nodes).filter_map(|tree| match tree {
                Tree::Mark(mark, items) if *mark == role => items[0].meta(),
                _ => None,
            });
            let found = uses.iter().filter(|found| found.role == role).map(|found| &found.meta);
            stated
                .chain(found)
                .filter(|meta| !meta.kind.contains(Kind::VAR))
                .map(|meta| meta.origin.clone())
                .collect()
        };
        (self.clauses[index].expressions, self.clauses[index].data) =
            (with_role(Mark::Expr), with_role(Mark::Data));
    }

    /// Rust code must not tell an unevaluated term from its value.
    fn check_rust(&mut self, index: usize, errors: &mut Errors) {
        let clause = &mut self.clauses[index];
        let is_visible = |meta: &Meta| {
            meta.kind.implies(Kind::VALUE)
                || meta.kind.contains(Kind::DATA)
                || clause.data.contains(&meta.id)
        };
        let mut restrict = |tree: &Tree| {
            let Tree::Rust(rust, metas, site) = tree else { return None };
            for meta in
                metas.iter().filter(|meta| !is_visible(meta) && rust.free.contains(&*meta.name))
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
}

fn check_value(found: &Use, errors: &mut Errors) {
    if !matches!(found.role, Mark::Expr | Mark::Data) && found.meta.kind.implies(Kind::VALUE) {
        let fault =
            format!("`{}` matches a value, so it cannot be {}", found.meta.name, noun(found.role));
        errors.add(
            found.meta.site,
            fault,
            "call it `x`: the names `v`, `v1` and `v_…` stand for values",
        );
    }
}

fn check_argument(uses: &[&Use], errors: &mut Errors) -> Option<()> {
    let with_role = |role| uses.iter().copied().find(|found| found.role == role);
    let mut conflict = |found: &Use, fault: String, help: &str, other: &Use, note: String| {
        errors.add(found.meta.site, fault, help);
        if other.meta.site != found.meta.site {
            errors.note(other.meta.site, note);
        }
        None
    };
    let mut references =
        uses.iter().copied().filter(|found| matches!(found.role, Mark::Expr | Mark::Assign));
    let (first, name) = (uses[0], &uses[0].meta.name);
    let data = with_role(Mark::Data).or(first.meta.kind.contains(Kind::DATA).then_some(first));
    if let (Some(data), Some(other)) = (data, uses.iter().find(|found| found.role != Mark::Data)) {
        let fault =
            format!("`{name}` has two roles: it is data, but here it is {}", noun(other.role));
        let help = "substitution cannot both enter it and leave it alone; take two arguments";
        return conflict(other, fault, help, data, format!("`{name}` is data here"));
    }
    if let Some(binder) = with_role(Mark::Bind) {
        let Some(outside) =
            references.find(|found| found.binders.iter().all(|other| other.id != found.meta.id))
        else {
            return Some(());
        };
        let fault = format!(
            "`{name}` has two roles: it is a binder, but here it is used outside its own scope"
        );
        let help = "take the outer expression as an argument of its own";
        return conflict(outside, fault, help, binder, format!("`{name}` is bound here"));
    }
    let scope = |found| Vec::from_iter(binders(found).into_iter().map(|binder| &binder.id));
    let Some(first) = references.next() else { return Some(()) };
    let Some(other) = references.find(|other| scope(other) != scope(first)) else {
        return Some(());
    };
    let fault = format!("`{name}` is in two scopes: here it is {}", under(other));
    let help =
        "a variable in it would have two meanings; evaluate it once, outside, and use the result";
    conflict(other, fault, help, first, format!("here `{name}` is {}", under(first)))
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

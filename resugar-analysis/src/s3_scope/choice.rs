//! Clauses that match the same terms. In a lazy sugar, what chooses among them must not change as the arguments step.

use super::eager::Conflict;
use crate::model::errors::Site;
use crate::model::kind::{Classes, Kind};
use crate::model::language::{Clause, Language, Sort, Value};
use crate::model::notation::written;
use crate::model::tree::{Id, Mark, Meta, Tree};
use crate::symbolic::Edit;

/// Finds the clauses that ask with `:expr` for a body without definitions, ahead of a clause for any body.
/// Whether a sugar defines is not known until it is read, so such a clause takes the roles of the later one.
pub(super) fn find_special_cases(language: &mut Language) {
    for index in language.own_clauses() {
        let clause = &language.clauses[index];
        let asks = |clause: &Clause| clause.shape.metas().any(|meta| meta.kind == Kind::EXPR);
        let covers =
            |later: &Clause| !asks(later) && language.fit(&later.shape, &clause.shape).is_yes();
        let mut later =
            language.clauses_for(&clause.shape).into_iter().filter(|&later| later > index);
        let is_plain =
            clause.shape.metas().all(|meta| meta.kind == Kind::EXPR) && clause.strict.is_empty();
        language.clauses[index].is_special =
            asks(clause) && is_plain && later.any(|later| covers(&language.clauses[later]));
    }
}

/// The clauses of the invocation at hand that are tried before one, and could mean something else.
fn earlier(language: &Language, index: usize) -> impl Iterator<Item = &Clause> {
    let all = language.clauses_for(&language.clauses[index].shape).into_iter();
    all.filter(move |other| (language.first_clause..index).contains(other))
        .map(|other| &language.clauses[other])
        .filter(|other| !other.is_special)
}

/// The metavariables of a clause that an earlier one looks into.
pub(super) fn inspected(language: &Language, index: usize) -> Vec<Id> {
    let later = &language.clauses[index];
    earlier(language, index)
        .flat_map(|earlier| inspected_by(language, earlier, later))
        .map(|meta| meta.id.clone())
        .collect()
}

fn inspected_by<'a>(language: &Language, earlier: &Clause, later: &'a Clause) -> Vec<&'a Meta> {
    let mut found = Vec::new();
    for (case, _) in language.instances(&earlier.shape, &later.shape).0 {
        let mut ids = Vec::new();
        case.edits.iter().for_each(|edit| subjects(language, edit, &mut ids));
        found.extend(
            later.shape.metas().filter(|meta| ids.iter().any(|id| is_copy(id, meta, &case.edits))),
        );
    }
    found
}

pub(super) fn conflict(language: &Language, index: usize) -> Option<Conflict> {
    let later = &language.clauses[index];
    special_conflict(language, index)
        .or_else(|| earlier(language, index).find_map(|earlier| between(language, earlier, later)))
}

/// A special case may take another clause's roles only if both make no more of their arguments than a body.
fn special_conflict(language: &Language, index: usize) -> Option<Conflict> {
    let clause = Some(&language.clauses[index]).filter(|clause| clause.is_special)?;
    let is_body = |roles: &[Tree]| {
        let is_plain = |part: &Tree| {
            matches!(
                part,
                Tree::Mark(Mark::Body | Mark::Item | Mark::Expr, _)
                    | Tree::Repeat(_)
                    | Tree::Meta(_)
            )
        };
        roles.iter().flat_map(Tree::nodes).all(is_plain)
    };
    let general = super::alternatives(language, &clause.shape);
    let agree = is_body(language.clauses[clause.leader].roles.as_ref()?)
        && general.iter().all(|it| it.roles.is_some_and(|roles| is_body(roles)));
    let why = "`:expr` chooses between clauses that give an argument different roles";
    (!agree).then(|| {
        Conflict::new(
            clause.pattern.site(),
            why,
            "match the definition itself in an earlier clause",
        )
    })
}

fn between(language: &Language, earlier: &Clause, later: &Clause) -> Option<Conflict> {
    let is_expression =
        |meta: &&Meta| later.expressions.contains(&meta.origin) && !later.is_closed(&meta.origin);
    let unevaluated = language.unevaluated(earlier, later);
    let (meta, help) = if let Some(meta) =
        unevaluated.iter().filter_map(Tree::meta).find(is_expression)
    {
        (meta, format!("write `v` for `{}`, so that it is evaluated before the choice", meta.name))
    } else if let Some(meta) =
        inspected_by(language, earlier, later).into_iter().find(is_expression)
    {
        (meta, "mark the earlier clause with a keyword, or make the argument a value or `:data` in both".into())
    } else if let Some(meta) =
        variable_or_value(language, earlier, later).or(variable_or_value(language, later, earlier))
    {
        (meta, "substitution turns a variable into a value; remove `:var`, or write `:symbol` to take the name as data".into())
    } else {
        return false_value(language, earlier, later)
            .or_else(|| false_value(language, later, earlier));
    };
    let other =
        if earlier.pattern.nodes().any(|part| part.site() == meta.site) { later } else { earlier };
    Some(unsettled(
        meta.site,
        &format!("`{}` is evaluated or substituted", meta.name),
        &help,
        other,
    ))
}

/// What could change the choice between `other` and the clause that holds `site`.
fn unsettled(site: Site, change: &str, help: &str, other: &Clause) -> Conflict {
    let why = format!("the choice of a clause could change when {change}");
    Conflict::new(site, why, help)
        .against(other.pattern.site(), "this clause looks at the same argument")
}

/// A group that is no value pattern is matched as written. It must not catch an argument that
/// `other` has evaluated: half way, as `(cons v1 v2)` would, or at the end, as `(t1 t2)` would.
fn false_value(language: &Language, clause: &Clause, other: &Clause) -> Option<Conflict> {
    let is_strict = |part: &Tree| part.meta().is_some_and(|it| clause.is_closed(&it.origin));
    let is_data =
        |meta: &Meta| meta.kind.contains(Kind::DATA) || clause.data.contains(&meta.origin);
    for term in language.unevaluated(other, clause).iter().filter(|term| term.group().is_some()) {
        let mut parts = term.nodes().skip(2).filter(|part| part.repeat().is_none()).peekable();
        let could_match = |value: &Value| !language.instances(&value.pattern, term).0.is_empty();
        let help = match term.head() {
            Some(_)
                if language.form_tag(term).is_some()
                    && parts.peek().is_some()
                    && parts.all(is_strict) =>
            {
                "it is no value; match the value that it reduces to"
            }
            None if !term.metas().any(is_data) && language.values.iter().any(could_match) => {
                "a value could match this group too; mark it with a keyword"
            }
            _ => continue,
        };
        let change = format!("`{}` is evaluated", written(term));
        return Some(unsettled(term.site(), &change, help, other));
    }
    None
}

/// A variable of `clause` that it neither binds nor assigns, where `other` takes a value.
fn variable_or_value<'a>(
    language: &Language,
    clause: &'a Clause,
    other: &Clause,
) -> Option<&'a Meta> {
    let roles = language.clauses[clause.leader].roles.as_ref()?;
    let is_kept = |meta: &Meta| {
        roles.iter().flat_map(Tree::nodes).any(|role| {
            matches!(role, Tree::Mark(mark, _) if !matches!(mark, Mark::Expr | Mark::Item | Mark::Scope | Mark::Body | Mark::Applied | Mark::Spliced | Mark::Inspected | Mark::Unused))
                && role.metas().any(|used| used.id == meta.id)
        })
    };
    let mut variables =
        clause.shape.metas().filter(|meta| meta.kind == Kind::VAR && !is_kept(meta));
    variables.find(|meta| {
        language.instances(&other.shape, &clause.shape).0.iter().any(|(_, bindings)| {
            bindings.all().into_iter().any(|(id, term)| {
                other.strict.contains(id) && term.meta().is_some_and(|it| it.origin == meta.id)
            })
        })
    })
}

/// The metavariables of which an edit asks something that a step or a substitution could change.
fn subjects<'a>(language: &Language, edit: &'a Edit, ids: &mut Vec<&'a Id>) {
    let is_syntax = |tree: &Tree| {
        let has_keyword =
            tree.children().chain([tree]).any(|part| language.classes(part) == Classes::KEYWORD);
        let is_definition = tree.head().is_some_and(|word| language.sort(word) == Sort::Definition);
        has_keyword || is_definition || language.classes(tree) == Classes::NIL
    };
    match edit {
        Edit::Test(id, kind) if *kind != Kind::EXPR => ids.push(id),
        Edit::Refine(id, tree) if !is_syntax(tree) => ids.push(id),
        Edit::All(edits) => edits.iter().for_each(|edit| subjects(language, edit, ids)),
        _ => {}
    }
}

/// Whether `id` is the metavariable, or its copy in an element that the edits took off an ellipsis.
fn is_copy(id: &Id, meta: &Meta, edits: &[Edit]) -> bool {
    let original = edits.iter().rev().fold(id.clone(), |id, edit| match edit {
        Edit::Peel { ellipsis, element, .. } => id.moved(element, ellipsis),
        _ => id,
    });
    original == meta.id
}

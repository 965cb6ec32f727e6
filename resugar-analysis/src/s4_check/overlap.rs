//! Clauses that match the same terms: the choice among them must be settled by what cannot change.

use crate::model::errors::{Errors, Site};
use crate::model::kind::{Classes, Kind};
use crate::model::language::{Clause, Language, Sort, Value};
use crate::model::notation::written;
use crate::model::tree::{Id, Mark, Meta, Tree};
use crate::symbolic::Edit;

pub fn check_overlap(language: &Language, errors: &mut Errors) {
    for index in language.own_clauses() {
        let clause = &language.clauses[index];
        let earlier =
            language.clauses_for(&clause.shape).into_iter().filter(|&other| other < index);
        let (inherited, own): (Vec<_>, Vec<_>) =
            earlier.partition(|&other| other < language.first_clause);
        let own: Vec<_> = own.into_iter().map(|other| &language.clauses[other]).collect();
        if is_new(language, clause, &inherited, errors)
            && is_reachable(language, clause, &own, errors)
        {
            own.iter().for_each(|earlier| check_choice(language, earlier, clause, errors));
        }
    }
}

fn is_new(language: &Language, clause: &Clause, inherited: &[usize], errors: &mut Errors) -> bool {
    let forms = language.forms.iter().map(|form| &form.shape);
    let forms = forms.filter(|shape| shape.has_head(clause.tag)).map(|shape| (shape, "form"));
    let mut shapes = forms
        .chain(inherited.iter().map(|&other| (&language.clauses[other].shape, "inherited sugar")));
    let Some((shape, noun)) =
        shapes.find(|(shape, _)| !language.instances(shape, &clause.shape).0.is_empty())
    else {
        return true;
    };
    let fault = format!("this redefines the {noun} `{}`", written(shape));
    errors.add(
        clause.pattern.site(),
        fault,
        "choose another name, or a shape that no term shares with it",
    );
    false
}

fn is_reachable(
    language: &Language,
    clause: &Clause,
    earlier: &[&Clause],
    errors: &mut Errors,
) -> bool {
    let sure = earlier.iter().filter(|earlier| {
        earlier.guard.is_none() && !language.fit(&earlier.pattern, &clause.pattern).is_no()
    });
    let patterns: Vec<_> = sure.map(|earlier| &earlier.pattern).collect();
    let Some(last) = language.last_to_cover(&patterns, &clause.pattern) else { return true };
    let fault = format!(
        "this clause of `{}` is unreachable: an earlier one matches all its terms",
        language.words[clause.tag].text
    );
    errors.add(clause.pattern.site(), fault, "remove it, or put the more specific clause first");
    errors.note(last.site(), "this clause is tried first");
    false
}

fn check_choice(language: &Language, earlier: &Clause, later: &Clause, errors: &mut Errors) {
    let is_expression =
        |meta: &&Meta| later.expressions.contains(&meta.origin) && !later.is_closed(&meta.origin);
    let unevaluated = language.unevaluated(earlier, later);
    let mut fault = unevaluated.iter().filter_map(Tree::meta).find(is_expression).map(|meta| {
        let help = "so that it is evaluated before the choice";
        (meta.clone(), format!("write `v` for `{}`, {help}", meta.name))
    });
    for (case, _) in language.instances(&earlier.shape, &later.shape).0 {
        let mut ids = Vec::new();
        case.edits.iter().for_each(|edit| inspected(language, edit, &mut ids));
        let origins =
            later.shape.metas().filter(|meta| ids.iter().any(|id| is_copy(id, meta, &case.edits)));
        let help = "mark the earlier clause with a keyword, or make the argument a value or `:data` in both";
        fault = fault
            .or(origins.into_iter().find(is_expression).map(|meta| (meta.clone(), help.into())));
    }
    if let Some(meta) =
        variable_or_value(language, earlier, later).or(variable_or_value(language, later, earlier))
    {
        let help = "substitution turns a variable into a value; remove `:var`, or write `:symbol` to take the name as data";
        fault = fault.or(Some((meta.clone(), help.into())));
    }
    check_false_value(language, earlier, later, errors);
    check_false_value(language, later, earlier, errors);
    if let Some((meta, help)) = fault {
        let is_earlier = earlier.pattern.nodes().any(|part| part.site() == meta.site);
        let change = format!("`{}` is evaluated or substituted", meta.name);
        let other = if is_earlier { later } else { earlier };
        unsettled(language, meta.site, &change, &help, other, errors);
    }
}

/// Reports what could change the choice between `other` and the clause that holds `site`.
fn unsettled(
    language: &Language,
    site: Site,
    change: &str,
    help: &str,
    other: &Clause,
    errors: &mut Errors,
) {
    let sugar = &language.words[other.tag].text;
    errors.add(
        site,
        format!("the choice of a clause of `{sugar}` could change when {change}"),
        help,
    );
    errors.note(other.pattern.site(), "this clause looks at the same argument");
}

/// A group that is no value pattern is matched as written. It must not catch an argument that
/// `other` has evaluated: half way, as `(cons v1 v2)` would, or at the end, as `(t1 t2)` would.
fn check_false_value(language: &Language, clause: &Clause, other: &Clause, errors: &mut Errors) {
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
        unsettled(language, term.site(), &change, help, other, errors);
    }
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
            matches!(role, Tree::Mark(mark, _) if !matches!(mark, Mark::Expr | Mark::Scope))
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
fn inspected<'a>(language: &Language, edit: &'a Edit, ids: &mut Vec<&'a Id>) {
    let is_syntax = |tree: &Tree| {
        let has_keyword =
            tree.children().chain([tree]).any(|part| language.classes(part) == Classes::KEYWORD);
        let is_definition = tree.head().is_some_and(|word| language.sort(word) == Sort::Definition);
        has_keyword || is_definition || language.classes(tree) == Classes::NIL
    };
    match edit {
        Edit::Test(id, kind) if *kind != Kind::EXPR => ids.push(id),
        Edit::Refine(id, tree) if !is_syntax(tree) => ids.push(id),
        Edit::All(edits) => edits.iter().for_each(|edit| inspected(language, edit, ids)),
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

//! What was derived for each sugar, in the paper's notation, and the shapes that it takes.

mod latex;
mod stand_alone;
mod tex;

pub use latex::latex;
pub use stand_alone::{StandAlone, stand_alone};

use crate::model::kind::{Classes, Kind, is_numbered};
use crate::model::language::{Clause, Language};
use crate::model::notation::written;
use crate::model::sorted::{SortedMap, sort_by_key};
use crate::model::tree::{Id, Mark, Meta, Tree};
use crate::s3_scope::call_of;
use crate::s5_derive::{Arm, Derived, Outcome};
use crate::symbolic::Edit;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Context,
    Reduction,
    Scope,
    Typing,
}

pub struct Row {
    pub sugar: Rc<str>,
    pub is_hidden: bool,
    pub kind: RowKind,
    pub text: String,
}

/// The rows of this invocation. Each sugar's are in the order that they are tried.
pub fn table(language: &Language, derived: &Derived) -> Vec<Row> {
    let mut clauses: Vec<_> = language.own_clauses().collect();
    sort_by_key(&mut clauses, |&index| {
        language.words[language.clauses[index].tag]
            .clauses
            .iter()
            .find(|&&first| first >= language.first_clause)
    });
    let mut rows = Vec::new();
    for index in clauses {
        let clause = &language.clauses[index];
        let Some(contexts) = derived.get(&index) else { continue };
        let derived = contexts.derived.iter().filter(|arm| !arm.is_shortcut);
        let mut texts: Vec<_> =
            contexts.strict.iter().chain(derived).map(|arm| arm_row(clause, arm)).collect();
        texts.push((RowKind::Reduction, reduction(clause, &contexts.otherwise)));
        if let Some(eager) = &clause.eager {
            let is_last = language.words[clause.tag].clauses.last() == Some(&index);
            let text =
                format!("{} is eager, because {}", language.words[clause.tag].text, eager.why);
            texts.extend(is_last.then_some((RowKind::Scope, text)));
        } else if language.class(clause.leader).last() == Some(&index) && !clause.is_special {
            texts
                .extend(scope(&language.clauses[clause.leader]).map(|text| (RowKind::Scope, text)));
        }
        let typings = language.judgments.derived.iter().filter(|(other, _)| *other == index);
        texts.extend(typings.map(|(_, rule)| (RowKind::Typing, rule.to_string())));
        texts.dedup();
        let sugar = &language.words[clause.tag].text;
        let is_hidden = language.words[clause.tag].hidden;
        rows.extend(texts.into_iter().map(|(kind, text)| Row {
            sugar: sugar.clone(),
            is_hidden,
            kind,
            text,
        }));
    }
    rows
}

/// What the error for a misshapen term suggests, by tag. It leaves out hidden sugars, and the
/// special cases of a later pattern that have no keyword to show.
pub fn suggested_shapes(language: &Language) -> Vec<(usize, String)> {
    let forms = language.forms[language.defined.first_form..].iter().map(|form| &form.shape);
    let forms = forms.filter(|_| language.defined.is_on_top);
    let clauses = language.own_clauses().map(|index| &language.clauses[index]);
    let clauses = clauses.filter(|it| !language.words[it.tag].hidden).map(|it| &it.pattern);
    let all: Vec<_> = forms.chain(clauses).collect();
    // The name of a class says more than the kind that follows from it.
    let without_kind = |tree: &Tree| {
        let mut meta = tree.meta().filter(|it| language.defined.class(&it.name).is_some())?.clone();
        meta.kind = Default::default();
        Some(Tree::Meta(meta))
    };
    let suggestion = |(index, shape): (usize, &&Tree)| {
        let tag = shape.head()?.tag;
        let later = Vec::from_iter(all[index + 1..].iter().copied().filter(|it| it.has_head(tag)));
        let has_keyword = shape.nodes().any(|part| language.classes(part) == Classes::KEYWORD);
        (has_keyword || language.last_to_cover(&later, shape).is_none())
            .then(|| (tag, written(&shape.replace(without_kind))))
    };
    all.iter().enumerate().filter_map(suggestion).collect()
}

fn arm_row(clause: &Clause, arm: &Arm) -> (RowKind, String) {
    let pattern = |hole| written(&Names::of(&arm.pattern, hole).apply(&arm.pattern));
    match &arm.outcome {
        Outcome::Hole(hole) => (RowKind::Context, pattern(Some(hole))),
        Outcome::Stop => (RowKind::Reduction, reduction(clause, &arm.edits)),
        Outcome::Through(part) => {
            let part = Edit::All(arm.edits.clone()).apply(part).unwrap_or_else(|| part.clone());
            (
                RowKind::Context,
                format!(
                    "{} steps where {} does",
                    pattern(None),
                    Names::of(&arm.pattern, None).apply(&part)
                ),
            )
        }
    }
}

fn reduction(clause: &Clause, edits: &[Edit]) -> String {
    let both = Tree::list(vec![clause.pattern.clone(), clause.template.tree.clone()]);
    let both = Edit::All(edits.to_vec()).apply(&both).unwrap_or(both);
    let both: Vec<_> = both.children().collect();
    let names = Names::of(both[0], None);
    let guard = match &clause.guard {
        Some(Tree::Rust(rust, ..)) => format!(" if {}", rust.text),
        _ => String::new(),
    };
    format!("{}{guard} → {}", written(&names.apply(both[0])), names.apply(both[1]))
}

/// `None` if every argument is an expression under no binder.
fn scope(clause: &Clause) -> Option<String> {
    let mut facts = Vec::new();
    let names = Names::of(&clause.shape, None);
    state(
        &clause.roles.as_ref()?.iter().map(|role| names.apply(role)).collect::<Vec<_>>(),
        &mut Vec::new(),
        &mut facts,
    );
    (!facts.is_empty())
        .then(|| format!("{} {}", written(&names.apply(&clause.shape)), facts.join(", ")))
}

fn state(roles: &[Tree], binders: &mut Vec<String>, facts: &mut Vec<String>) {
    for role in roles {
        let (mark, items) = match role {
            Tree::Repeat(repeat) => {
                let outer = binders.len();
                state(&repeat.items, binders, facts);
                binders[outer..].iter_mut().for_each(|binder| binder.push_str(" ..."));
                continue;
            }
            Tree::Mark(mark, items) => (mark, items),
            _ => continue,
        };
        let Some(part) = items.first().map(Tree::to_string) else { continue };
        let is_binder = binders.iter().any(|binder| binder.trim_end_matches(" ...") == part);
        let bound = (!binders.is_empty() && !is_binder)
            .then(|| format!("binds {} in {part}", binders.join(" ")));
        let fact = match mark {
            Mark::Body => {
                let is_item =
                    |tree: &Tree| matches!(tree, Tree::Mark(Mark::Item | Mark::Define, _));
                let parts = items
                    .iter()
                    .flat_map(Tree::nodes)
                    .filter(|it| is_item(it))
                    .flat_map(Tree::children);
                let parts = Vec::from_iter(parts.map(Tree::to_string)).join(" ");
                state(items, &mut binders.clone(), facts);
                Some(format!("has the body {parts}"))
            }
            Mark::Unused | Mark::Applied | Mark::Spliced | Mark::Inspected => None,
            Mark::Scope => {
                state(items, &mut binders.clone(), facts);
                None
            }
            Mark::Bind => {
                binders.push(part);
                None
            }
            _ if call_of(role).is_some() => bound.or(Some(format!("scopes as {part} does"))),
            Mark::Data => Some(format!("quotes {part}")),
            Mark::Assign => Some(format!("assigns {part}")),
            Mark::Define => Some(format!("defines {part}")),
            _ => bound,
        };
        facts.extend(fact.filter(|fact| !facts.contains(fact)));
    }
}

/// A different name for each metavariable of a narrowed pattern: `C` for the hole, and `v…` for values.
struct Names(SortedMap<Id, Rc<str>>);

impl Names {
    fn of(pattern: &Tree, hole: Option<&Id>) -> Names {
        let mut names: SortedMap<Id, Rc<str>> = SortedMap::new();
        for meta in pattern.metas() {
            let mut name = match &*meta.name {
                _ if hole == Some(&meta.id) => "C".into(),
                name if !meta.kind.contains(Kind::VALUE) || is_numbered(name, 'v') => name.into(),
                "_" => "v".into(),
                name if is_numbered(name, 't') => format!("v{}", &name[1..]),
                name => format!("v_{name}"),
            };
            while name != "_" && names.values().any(|other| **other == name) {
                name.push('′');
            }
            names.insert(meta.id.clone(), name.into());
        }
        Names(names)
    }

    fn apply(&self, tree: &Tree) -> Tree {
        tree.replace(|tree| {
            let meta = tree.meta()?;
            let is_said = meta.kind.intersects(Kind::VALUE | Kind::PENDING);
            let kind = if is_said { Kind::empty() } else { meta.kind };
            Some(Tree::Meta(Meta { name: self.0.get(&meta.id)?.clone(), kind, ..meta.clone() }))
        })
    }
}

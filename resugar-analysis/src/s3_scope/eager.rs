//! Decides which sugars are eager, and reports those that can be neither lazy nor eager.

use super::findings::{Findings, Meaning};
use super::roles::ByClause;
use super::{alternatives, choice, names, roles};
use crate::model::errors::{Errors, Site};
use crate::model::kind::Kind;
use crate::model::language::{Clause, Eager, Language, Sort};
use crate::model::order::components;
use crate::model::sorted::SortedMap;
use crate::model::tree::{Mark, Tree};

/// Why a sugar cannot be lazy.
pub(super) struct Conflict {
    pub site: Site,
    pub why: String,
    /// The mend that would make it lazy. There is none where it is eager on purpose.
    pub help: Option<String>,
    /// The other party.
    pub note: Option<(Site, String)>,
}

impl Conflict {
    pub fn new(site: Site, why: impl Into<String>, help: impl Into<String>) -> Conflict {
        Conflict { site, why: why.into(), help: Some(help.into()), note: None }
    }

    pub fn against(self, site: Site, note: impl Into<String>) -> Conflict {
        Conflict { note: Some((site, note.into())).filter(|_| site != self.site), ..self }
    }
}

/// Marks the eager sugars. Tells whether a shape has changed, as it does where one matches a constant as written.
pub(super) fn decide(language: &mut Language, findings: &ByClause, errors: &mut Errors) -> bool {
    let mut conflicts: SortedMap<usize, Conflict> = SortedMap::new();
    for index in language.own_clauses() {
        let clause = &language.clauses[index];
        let conflict = match &clause.eager {
            Some(Eager { why, .. }) => Some(Conflict {
                site: clause.pattern.site(),
                why: why.to_string(),
                help: None,
                note: None,
            }),
            None if conflicts.contains_key(&clause.tag) => None,
            None => of_names(language, clause, &findings[&index])
                .or_else(|| roles::conflict(language, index, findings))
                .or_else(|| choice::conflict(language, index)),
        };
        conflicts.extend(conflict.map(|conflict| (clause.tag, conflict)));
    }
    while let Some((tag, conflict)) = language.own_clauses().find_map(|index| {
        let clause =
            Some(&language.clauses[index]).filter(|clause| !conflicts.contains_key(&clause.tag))?;
        Some((clause.tag, of_callees(language, clause, &findings[&index], &conflicts)?))
    }) {
        conflicts.insert(tag, conflict);
    }
    let mut is_reshaped = false;
    for (tag, conflict) in conflicts {
        let own: Vec<_> =
            language.own_clauses().filter(|&index| language.clauses[index].tag == tag).collect();
        if !report(language, &own, &conflict, errors) {
            continue;
        }
        let is_chosen = own.iter().any(|&index| language.clauses[index].eager.is_some());
        for index in own {
            let clause = &mut language.clauses[index];
            is_reshaped |= !clause.strict.is_empty();
            (clause.shape, clause.strict, clause.rivals) =
                (clause.pattern.clone(), Vec::new(), Vec::new());
            clause.eager = Some(Eager { why: conflict.why.as_str().into(), is_chosen });
            clause.is_special = false;
            language.clauses[index].leader =
                language.leader(tag, &language.clauses[index].shape, index);
            is_reshaped |=
                language.clauses[index].leader == index && language.clauses[index].roles.is_none();
        }
    }
    is_reshaped
}

/// Tells whether the sugar with these clauses can be eager.
fn report(
    language: &Language,
    clauses: &[usize],
    conflict: &Conflict,
    errors: &mut Errors,
) -> bool {
    let Conflict { site, why, help, note } = conflict;
    let mut metas = clauses.iter().flat_map(|&index| language.clauses[index].pattern.metas());
    let word = &language.words[language.clauses[clauses[0]].tag];
    let Some(value) = metas.find(|meta| meta.kind.implies(Kind::VALUE)) else {
        if let Some(help) = help.as_ref().filter(|_| !word.broken) {
            errors.warn(
                *site,
                format!("the sugar `{}` is eager, because {why}", word.text),
                format!("{help}; or mark it `#[eager]`"),
            );
        }
        return true;
    };
    let fault = format!("the sugar `{}` can be neither lazy nor eager: {why}", word.text);
    errors.add(
        *site,
        fault,
        help.as_deref().unwrap_or("ask for the value in a lazy sugar of its own"),
    );
    note.iter().for_each(|(site, note)| errors.note(*site, note));
    if value.site != *site {
        errors.note(
            value.site,
            format!(
                "`{}` asks for a value, which a program that is being read does not have",
                value.name
            ),
        );
    }
    false
}

/// A lazy template is compiled with one meaning for each of its names.
fn of_names(language: &Language, clause: &Clause, findings: &Findings) -> Option<Conflict> {
    let names = || {
        clause.template.tree.nodes().filter_map(|tree| {
            if let Tree::Name(name, site) = tree { Some((name, *site)) } else { None }
        })
    };
    let is_shared = |name: &str, site| {
        language.lookup(name, site).is_some_and(|word| language.sort(&word) == Sort::Shared)
    };
    if let Some((name, site)) = names().find(|(name, site)| is_shared(name, *site)) {
        return Some(Conflict {
            site,
            why: format!("it uses the shared name `{name}`"),
            help: None,
            note: None,
        });
    } else if let Some(word) = findings.passed.first() {
        let why = format!("it passes on the name `{}`", word.text);
        return Some(Conflict::new(word.site, why, "use that sugar in the template itself"));
    } else if let Some(site) = findings.outline.stray {
        return Some(Conflict::new(
            site,
            "this definition is not directly in a body",
            "write the definition out, as an item of the body",
        ));
    } else if let Some((site, why)) = names::only_expansion_tells(language, clause, findings) {
        return Some(Conflict::new(
            site,
            why,
            "use only names that the template binds or the language knows",
        ));
    }
    let mut computed = clause.template.tree.nodes().filter(|tree| matches!(tree, Tree::Rust(..)));
    if let Some(code) = computed.find(|code| findings.computed.contains(&code.site())) {
        return Some(Conflict::new(
            code.site(),
            "Rust code makes the name of a variable",
            "take the name as an argument",
        ));
    }
    names().find_map(|(name, site)| {
        let meanings = findings.names.get(&site).map_or(&[][..], Vec::as_slice);
        let mut sure = meanings
            .iter()
            .filter(|(meaning, is_sure)| *is_sure && *meaning != Meaning::Dropped)
            .map(|(meaning, _)| meaning);
        let first = sure.next();
        let is_free = meanings.iter().any(|(meaning, _)| matches!(meaning, Meaning::Free(_)));
        let is_known = language.names.contains_key(name) || language.free.contains(name);
        let why = match first {
            _ if meanings.iter().any(|(meaning, _)| *meaning == Meaning::Free(Mark::Define)) => {
                "is a private definition"
            }
            Some(first)
                if sure.any(|other| {
                    std::mem::discriminant(other) != std::mem::discriminant(first)
                }) =>
            {
                "has two meanings"
            }
            // A call could put either kind of use under a binder that is meant for the other.
            _ if is_free
                && is_known
                && findings.binders.contains_key(name)
                && names()
                    .any(|(other, site)| other == name && findings.in_calls.contains(&site)) =>
            {
                "is also the name of a variable"
            }
            _ => return None,
        };
        Some(Conflict::new(
            site,
            format!("`{name}` {why}"),
            "take the name as an argument, or use two names",
        ))
    })
}

/// What a lazy sugar expands to must be lazy too.
fn of_callees(
    language: &Language,
    clause: &Clause,
    findings: &Findings,
    conflicts: &SortedMap<usize, Conflict>,
) -> Option<Conflict> {
    let is_eager = |index: usize| {
        let callee = &language.clauses[index];
        callee.eager.is_some()
            || index >= language.first_clause && conflicts.contains_key(&callee.tag)
    };
    let mut uses = clause
        .template
        .tree
        .nodes()
        .filter(|tree| tree.head().is_some() && !findings.data.contains(&tree.site()));
    let term = uses.find(|tree| {
        alternatives(language, tree).iter().filter_map(|it| it.clause).any(is_eager)
    })?;
    let word = term.head()?;
    let mut conflict = Conflict::new(
        word.site,
        format!("it uses the eager sugar `{}`", word.text),
        format!("do without `{}`", word.text),
    );
    // One warning is enough for the sugars of one invocation.
    conflict.help = conflict.help.filter(|_| !conflicts.contains_key(&word.tag));
    Some(conflict)
}

/// Reports the eager clauses whose expansion is sure to hold another use of themselves.
pub(super) fn check_ends(language: &Language, findings: &ByClause, errors: &mut Errors) {
    let callees = |index: usize| -> Vec<usize> {
        let is_sure =
            |tree: &&Tree| findings[&index].outline.expressions.get(&tree.site()) == Some(&true);
        let only = |term: &Tree| {
            let first = language
                .clauses_for(term)
                .into_iter()
                .find(|&it| !language.are_disjoint(&language.clauses[it].pattern, term))?;
            let clause = &language.clauses[first];
            let is_chosen = clause.guard.is_none() && language.fit(&clause.pattern, term).is_yes();
            (is_chosen && clause.eager.is_some() && first >= language.first_clause).then_some(first)
        };
        language.clauses[index].template.tree.nodes().filter(is_sure).filter_map(only).collect()
    };
    let eager = language.own_clauses().filter(|&index| language.clauses[index].eager.is_some());
    let graph = eager.map(|index| (index, callees(index))).filter(|it| !it.1.is_empty());
    for (cycle, _) in components(graph.collect()).into_iter().filter(|it| it.1) {
        let clause = &language.clauses[cycle[0]];
        let (name, why) = (
            &language.words[clause.tag].text,
            clause.eager.as_ref().map_or("", |eager| &eager.why),
        );
        let fault = format!(
            "the sugar `{name}` can be neither lazy nor eager: {why}, and it never stops expanding"
        );
        errors.add(
            clause.pattern.site(),
            fault,
            "let the recursion be that of a function, or make the sugar lazy",
        );
    }
}

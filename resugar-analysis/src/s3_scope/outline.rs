//! Reduces a template to the roles that it gives to its metavariables and to its own names.
//!
//! Each form or sugar in it is replaced by the roles of its shape, until only atoms are left. Where the shape
//! depends on the arguments, the group stays as a *call*, which is decided when a program is read.
//! So every role here is proved, and giving up early only leaves more calls.

use super::coherence::is_coherent;
use super::{Alternative, alternatives, are_all_data, call_of};
use crate::model::errors::Site;
use crate::model::kind::Kind;
use crate::model::language::{Language, Sort};
use crate::model::sorted::{SortedMap, SortedSet};
use crate::model::tree::{Id, Mark, Tree};
use crate::symbolic::{Bindings, Case, Choice, Edit, Fit};

/// How many groups one template is followed through, and how many calls inside each other have their cases told.
const GROUPS: usize = 2000;
const NESTED_CASES: usize = 3;
/// How much larger than the template a call may grow, as sugars copy their arguments, and still be followed.
const GROWTH: usize = 500;
/// The same for a case of a call, whose ellipses may be split without end.
const GROWTH_IN_A_CASE: usize = 40;
/// The roles of a case take the fuel of a group for so many of their parts.
const PARTS_A_GROUP: usize = 32;

#[derive(Default)]
pub(super) struct Outline {
    /// A call is a `Call` mark: its own role, then the roles that it has in some of its cases.
    pub roles: Vec<Tree>,
    /// The arguments that have proved to be variables.
    pub variables: Vec<Edit>,
    /// The groups and words that are expressions, and whether for every use.
    pub expressions: SortedMap<Site, bool>,
    /// What stands where an expression must and is none, by the site to blame.
    pub misfits: SortedMap<Site, Tree>,
    /// A definition that only an expansion can put in its place.
    pub stray: Option<Site>,
}

/// `role` is that of the whole. The places in `strict` hold values. With `cases`, calls are looked into.
pub(super) fn outline(
    language: &Language,
    role: Mark,
    template: &Tree,
    site: Site,
    strict: &[Id],
    cases: bool,
) -> Outline {
    let own = template
        .nodes()
        .filter(|tree| tree.meta().is_none())
        .map(Tree::site)
        .filter(|it| *it != Site::default());
    let (depth, inside) = (if cases { 0 } else { NESTED_CASES }, Vec::new());
    let mut reducer = Reducer {
        language,
        strict,
        own: own.collect(),
        site,
        found: Outline::default(),
        fuel: GROUPS,
        largest: template.nodes().count() + GROWTH,
        depth,
        is_sure: true,
        is_in_body: false,
        inside,
    };
    let roles = reducer.reduce(&role.on(template.clone()));
    Outline { roles, ..reducer.found }
}

struct Reducer<'a> {
    language: &'a Language,
    strict: &'a [Id],
    own: SortedSet<Site>,
    /// The innermost of the template's own groups.
    site: Site,
    found: Outline,
    fuel: usize,
    largest: usize,
    depth: usize,
    is_sure: bool,
    is_in_body: bool,
    /// The tags of the forms and sugars whose roles are being filled in, each with the size of its use.
    inside: Vec<(Option<usize>, usize)>,
}

impl Reducer<'_> {
    fn reduce_all(&mut self, marks: &[Tree]) -> Vec<Tree> {
        distinct_by(marks.iter().flat_map(|mark| self.reduce(mark)), |it| it.meta().is_some())
    }

    fn reduce(&mut self, tree: &Tree) -> Vec<Tree> {
        let (mark, items) = match tree {
            Tree::Repeat(repeat) => {
                let items = self.reduce_all(&repeat.items);
                return Vec::from_iter((!items.is_empty()).then(|| repeat.with(items)));
            }
            Tree::Mark(mark, items) => (*mark, items),
            _ => return Vec::new(),
        };
        match (mark, items.first()) {
            (Mark::Scope | Mark::Body, _) => {
                let outer = std::mem::replace(&mut self.is_in_body, mark == Mark::Body);
                let items = self.reduce_all(items);
                self.is_in_body = outer;
                vec![Tree::Mark(mark, items.into())]
            }
            (Mark::Expr | Mark::Item, Some(term)) => self.expression(mark, term),
            (Mark::Data | Mark::Unused, Some(group @ Tree::Group(_))) => {
                let mut roles = self.reduce_all(&each(mark, group.children()));
                roles.extend(
                    self.own
                        .contains(&group.site())
                        .then(|| mark.on(Tree::Name("".into(), group.site()))),
                );
                roles
            }
            (_, Some(Tree::Group(_)) | None) => Vec::new(),
            (Mark::Spliced, Some(part)) if part.meta().is_none() => Vec::new(),
            _ => vec![tree.clone()],
        }
    }

    fn expression(&mut self, role: Mark, term: &Tree) -> Vec<Tree> {
        let language = self.language;
        match term {
            Tree::Const(_)
                if *term.to_string() != *"_" && language.is_value(term).is_no() && self.is_sure =>
            {
                self.found.misfits.insert(self.site, term.clone());
                Vec::new()
            }
            Tree::Word(word) if language.sort(word) == Sort::Primitive => Vec::new(),
            // A case is followed for what it tells of the template's own parts and of whole arguments.
            Tree::Group(_) if !self.is_sure && !term.nodes().any(|it| self.is_told_of(it)) => {
                Vec::new()
            }
            Tree::Word(_) | Tree::Group(_) => {
                let outer = self.site;
                self.site = if self.own.contains(&term.site()) { term.site() } else { outer };
                let roles = self.compound(role, term);
                self.site = outer;
                roles
            }
            Tree::Mark(Mark::Substitute, parts) => {
                let values = parts[1..]
                    .iter()
                    .filter_map(|binding| binding.nodes().find_map(Tree::group)?.items.get(1));
                self.reduce_all(&each(Mark::Expr, parts[..1].iter().chain(values)))
            }
            // A metafunction, a context or a tuple, whose parts may be keywords and constants too.
            Tree::Mark(_, parts) => {
                let is_term = |part: &&Tree| !matches!(part, Tree::Word(_) | Tree::Const(_));
                self.reduce_all(&each(Mark::Expr, parts.iter().filter(is_term)))
            }
            _ => vec![role.on(term.clone())],
        }
    }

    fn is_told_of(&self, part: &Tree) -> bool {
        part.meta().map_or(self.own.contains(&part.site()), |it| it.id.depth() == it.origin.depth())
    }

    fn compound(&mut self, role: Mark, term: &Tree) -> Vec<Tree> {
        let language = self.language;
        let alternatives = alternatives(language, term);
        let word = term.head().map(|word| &language.words[word.tag]);
        let is_broken = word.is_some_and(|word| word.broken);
        if self.own.contains(&term.site()) && (is_broken || !alternatives.is_empty()) {
            *self.found.expressions.entry(term.site()).or_default() |= self.is_sure;
        } else if self.own.contains(&term.site())
            && (self.is_sure || word.is_some_and(|it| it.sort != Sort::Keyword))
        {
            self.found.misfits.insert(term.site(), term.clone());
            return Vec::new();
        }
        if is_broken || term.group().is_none() && !alternatives.is_empty() {
            return Vec::new();
        } else if are_all_data(&alternatives) {
            return self.reduce_all(&each(Mark::Data, term.children().skip(1)));
        }
        // A recursion is followed only while its arguments shrink.
        let (tag, size) = (term.head().map(|word| word.tag), term.nodes().count());
        let may_enter = self.fuel > 0
            && size <= self.largest
            && self.inside.iter().all(|outer| outer.0 != tag || outer.1 > size || tag.is_none());
        self.fuel = self.fuel.saturating_sub(1);
        self.inside.push((tag, size));
        let flat = word
            .and_then(|word| word.flat)
            .filter(|_| term.group().is_some_and(|group| group.tail.is_none()));
        let sure = may_enter.then(|| self.sure_roles(&alternatives, term)).flatten();
        let proved = sure.and_then(|(roles, variables)| {
            self.found.variables.extend(variables.into_iter().filter(|_| self.is_sure));
            let roles = self.enter(role, term, &alternatives[0], &roles);
            // Of a sugar whose roles hold calls, nothing has proved that this use may stay lazy.
            let mut parts = alternatives[0].roles?.iter().flat_map(Tree::nodes);
            (parts.all(|it| call_of(it).is_none()) || is_coherent(&roles)).then_some(roles)
        });
        let roles = match proved {
            Some(roles) => roles,
            None if let Some(flat) = flat => {
                let is_item = flat == Mark::Item && role == Mark::Item && !self.is_in_body;
                let marks = match flat {
                    Mark::Item if !is_item => &[Mark::Expr, Mark::Spliced][..],
                    _ => &[flat],
                };
                let roles = marks.iter().flat_map(|mark| each(*mark, term.children().skip(1)));
                self.reduce_all(&Vec::from_iter(roles))
            }
            None => {
                let cases = if may_enter && self.depth < NESTED_CASES {
                    self.cases(role, term, &alternatives)
                } else {
                    Vec::new()
                };
                let call = Tree::Mark(
                    Mark::Call,
                    [role.on(term.clone())].into_iter().chain(cases).collect(),
                );
                let head = term.children().next().filter(|head| head.meta().is_some());
                head.map(|head| Mark::Applied.on(head.clone())).into_iter().chain([call]).collect()
            }
        };
        self.inside.pop();
        roles
    }

    /// Reduces the roles that `term` has by its shape.
    fn enter(&mut self, role: Mark, term: &Tree, shape: &Alternative, roles: &[Tree]) -> Vec<Tree> {
        let language = self.language;
        // A body is opened by what its items look like, so no sugar may hide a definition there.
        let is_plain = shape.clause.is_none()
            || term.head().is_some_and(|word| language.sort(word) == Sort::Definition);
        let may_define = role == Mark::Item && (is_plain || !self.is_in_body);
        let has_bodies = || {
            language
                .forms
                .iter()
                .any(|form| matches!(form.roles.first(), Some(Tree::Mark(Mark::Body, _))))
        };
        let mut stray = false;
        let mut outermost = |tree: &Tree| match tree {
            Tree::Mark(Mark::Item, items) if !may_define => {
                Some([Mark::Expr, Mark::Spliced].map(|mark| mark.on(items[0].clone())).into())
            }
            Tree::Mark(mark, _) => {
                stray |= *mark == Mark::Define && !may_define;
                Some(vec![tree.clone()])
            }
            _ => None,
        };
        let mut roles = Vec::from_iter(roles.iter().flat_map(|role| role.splice(&mut outermost)));
        if stray && self.is_sure && has_bodies() {
            self.found.stray.get_or_insert(self.site);
        }
        if shape.clause.is_none() && term.head().is_none() {
            roles.extend(each(Mark::Applied, term.children().take(1)));
        }
        self.reduce_all(&roles)
    }

    /// The roles of a call in the cases that its shapes tell apart. Each is true of some use.
    fn cases(&mut self, role: Mark, term: &Tree, alternatives: &[Alternative]) -> Vec<Tree> {
        let shapes: Vec<_> = alternatives.iter().map(|it| it.shape).collect();
        let (was_sure, mut found) = (std::mem::replace(&mut self.is_sure, false), Vec::new());
        self.depth += 1;
        let largest = term.nodes().count() + GROWTH_IN_A_CASE;
        for (case, choice) in self.language.cases(&shapes, Case::new(term, term)) {
            if let Choice::Pattern(index, bindings) = choice
                && self.fuel > 0
                && case.focus.nodes().count() <= largest
                && let Some(roles) =
                    alternatives[index].roles.and_then(|roles| bindings.fill(roles))
            {
                let parts = roles.iter().flat_map(Tree::nodes).count();
                self.fuel = self.fuel.saturating_sub(parts / PARTS_A_GROUP);
                found.extend(self.enter(role, term, &alternatives[index], &roles));
            }
        }
        (self.depth, self.is_sure) = (self.depth - 1, was_sure);
        found
    }

    /// The roles of a term's parts, and the arguments that must be variables for that.
    fn sure_roles(
        &self,
        alternatives: &[Alternative],
        term: &Tree,
    ) -> Option<(Vec<Tree>, Vec<Edit>)> {
        let first = alternatives
            .first()
            .filter(|first| first.clause.is_none() || alternatives.len() == 1)?;
        let (mut term, mut variables) = (term.clone(), Vec::new());
        loop {
            let mut bindings = Bindings::default();
            match self.language.bind(first.shape, &term, &mut bindings) {
                Fit::Yes => return Some((bindings.fill(first.roles?)?, variables)),
                Fit::Ask(question) if self.is_about_variables(&question.yes) => {
                    term = question.yes.apply(&term)?;
                    variables.push(question.yes);
                }
                _ => return None,
            }
        }
    }

    fn is_about_variables(&self, edit: &Edit) -> bool {
        match edit {
            Edit::Test(id, kind) => kind.contains(Kind::VAR) && !self.strict.contains(id),
            Edit::All(edits) => edits.iter().all(|edit| self.is_about_variables(edit)),
            _ => false,
        }
    }
}

/// Gives every item the same role.
fn each<'a>(mark: Mark, items: impl Iterator<Item = &'a Tree>) -> Vec<Tree> {
    let mut change = |tree: &Tree| tree.repeat().is_none().then(|| vec![mark.on(tree.clone())]);
    items.flat_map(|item| item.splice(&mut change)).collect()
}

pub(super) fn binds(tree: &Tree) -> bool {
    matches!(tree, Tree::Mark(Mark::Bind, _))
        || tree.repeat().is_some_and(|repeat| repeat.items.iter().any(binds))
}

/// Whether it matters how often a role is there: binding or defining twice is not doing so once.
pub(super) fn counts(tree: &Tree) -> bool {
    matches!(tree, Tree::Mark(Mark::Bind | Mark::Define | Mark::Item, _))
        || tree.repeat().is_some_and(|repeat| repeat.items.iter().any(counts))
}

/// Drops repeats, so that layers of sugars do not multiply roles.
pub(super) fn distinct(marks: impl Iterator<Item = Tree>) -> Vec<Tree> {
    distinct_by(marks, |_| false)
}

/// Names, words and whatever `is_placed` accepts differ if their sites do.
fn distinct_by(marks: impl Iterator<Item = Tree>, is_placed: fn(&Tree) -> bool) -> Vec<Tree> {
    let is_own = |tree: &Tree| matches!(tree, Tree::Name(..) | Tree::Word(_)) || is_placed(tree);
    let own_sites =
        |tree: &Tree| Vec::from_iter(tree.nodes().filter(|it| is_own(it)).map(Tree::site));
    let mut kept: Vec<Tree> = Vec::new();
    for mark in marks {
        let is_same = |other: &&Tree| other.same(&mark) && own_sites(other) == own_sites(&mark);
        if kept.iter().filter(is_same).count() <= usize::from(counts(&mark)) {
            kept.push(mark);
        }
    }
    kept
}

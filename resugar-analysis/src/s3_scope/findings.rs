//! Reads from a template's outline what becomes of each metavariable and of each name.

use super::outline::{Outline, outline};
use crate::model::errors::Site;
use crate::model::language::{Language, Sort};
use crate::model::sorted::{SortedMap, SortedSet};
use crate::model::tree::{Id, Mark, Meta, Repeat, Tree, Word};
use std::rc::Rc;

/// The sites are the template's own.
#[derive(Default)]
pub struct Findings {
    pub uses: Vec<Use>,
    /// What each name means, and whether in every use of the sugar.
    pub(super) names: SortedMap<Site, Vec<(Meaning, bool)>>,
    /// The names that are bound, each with its first binder, and those of them that are assigned or bound again.
    pub(super) binders: SortedMap<Rc<str>, Site>,
    pub(super) assigned: SortedSet<Rc<str>>,
    pub(super) rebound: SortedSet<Rc<str>>,
    /// The groups and words that are data, and the parts of calls.
    pub(super) data: SortedSet<Site>,
    pub(super) in_calls: SortedSet<Site>,
    /// The names of forms and sugars that are handed to a helper, which applies them.
    pub(super) passed: Vec<Word>,
    /// The Rust code that stands where a variable must.
    pub(super) computed: SortedSet<Site>,
    pub(super) outline: Outline,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Bound,
    Free(Mark),
    Data,
    Dropped,
}

/// A role that a metavariable has.
pub struct Use {
    pub meta: Meta,
    pub role: Mark,
    /// The metavariables that are bound around it.
    pub binders: Vec<Meta>,
    /// Whether it has the role in every use of the sugar.
    pub is_sure: bool,
    /// Whether an ellipsis repeats it under another binder each time.
    pub is_spread: bool,
}

impl Language {
    /// For a pattern or a template of the core.
    pub fn follow(&self, template: &Tree, site: Site) -> Findings {
        findings(self, template, site, &[], true)
    }
}

impl Findings {
    /// Whether the name at a site is used where nothing in the template binds it.
    pub fn is_free(&self, site: Site) -> bool {
        self.names
            .get(&site)
            .is_some_and(|all| all.iter().any(|(meaning, _)| matches!(meaning, Meaning::Free(_))))
    }
}

/// The places in `strict` hold values. With `cases`, calls are looked into.
pub(super) fn findings(
    language: &Language,
    template: &Tree,
    site: Site,
    strict: &[Id],
    cases: bool,
) -> Findings {
    let outline = outline(language, Mark::Item, template, site, strict, cases);
    let own = template.nodes().map(Tree::site).collect();
    let mut walk = Walk {
        language,
        own,
        found: Findings::default(),
        scope: Vec::new(),
        repeats: Vec::new(),
        is_sure: true,
        optional: SortedSet::new(),
    };
    walk.roles(&outline.roles);
    let found = walk.found;
    Findings { outline, ..found }
}

struct Walk<'a> {
    language: &'a Language,
    own: SortedSet<Site>,
    found: Findings,
    scope: Vec<&'a Tree>,
    /// The ellipses around the present role, each with the number of binders outside it.
    repeats: Vec<(&'a Repeat, usize)>,
    is_sure: bool,
    /// The binders that are not there if an ellipsis is empty.
    optional: SortedSet<Site>,
}

impl<'a> Walk<'a> {
    fn roles(&mut self, roles: &'a [Tree]) {
        for role in roles {
            let outer = self.scope.len();
            match role {
                Tree::Repeat(repeat) => {
                    self.repeats.push((repeat, outer));
                    self.roles(&repeat.items);
                    self.repeats.pop();
                    self.optional.extend(self.scope[outer..].iter().map(|it| it.site()));
                }
                Tree::Mark(mark @ (Mark::Scope | Mark::Body), items) => {
                    if *mark == Mark::Body {
                        defined(items).into_iter().for_each(|name| self.leaf(name, Mark::Bind));
                        let repeats = items.iter().filter(|item| item.repeat().is_some());
                        self.optional.extend(
                            repeats
                                .flat_map(|it| defined(std::slice::from_ref(it)))
                                .map(Tree::site),
                        );
                    }
                    self.roles(items);
                    self.scope.truncate(outer);
                }
                Tree::Mark(Mark::Call, items) => {
                    self.found.in_calls.extend(items[0].nodes().map(Tree::site));
                    let was_sure = std::mem::replace(&mut self.is_sure, false);
                    self.roles(&items[1..]);
                    self.is_sure = was_sure;
                }
                Tree::Mark(Mark::Spliced, _) => {}
                Tree::Mark(Mark::Item, items) => self.leaf(&items[0], Mark::Expr),
                Tree::Mark(mark, items) => self.leaf(&items[0], *mark),
                _ => {}
            }
        }
    }

    fn leaf(&mut self, tree: &'a Tree, role: Mark) {
        match tree {
            // A part of an argument has the argument as its origin too.
            Tree::Meta(meta) if meta.id.depth() == meta.origin.depth() => {
                let binders: Vec<_> =
                    self.scope.iter().filter_map(|binder| binder.meta()).cloned().collect();
                let spreads = |(repeat, outside): &(&Repeat, usize)| {
                    let follows =
                        |meta: &Meta| repeat.drivers.iter().any(|id| meta.id.is_within(id));
                    !follows(meta)
                        && self.scope[*outside..].iter().filter_map(|it| it.meta()).any(follows)
                };
                let is_spread = self.repeats.iter().any(spreads);
                self.found.uses.push(Use {
                    meta: meta.clone(),
                    role,
                    binders,
                    is_sure: self.is_sure,
                    is_spread,
                });
            }
            _ if !self.own.contains(&tree.site()) => {}
            Tree::Name(name, site) if !name.is_empty() => self.name(name, *site, role),
            Tree::Word(word) if role == Mark::Applied && self.heads_groups(word) => {
                self.found.passed.push(word.clone());
            }
            Tree::Rust(.., site) if matches!(role, Mark::Bind | Mark::Define | Mark::Assign) => {
                _ = self.found.computed.insert(*site)
            }
            _ if role == Mark::Data => _ = self.found.data.insert(tree.site()),
            _ => {}
        }
        self.scope.extend((role == Mark::Bind).then_some(tree));
    }

    /// Whether a group that starts with this word may be something other than an application.
    fn heads_groups(&self, word: &Word) -> bool {
        let language = self.language;
        match language.sort(word) {
            Sort::Primitive => false,
            Sort::Sugar => language.words[word.tag]
                .clauses
                .iter()
                .any(|&it| language.clauses[it].pattern.group().is_some()),
            _ => true,
        }
    }

    fn name(&mut self, name: &Rc<str>, site: Site, role: Mark) {
        let is_bound =
            self.scope.iter().any(|binder| matches!(binder, Tree::Name(other, _) if other == name));
        let meaning = match role {
            Mark::Applied | Mark::Inspected => return,
            Mark::Data => Meaning::Data,
            Mark::Unused => Meaning::Dropped,
            _ if is_bound || role == Mark::Bind => Meaning::Bound,
            _ => Meaning::Free(role),
        };
        let is_firm = |binder: &&Tree| matches!(binder, Tree::Name(other, site) if other == name && !self.optional.contains(site));
        let is_known = self.language.names.contains_key(name) || self.language.free.contains(name);
        let may_be_free = is_bound
            && is_known
            && matches!(role, Mark::Expr | Mark::Assign)
            && !self.scope.iter().any(is_firm);
        let found = &mut self.found;
        if may_be_free {
            found.names.entry(site).or_default().push((Meaning::Free(role), true));
        } else if role == Mark::Bind {
            found.binders.entry(name.clone()).or_insert(site);
            found.rebound.extend((is_bound || !self.is_sure).then(|| name.clone()));
        }
        found.assigned.extend(matches!(role, Mark::Assign | Mark::Define).then(|| name.clone()));
        found.names.entry(site).or_default().push((meaning, self.is_sure));
    }
}

/// What the roles of a body define.
pub(super) fn defined(roles: &[Tree]) -> Vec<&Tree> {
    fn of(role: &Tree) -> Vec<&Tree> {
        match role {
            Tree::Repeat(repeat) => defined(&repeat.items),
            Tree::Mark(Mark::Define, items) => vec![&items[0]],
            Tree::Mark(Mark::Call, items) => defined(&items[1..]),
            _ => Vec::new(),
        }
    }
    roles.iter().flat_map(of).collect()
}

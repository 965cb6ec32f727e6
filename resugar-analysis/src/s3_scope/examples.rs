//! Follows a template with each ellipsis at a few small lengths, through recursive sugars too,
//! and notes what becomes of each of its parts.

use super::infer::each;
use crate::model::errors::Site;
use crate::model::kind::Kind;
use crate::model::language::{Language, Sort};
use crate::model::tree::{Id, Mark, Meta, Tree};
use crate::symbolic::moved;
use std::collections::{BTreeMap, BTreeSet};

/// Those after the first three are only for groups that none of them fits, as in `(if t ...)`.
const LENGTHS: [usize; 10] = [2, 1, 0, 3, 4, 5, 6, 7, 8, 9];

/// How many calls one example follows in all, and one inside another.
/// A call that has grown to several times the example counts as that many.
const FUEL: usize = 400;
const DEPTH: usize = 48;

/// How many guesses at a shape may lead to a part.
const GUESSES: usize = 2;

/// The sites are the template's own.
#[derive(Default)]
pub struct Findings {
    /// The binder of each name that has one. A binder is its own.
    pub binders: BTreeMap<Site, Site>,
    pub assigned: BTreeSet<Site>,
    pub rebound: BTreeSet<Site>,
    /// Names that nothing binds, and their roles.
    pub free: BTreeMap<Site, Mark>,
    pub data: BTreeSet<Site>,
    /// The groups and words that are expressions in some example.
    pub expressions: BTreeSet<Site>,
    /// What stands where an expression must and is none, by the site to blame.
    pub misfits: BTreeMap<Site, Tree>,
    pub uses: Vec<Use>,
}

impl Findings {
    /// A binder that is used under another of its name, as in `(F z z)`, is one variable with that.
    fn merge(&mut self, outer: Site, inner: Site) {
        self.binders
            .values_mut()
            .filter(|binder| **binder == outer)
            .for_each(|binder| *binder = inner);
        self.assigned.extend(self.assigned.contains(&outer).then_some(inner));
        self.rebound.insert(inner);
    }
}

/// A role that a metavariable surely has.
pub struct Use {
    pub example: usize,
    pub meta: Meta,
    pub role: Mark,
    /// The metavariables that are bound around it.
    pub binders: Vec<Meta>,
}

impl Language {
    pub fn follow(&self, template: &Tree, site: Site) -> Findings {
        let own = template.nodes().filter(|tree| tree.meta().is_none()).map(Tree::site);
        let own = own.filter(|site| *site != Site::default()).collect();
        let mut walk = Walk { language: self, own, site, ..Walk::new(self) };
        let has_ellipsis = |tree: &Tree| tree.nodes().any(|part| part.repeat().is_some());
        for length in LENGTHS {
            let misfits = &walk.findings.misfits;
            let could_fit = |tree: &Tree| {
                misfits.contains_key(&tree.site()) && !self.alternatives(tree).is_empty()
            };
            let is_needed = match length {
                2 => true,
                0 | 1 => has_ellipsis(template),
                _ => template.nodes().any(|tree| could_fit(tree) && has_ellipsis(tree)),
            };
            if !is_needed {
                break;
            }
            let example = unroll(template, length, 0).pop().unwrap_or_else(|| template.clone());
            walk.arguments = example.metas().map(|meta| meta.id.clone()).collect();
            (walk.example, walk.size, walk.fuel) = (length, example.nodes().count(), FUEL);
            walk.expression(&example);
            let Findings { misfits, expressions, .. } = &mut walk.findings;
            misfits.retain(|site, misfit| misfit.site() != *site || !expressions.contains(site));
        }
        walk.findings
    }
}

/// Gives every ellipsis `length` elements, or fewer where they nest deeply.
fn unroll(tree: &Tree, length: usize, depth: usize) -> Vec<Tree> {
    tree.splice(&mut |tree| match tree {
        Tree::Meta(meta) => {
            Some(vec![Tree::Meta(Meta { kind: meta.kind | Kind::EXPR, ..meta.clone() })])
        }
        Tree::Repeat(repeat) => {
            let items: Vec<_> =
                repeat.items.iter().flat_map(|item| unroll(item, length, depth + 1)).collect();
            let element = |index: usize, item: &Tree| {
                repeat
                    .drivers
                    .iter()
                    .fold(item.clone(), |item, id| moved(&item, &id.child(0), &id.child(index)))
            };
            let is_shallow = depth < if length > 2 { 1 } else { 4 };
            let indices = 1..=if is_shallow { length } else { length.min(1) };
            Some(
                indices
                    .flat_map(|index| items.iter().map(move |item| element(index, item)))
                    .collect(),
            )
        }
        _ => None,
    })
}

struct Walk<'a> {
    language: &'a Language,
    findings: Findings,
    own: BTreeSet<Site>,
    arguments: BTreeSet<Id>,
    /// The innermost of the template's own groups.
    site: Site,
    example: usize,
    size: usize,
    scope: Vec<Tree>,
    calls: Vec<Tree>,
    guesses: usize,
    fuel: usize,
}

impl<'a> Walk<'a> {
    fn new(language: &'a Language) -> Self {
        let (own, arguments, site) = Default::default();
        let (findings, scope, calls) = Default::default();
        Walk {
            language,
            findings,
            own,
            arguments,
            site,
            example: 0,
            size: 1,
            scope,
            calls,
            guesses: 0,
            fuel: 0,
        }
    }

    fn roles(&mut self, marks: &[Tree]) {
        for tree in marks {
            match tree {
                Tree::Repeat(repeat) => self.roles(&repeat.items),
                Tree::Mark(Mark::Scope, items) => {
                    let outer = self.scope.len();
                    self.roles(items);
                    self.scope.truncate(outer);
                }
                Tree::Mark(Mark::Expr, items) => self.expression(&items[0]),
                Tree::Mark(Mark::Call, items) => self.call(&items[0]),
                Tree::Mark(Mark::Data, items) => {
                    items[0].nodes().for_each(|part| self.leaf(part, Mark::Data))
                }
                Tree::Mark(role, items) => self.leaf(&items[0], *role),
                _ => {}
            }
        }
    }

    fn call(&mut self, term: &Tree) {
        let cost = term.nodes().take(self.fuel * self.size + 1).count().div_ceil(self.size);
        // The second time round shows what is bound again; a third would show nothing new.
        let repeats = || self.calls.iter().filter(|call| call.same(term)).count();
        if cost <= self.fuel && self.calls.len() < DEPTH && repeats() < 2 {
            self.fuel -= cost;
            self.calls.push(term.clone());
            self.expression(term);
            self.calls.pop();
        }
    }

    fn expression(&mut self, term: &Tree) {
        let language = self.language;
        match term {
            Tree::Const(_)
                if *term.to_string() != *"_"
                    && language.is_value(term).is_no()
                    && self.guesses == 0
                    && self.calls.is_empty() =>
            {
                self.findings.misfits.insert(self.site, term.clone());
            }
            Tree::Word(word) if language.sort(word) == Sort::Primitive => {}
            Tree::Word(_) | Tree::Group(_) => {
                let outer = self.site;
                if self.own.contains(&term.site()) {
                    self.site = term.site();
                }
                self.compound(term);
                self.site = outer;
            }
            Tree::Mark(Mark::Substitute, parts) => {
                let values = parts[1..].iter().filter_map(|binding| binding.children().nth(1));
                self.roles(&each(Mark::Expr, parts[..1].iter().chain(values)));
            }
            Tree::Mark(_, parts) => self.roles(&each(Mark::Expr, parts.iter())),
            _ => self.leaf(term, Mark::Expr),
        }
    }

    fn compound(&mut self, term: &Tree) {
        let (language, is_own) = (self.language, self.own.contains(&term.site()));
        let alternatives = language.alternatives(term);
        let is_broken = term.head().is_some_and(|word| language.words[word.tag].broken);
        if is_own && (is_broken || !alternatives.is_empty()) {
            self.findings.expressions.insert(term.site());
        } else if is_own && self.guesses == 0 {
            self.findings.misfits.insert(term.site(), term.clone());
        }
        if super::are_all_data(&alternatives) {
            return self.roles(&each(Mark::Data, term.children().skip(1)));
        }
        let guess = usize::from(alternatives.len() > 1 || is_broken);
        if guess > 0
            && !is_own
            && (self.guesses >= GUESSES
                || !term.nodes().any(|part| self.own.contains(&part.site())))
        {
            return;
        }
        self.guesses += guess;
        for alternative in alternatives {
            if let Some((_, bindings)) = language.instances(alternative.shape, term).0.first()
                && let Some(roles) = alternative.roles.and_then(|roles| bindings.fill(roles))
                && (guess == 0 || self.fuel > 0)
            {
                self.fuel -= guess;
                self.roles(&roles);
            }
        }
        self.guesses -= guess;
    }

    fn leaf(&mut self, tree: &Tree, role: Mark) {
        match tree {
            Tree::Meta(meta) if self.guesses == 0 && self.arguments.contains(&meta.id) => {
                let binders = self
                    .scope
                    .iter()
                    .filter_map(Tree::meta)
                    .filter(|binder| self.arguments.contains(&binder.id));
                let binders = binders.cloned().collect();
                self.findings.uses.push(Use {
                    example: self.example,
                    meta: meta.clone(),
                    role,
                    binders,
                });
            }
            Tree::Meta(_) => {}
            _ if !self.own.contains(&tree.site()) => return,
            _ if role == Mark::Data => _ = self.findings.data.insert(tree.site()),
            Tree::Name(name, site) => self.name(name, *site, role),
            _ => {}
        }
        if role == Mark::Bind {
            self.scope.push(tree.clone());
        }
    }

    fn name(&mut self, name: &str, site: Site, role: Mark) {
        let findings = &mut self.findings;
        let same_name = |binder: &&Tree| matches!(binder, Tree::Name(other, _) if **other == *name);
        let sites = self.scope.iter().rev().filter(same_name).map(Tree::site);
        let binders: Vec<_> = sites.map(|site| findings.binders[&site]).collect();
        match (role, binders.first().copied()) {
            (Mark::Bind, _) => {
                let own = *findings.binders.entry(site).or_insert(site);
                findings.rebound.extend(binders.contains(&own).then_some(own));
            }
            (Mark::Define, _) | (_, None) => _ = findings.free.insert(site, role),
            (_, Some(binder)) => {
                let own = *findings.binders.entry(site).or_insert(binder);
                if own != binder && binders.contains(&own) {
                    findings.merge(own, binder);
                }
                findings.assigned.extend((role == Mark::Assign).then_some(binder));
            }
        }
    }
}

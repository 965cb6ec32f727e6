//! A clause's shape: its pattern with a plain metavariable for each value pattern.

use crate::model::errors::Site;
use crate::model::kind::{Classes, Kind};
use crate::model::language::{Clause, Language};
use crate::model::tree::{Id, Meta, Tree};
use crate::s3_scope::Use;

impl Language {
    /// The shape, and the places of the value patterns. Those at `kept` count as syntax.
    pub fn shape(&self, pattern: &Tree, kept: &[Id]) -> (Tree, Vec<Id>) {
        let mut shaper = Shaper { language: self, kept, strict: Vec::new() };
        (shaper.parts(pattern), shaper.strict)
    }

    /// The first of this invocation's clauses, up to `index`, that has the shape.
    pub fn leader(&self, tag: usize, shape: &Tree, index: usize) -> usize {
        let mut clauses = self.words[tag].clauses.iter().copied();
        let is_earlier = |other: &usize| (self.first_clause..index).contains(other);
        clauses
            .find(|other| is_earlier(other) && self.clauses[*other].shape.same(shape))
            .unwrap_or(index)
    }

    /// A value is closed, so the `(λ (x) t)` of `(Rec f (λ (x) t))` is syntax if the template binds
    /// `f` in `t`. Returns whether a shape changed, in which case the roles must be inferred again.
    pub fn keep_open_values(&mut self) -> bool {
        let mut changed = false;
        for index in self.own_clauses() {
            let kept = self.open_values(&self.clauses[index]);
            if !kept.is_empty() {
                let shape = self.shape(&self.clauses[index].pattern, &kept);
                (self.clauses[index].shape, self.clauses[index].strict) = shape;
                changed = true;
            }
        }
        for index in self.own_clauses().filter(|_| changed) {
            let leader = self.leader(self.clauses[index].tag, &self.clauses[index].shape, index);
            (self.clauses[index].leader, self.clauses[index].roles) = (leader, None);
        }
        changed
    }

    /// Finds the later clauses that take as it is what an earlier one asks a value for.
    pub fn find_rivals(&mut self) {
        for index in self.own_clauses() {
            let clause = &self.clauses[index];
            let later = self.clauses_for(&clause.shape).into_iter().filter(|&later| later > index);
            let rivals = later.filter(|&later| {
                self.unevaluated(clause, &self.clauses[later])
                    .iter()
                    .any(|term| self.classes(term) != Classes::KEYWORD)
            });
            self.clauses[index].rivals = rivals.collect();
        }
    }

    /// What `later` has at the strict positions of `earlier`, where it asks for no value.
    pub fn unevaluated(&self, earlier: &Clause, later: &Clause) -> Vec<Tree> {
        let mut found = Vec::new();
        if earlier.strict.is_empty() {
            return found;
        }
        for (_, bindings) in self.instances(&earlier.shape, &later.shape).0 {
            let strict = bindings.all().into_iter().filter(|(id, _)| earlier.strict.contains(id));
            let asks = |term: &Tree| term.meta().is_some_and(|meta| later.is_closed(&meta.origin));
            found.extend(strict.map(|(_, term)| term).filter(|term| !asks(term)).cloned());
        }
        found
    }

    /// The value patterns with a term in them that the template puts under a binder from outside them.
    fn open_values(&self, clause: &Clause) -> Vec<Id> {
        let is_term =
            |meta: &Meta| clause.is_closed(&meta.origin) && !meta.kind.implies(Kind::VALUE);
        if !clause.pattern.metas().any(is_term) {
            return Vec::new();
        }
        let uses = self.follow(&clause.template.tree, clause.template.site).uses;
        let opens = |place: &Id, Use { meta, binders, .. }: &Use| {
            is_term(meta)
                && meta.origin.is_within(place)
                && binders.iter().any(|binder| !binder.origin.is_within(place))
        };
        let is_open = |place: &&Id| uses.iter().any(|found| opens(place, found));
        clause.strict.iter().filter(is_open).cloned().collect()
    }
}

struct Shaper<'a> {
    language: &'a Language,
    kept: &'a [Id],
    strict: Vec<Id>,
}

impl Shaper<'_> {
    fn parts(&mut self, pattern: &Tree) -> Tree {
        let Tree::Group(group) = pattern else { return pattern.clone() };
        let items = group.items.iter().enumerate().map(|(index, item)| match item {
            Tree::Word(_) if index == 0 => item.clone(),
            Tree::Repeat(repeat) => repeat.with(vec![self.part(
                &repeat.items[0],
                repeat.drivers[0].child(0),
                group.site,
            )]),
            _ => self.part(item, group.id.child(index), group.site),
        });
        group.with(items.collect(), group.tail.clone())
    }

    fn part(&mut self, pattern: &Tree, id: Id, around: Site) -> Tree {
        let language = self.language;
        let is_value = match pattern {
            // A guard of the `value` rule, as on Scheme's `(cons v1 v2)`, is left to run time.
            Tree::Group(_) => {
                pattern.head().is_some()
                    && language.values.iter().any(|value| {
                        language.is_for(&value.pattern, pattern)
                            && language.fit(&value.pattern, pattern).is_yes()
                    })
            }
            _ => Classes::VALUES.contains(language.classes(pattern)),
        };
        if !is_value || self.kept.contains(&id) {
            return self.parts(pattern);
        }
        self.strict.push(id.clone());
        let numbered = || format!("v{}", self.strict.len()).into();
        let name = pattern.meta().map_or_else(numbered, |meta| meta.name.clone());
        let site = if matches!(pattern, Tree::Const(_)) { around } else { pattern.site() };
        Tree::Meta(Meta { origin: id.clone(), id, name, kind: Kind::empty(), site })
    }
}

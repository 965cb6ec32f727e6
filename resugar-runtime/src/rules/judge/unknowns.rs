//! Unification. An unknown is a variable with an id above all others, so the greatest id that each
//! node records tells without a walk whether a term holds one.

use super::identity;
use crate::deep;
use crate::rules::Rules;
use crate::rules::build::symbol;
use crate::scope::Parts;
use crate::term::flag::OWN;
use crate::term::{Name, Repr, SHALLOW, Term, Variable, fresh_ids};
use resugar_analysis::model::judgments::HOLE;
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;
use std::rc::Rc;

const FIRST: u64 = 1 << 62;

/// Heads a type scheme: `(forall (a b) T)`.
const FORALL: &str = "forall";

pub(super) fn unknown() -> Term {
    let (name, id) = (Name::Fixed(&HOLE), FIRST + fresh_ids(1));
    Term(Repr::Var(Rc::new(Variable { name, id, assigned: false, rebound: false, value: false })))
}

pub(super) fn hole() -> Term {
    symbol(&HOLE)
}

pub(super) fn is_hole(term: &Term) -> bool {
    !matches!(term.0, Repr::Var(_)) && term.as_symbol() == Some(HOLE)
}

pub(super) fn has_unknown(term: &Term) -> bool {
    term.summary().2 >= FIRST
}

fn id(term: &Term) -> Option<u64> {
    if let Repr::Var(variable) = &term.0 {
        Some(variable.id).filter(|id| *id >= FIRST)
    } else {
        None
    }
}

/// Equality of atoms, where bound variables of one name may differ.
pub(super) fn is_same(a: &Term, b: &Term) -> bool {
    match (&a.0, &b.0) {
        (Repr::Var(x), Repr::Var(y)) => x.id == y.id,
        (Repr::Var(_), _) | (_, Repr::Var(_)) => false,
        (Repr::Group(x), Repr::Group(y)) => Rc::ptr_eq(x, y),
        _ => a.word().zip(b.word()).is_some_and(|(x, y)| x.tag == y.tag) || a.is_identical(b),
    }
}

/// A copy of a group with new items and the same origin.
pub(super) fn mapped(group: &Term, layer: &Rules, mut map: impl FnMut(&Term) -> Term) -> Term {
    let Ok(copy) = group.try_map(group.summary().0 & OWN, |item| Ok::<_, Infallible>(map(item)));
    layer.core.test(copy)
}

pub(crate) struct Unknowns {
    layer: Rules,
    values: FxHashMap<u64, Term>,
    /// The unknowns that have a value, oldest binding first.
    trail: Vec<u64>,
    /// About the longest chain of unknowns that ends at each. A shorter one joins a longer one.
    ranks: FxHashMap<u64, u8>,
}

/// What one unification has met.
#[derive(Default)]
struct Met {
    /// Pairs of large groups. Without it a type that doubles by sharing takes exponential time.
    groups: FxHashSet<(usize, usize)>,
    /// Pairs of binders that are in scope.
    binders: Vec<(Term, Term)>,
}

impl Unknowns {
    pub(super) fn new(layer: &Rules) -> Unknowns {
        Unknowns {
            layer: layer.clone(),
            values: FxHashMap::default(),
            trail: Vec::new(),
            ranks: FxHashMap::default(),
        }
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|id| _ = self.values.remove(&id));
    }

    fn follow<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(value) = id(term).and_then(|id| self.values.get(&id)) {
            term = value;
        }
        term
    }

    /// Makes two terms equal up to the renaming of binders, or changes nothing.
    pub(crate) fn unify(&mut self, a: &Term, b: &Term) -> bool {
        let mark = self.mark();
        self.equate(a, b, &mut Met::default()) || (self.undo(mark), false).1
    }

    fn equate(&mut self, a: &Term, b: &Term, met: &mut Met) -> bool {
        let (a, b) = (self.follow(a).clone(), self.follow(b).clone());
        let binders = met.binders.iter().rfind(|(x, y)| is_same(x, &a) || is_same(y, &b));
        match (id(&a), id(&b)) {
            _ if let Some((x, y)) = binders => is_same(x, &a) && is_same(y, &b),
            _ if is_same(&a, &b) => true,
            (Some(x), Some(y)) => {
                let [left, right] = [x, y].map(|id| self.ranks.get(&id).copied().unwrap_or(0));
                self.ranks.extend((left == right).then_some((y, right.saturating_add(1))));
                if left <= right { self.bind(x, b) } else { self.bind(y, a) }
            }
            (Some(x), _) => self.bind(x, b),
            (_, Some(y)) => self.bind(y, a),
            _ if a.node().is_none() || b.node().is_none() => false,
            _ if a.summary().1 > SHALLOW && !met.groups.insert((identity(&a), identity(&b))) => {
                true
            }
            _ => {
                let outer = met.binders.len();
                if a.head().is_some() && a.summary().2.min(b.summary().2) != 0 {
                    let [left, right] = [&a, &b].map(|form| Parts::of(form, &self.layer).binders);
                    met.binders.extend(left.into_iter().zip(right));
                }
                let is_alike =
                    a.items().len() == b.items().len() && a.tail().is_some() == b.tail().is_some();
                let mut pairs = a.children().zip(b.children());
                let is_equal = is_alike && deep(|| pairs.all(|(a, b)| self.equate(a, b, met)));
                met.binders.truncate(outer);
                is_equal
            }
        }
    }

    fn bind(&mut self, unknown: u64, value: Term) -> bool {
        let occurs = self.free(&value).iter().any(|inner| id(inner) == Some(unknown));
        if !occurs {
            self.values.insert(unknown, value);
            self.trail.push(unknown);
        }
        !occurs
    }

    /// The unknowns in a term that have no value, from left to right.
    pub(crate) fn free(&self, term: &Term) -> Vec<Term> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = Vec::from_iter(Some(term).filter(|term| has_unknown(term)));
        while let Some(term) = waiting.pop() {
            let (term, start) = (self.follow(term), waiting.len());
            if seen.insert(id(term).ok_or(identity(term))) {
                found.extend(id(term).map(|_| term.clone()));
                waiting.extend(term.children().filter(|item| has_unknown(item)));
                waiting[start..].reverse();
            }
        }
        found
    }

    /// The term with each unknown's value in its place.
    pub(crate) fn resolve(&self, term: &Term) -> Term {
        self.replace(term, &mut Term::clone, &mut FxHashMap::default())
    }

    /// Like `resolve`, with `_` for what is still unknown.
    pub(super) fn with_holes(&self, term: &Term) -> Term {
        self.replace(term, &mut |_| hole(), &mut FxHashMap::default())
    }

    pub(super) fn namer(&self) -> Namer<'_> {
        Namer { unknowns: self, names: FxHashMap::default(), done: FxHashMap::default() }
    }

    pub(super) fn named(&self, term: &Term) -> Term {
        self.namer().name(term)
    }

    fn renamed(&self, term: &Term, unknowns: &[Term], new: impl Fn(usize) -> Term) -> Term {
        let pairs = unknowns.iter().enumerate().map(|(index, old)| (id(old), new(index)));
        let new: FxHashMap<_, _> = pairs.collect();
        let mut rename = |old: &Term| new.get(&id(old)).unwrap_or(old).clone();
        self.replace(term, &mut rename, &mut FxHashMap::default())
    }

    fn replace(
        &self,
        term: &Term,
        free: &mut dyn FnMut(&Term) -> Term,
        done: &mut FxHashMap<usize, Term>,
    ) -> Term {
        let term = self.follow(term);
        match term.node() {
            _ if !has_unknown(term) => term.clone(),
            None => free(term),
            _ if let Some(copy) = done.get(&identity(term)) => copy.clone(),
            _ => {
                let copy = mapped(term, &self.layer, |item| self.replace(item, free, done));
                done.insert(identity(term), copy.clone());
                copy
            }
        }
    }

    /// The scheme that quantifies the unknowns which `term` has and `environment` lacks.
    pub(super) fn generalize(&self, term: &Term, environment: &Term) -> Term {
        let mut own = self.free(term);
        if !own.is_empty() {
            let fixed: FxHashSet<_> = self.free(environment).iter().map(id).collect();
            own.retain(|unknown| !fixed.contains(&id(unknown)));
        }
        if own.is_empty() {
            return self.resolve(term);
        }
        // The scheme has its own, so that nothing that is learnt later can change it.
        let bound: Vec<_> = own.iter().map(|_| unknown()).collect();
        let body = self.renamed(term, &own, |index| bound[index].clone());
        Term::group([symbol(&FORALL), Term::group(bound), body])
    }

    /// A scheme's type with new unknowns. Any other term is its own instance.
    pub(super) fn instantiate(&self, scheme: &Term) -> Term {
        match Vec::from_iter(self.follow(scheme).items())[..] {
            [head, bound, body] if head.as_symbol() == Some(FORALL) && has_unknown(bound) => {
                self.renamed(body, &Vec::from_iter(bound.items().cloned()), |_| unknown())
            }
            _ => scheme.clone(),
        }
    }
}

/// Resolves terms, with `a`, `b`, … for what is still unknown, the same in all of them.
pub(super) struct Namer<'a> {
    unknowns: &'a Unknowns,
    names: FxHashMap<Option<u64>, Term>,
    done: FxHashMap<usize, Term>,
}

impl Namer<'_> {
    /// `term` must last as long as the namer.
    pub(super) fn name(&mut self, term: &Term) -> Term {
        let mut name = |unknown: &Term| {
            let (letter, round) =
                (char::from(b'a' + (self.names.len() % 26) as u8), self.names.len() / 26);
            let text = if round == 0 { letter.to_string() } else { format!("{letter}{round}") };
            self.names.entry(id(unknown)).or_insert_with(|| Term::symbol(&text)).clone()
        };
        self.unknowns.replace(term, &mut name, &mut self.done)
    }
}

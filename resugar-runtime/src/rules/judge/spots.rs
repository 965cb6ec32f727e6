//! Which terms the program's author wrote, and where, also after a sugar has moved them about.
//!
//! A group keeps its node when it is moved, but an atom is copied. So each sugar has a twin whose
//! atoms are numbered, and expanding both shows where each atom went.

use super::{address, identity};
use crate::deep;
use crate::term::{Boxed, Identifier, Name, Occurrence, Repr, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;

/// How many items of a group are searched for an atom.
const NEARBY: usize = 16;

/// A term of the program as written. They are ordered as in the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Spot(usize);

struct Written {
    term: Term,
    /// The group that holds it, and its index there.
    parent: Option<(Spot, usize)>,
    items: Vec<Spot>,
}

#[derive(Default)]
pub(super) struct Spots {
    written: Vec<Written>,
    by_identity: FxHashMap<usize, Spot>,
    by_mark: FxHashMap<usize, Spot>,
    has_expanded: bool,
    expanded: FxHashSet<Spot>,
    twins: FxHashMap<usize, Term>,
    /// The addresses of the items that have been met. A template may share the end of a group.
    met: FxHashSet<usize>,
    made: FxHashSet<usize>,
    variables: FxHashSet<u64>,
}

impl Spots {
    /// `program` must stay where it is for as long as these are used. `as_written` is its text, if
    /// sugars in that expanded when it was read.
    pub(super) fn new(program: &Term, as_written: Option<&Term>) -> Spots {
        let mut spots = Spots { has_expanded: as_written.is_some(), ..Spots::default() };
        let root = spots.add(as_written.unwrap_or(program), None);
        spots.link(program, Some(root), root);
        spots
    }

    fn add(&mut self, term: &Term, parent: Option<(Spot, usize)>) -> Spot {
        let spot = Spot(self.written.len());
        self.written.push(Written { term: term.clone(), parent, items: Vec::new() });
        self.by_mark.extend(term.mark().number().map(|number| (number, spot)));
        let items =
            term.children().enumerate().map(|(index, item)| self.add(item, Some((spot, index))));
        let items = deep(|| items.collect());
        self.written[spot.0].items = items;
        spot
    }

    /// Ties a term of the program to what was `written` in its place, if its parent is as written.
    /// `owner` is the nearest written term around it. Returns the twin.
    fn link(&mut self, term: &Term, written: Option<Spot>, owner: Spot) -> Term {
        self.met.insert(address(term));
        if let Some(twin) = self.twins.get(&identity(term)) {
            return twin.clone();
        }
        let marked =
            term.mark().number().filter(|_| self.has_expanded).and_then(|it| self.by_mark.get(&it));
        let is_exact = !self.has_expanded || term.mark().is_exact();
        let spot = match term.node() {
            Some(_) if is_exact => marked.copied().or(written),
            Some(_) => written.or(marked.copied().filter(|spot| *spot != owner)),
            None => written.or_else(|| self.only_atom(term, owner)),
        };
        match spot {
            Some(spot) => _ = self.by_identity.insert(identity(term), spot),
            None => _ = self.made.insert(identity(term)),
        }
        if term.node().is_none() {
            let Some(spot) = spot.filter(|_| !term.is_group()) else { return term.clone() };
            if let Repr::Var(variable) = &term.0 {
                self.variables.insert(variable.id);
            }
            let (name, word) = (term.name().unwrap_or(Name::Fixed(&"")), term.word());
            let identifier = Identifier::alone(name, word).into();
            return Boxed::Occurrence(Occurrence::new(spot.0, identifier)).into();
        }
        self.expanded.extend(spot.filter(|_| !is_exact));
        let mut indices = 0..;
        let Ok(twin) = term.try_map(0, |item| {
            let place = spot.filter(|_| is_exact).zip(indices.next());
            let written =
                place.and_then(|(spot, index)| self.written[spot.0].items.get(index).copied());
            Ok::<_, Infallible>(self.link(item, written, spot.unwrap_or(owner)))
        });
        self.twins.insert(identity(term), twin.clone());
        twin
    }

    /// An atom in a sugar that expanded when it was read has no twin, so it is known only if the sugar has one like it.
    fn only_atom(&self, atom: &Term, sugar: Spot) -> Option<Spot> {
        let items = |spot: Spot| self.written[spot.0].items.iter().copied().take(NEARBY);
        let mut alike = items(sugar)
            .flat_map(|item| items(item).chain([item]))
            .filter(|spot| self.term(*spot).is_identical(atom));
        alike.next().filter(|_| alike.next().is_none())
    }

    /// Whether a sugar was written there, and expanded when the program was read.
    pub(super) fn has_expanded(&self, spot: Spot) -> bool {
        self.expanded.contains(&spot)
    }

    pub(super) fn of(&self, term: &Term) -> Option<Spot> {
        self.at(identity(term))
    }

    pub(super) fn at(&self, identity: usize) -> Option<Spot> {
        self.by_identity.get(&identity).copied()
    }

    pub(super) fn twin(&self, term: &Term) -> Option<&Term> {
        self.twins.get(&identity(term))
    }

    /// Finds the written atoms in an expansion, which must stay where it is.
    pub(super) fn follow(&mut self, expansion: &Term, twin: &Term) {
        if let Some(Boxed::Occurrence(Occurrence { index, .. })) = twin.boxed() {
            // A twin holds no constants, so it may have chosen another clause.
            if self.written[*index].term.is_identical(expansion) {
                self.by_identity.insert(identity(expansion), Spot(*index));
            }
        } else if expansion.node().is_some()
            && expansion.children().len() == twin.children().len()
            && !self.twins.contains_key(&identity(expansion))
        {
            self.twins.insert(identity(expansion), twin.clone());
            for (item, twin) in expansion.children().zip(twin.children()) {
                if self.met.contains(&address(item)) {
                    break;
                }
                deep(|| self.follow(item, twin));
            }
        }
    }

    pub(super) fn term(&self, spot: Spot) -> &Term {
        &self.written[spot.0].term
    }

    fn outwards(&self, spot: Spot) -> impl Iterator<Item = &Written> {
        std::iter::successors(Some(&self.written[spot.0]), |inner| {
            Some(&self.written[inner.parent?.0.0])
        })
    }

    /// The term at the spot, and each that holds it.
    pub(super) fn around(&self, spot: Spot) -> impl Iterator<Item = &Term> {
        self.outwards(spot).map(|written| &written.term)
    }

    /// The indices that lead to the spot.
    pub(super) fn path(&self, spot: Spot) -> Vec<usize> {
        let indices = self.outwards(spot).filter_map(|written| Some(written.parent?.1));
        Vec::from_iter(indices).into_iter().rev().collect()
    }

    /// Whether a variable or a term is one that a template made, and that is still where it was put.
    pub(super) fn is_from_template(&self, term: &Term) -> bool {
        let is_local =
            matches!(&term.0, Repr::Var(variable) if !self.variables.contains(&variable.id));
        is_local || self.of(term).is_none() && self.made.contains(&identity(term))
    }

    /// Notes the parts of an expansion that its template made.
    pub(super) fn add_expansion(&mut self, term: &Term) {
        if self.of(term).is_none() && self.made.insert(identity(term)) {
            let is_new = |item: &&Term| self.met.insert(address(item));
            let items: Vec<_> = term.children().take_while(is_new).collect();
            deep(|| items.into_iter().for_each(|item| self.add_expansion(item)));
        }
    }
}

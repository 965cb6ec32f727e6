//! The term that the stepper gets: a form and its values, with a probe for every other expression.
//! It therefore holds no sugar, and what is behind a probe comes back untouched, origin and all.

use super::Probes;
use super::origin::Sources;
use crate::Fault;
use crate::rules::Effects;
use crate::rules::Rules;
use crate::scope::{Part, Parts};
use crate::term::flag::UNCHECKED;
use crate::term::{Name, Repr, Term};
use resugar_analysis::model::sorted::sort_by_key;
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;

pub(super) struct Question<'a> {
    pub(super) form: &'a Term,
    pub(super) term: Term,
    pub(super) outline: Outline,
    /// The variables by the names under which they were sent. No two share one.
    pub(super) variables: FxHashMap<Name, Term>,
}

/// What was sent, and what was kept back.
#[derive(Default)]
pub(super) struct Outline {
    /// What each probe stands for.
    pub(super) holes: Vec<Hole>,
    pub(super) sources: Sources,
    /// The names that are no variables.
    names: FxHashSet<Name>,
}

pub(super) struct Hole {
    pub(super) term: Term,
    /// The variables of the question that it may use.
    pub(super) variables: Vec<Term>,
    /// Which of the form's expressions it is. `None` if it is inside a value.
    pub(super) operand: Option<usize>,
    pub(super) under_binder: bool,
}

impl<'a> Question<'a> {
    pub(super) fn new(
        form: &'a Term,
        probes: &Probes,
        effects: &mut Effects,
    ) -> Result<Question<'a>, Fault> {
        let probe = |number, variables: &[Term]| probes.probe(number, variables);
        let (term, mut outline) = Outline::of(form, &probes.core, effects, &probe)?;
        let mut naming = Naming::new(probes, std::mem::take(&mut outline.names));
        let term = naming.term(&term);
        Ok(Question { form, term, outline, variables: naming.variables })
    }

    /// How many variables a probe was sent with.
    pub(super) fn arity(&self) -> impl Fn(usize) -> Option<usize> {
        |number| Some(self.outline.holes.get(number)?.variables.len())
    }
}

impl Outline {
    /// `form` with what `stand_in` makes of each hole's number and variables.
    pub(super) fn of(
        form: &Term,
        core: &Rules,
        effects: &mut Effects,
        stand_in: &dyn Fn(usize, &[Term]) -> Term,
    ) -> Result<(Term, Outline), Fault> {
        let (outline, scope) = Default::default();
        let mut cutter = Cutter { core, effects, stand_in, outline, scope };
        let term = if form.node().is_some() { cutter.form(form, true)? } else { cutter.atom(form) };
        Ok((term, cutter.outline))
    }
}

struct Cutter<'a> {
    core: &'a Rules,
    effects: &'a mut Effects,
    stand_in: &'a dyn Fn(usize, &[Term]) -> Term,
    outline: Outline,
    /// The binders around the present place.
    scope: Vec<Term>,
}

impl Cutter<'_> {
    fn form(&mut self, form: &Term, is_root: bool) -> Result<Term, Fault> {
        // A value that shares much may be far larger once it is copied.
        self.effects.reserve(0)?;
        let parts = Parts::of(form, self.core);
        self.outline.sources.add(form, &parts.binders);
        let mut operands = 0..;
        parts.try_map(UNCHECKED, |part| match part {
            Part::Atom(atom) => Ok(self.atom(atom)),
            Part::Expression(term, binders) => {
                let outer = self.scope.len();
                self.scope.extend_from_slice(binders);
                let sent = self.expression(term, operands.next().filter(|_| is_root));
                self.scope.truncate(outer);
                sent
            }
        })
    }

    fn expression(&mut self, term: &Term, operand: Option<usize>) -> Result<Term, Fault> {
        match &term.0 {
            Repr::Group(_) if term.is_value() => self.form(term, false),
            Repr::Var(_) if self.outline.sources.binds(term) => Ok(term.clone()),
            _ if term.is_value() => Ok(self.atom(term)),
            _ => Ok(self.hole(term, operand)),
        }
    }

    fn hole(&mut self, term: &Term, operand: Option<usize>) -> Term {
        let mut variables = self.scope.clone();
        variables.retain(|variable| id(variable) <= term.summary().2);
        sort_by_key(&mut variables, id);
        variables.dedup_by_key(|variable| id(variable));
        let stand_in = (self.stand_in)(self.outline.holes.len(), &variables);
        let under_binder = !self.scope.is_empty();
        self.outline.holes.push(Hole { term: term.clone(), variables, operand, under_binder });
        stand_in
    }

    fn atom(&mut self, atom: &Term) -> Term {
        if let Repr::Free(_) | Repr::Name(_) = atom.0 {
            self.outline.names.extend(atom.name());
        }
        atom.clone()
    }
}

pub(super) fn id(variable: &Term) -> u64 {
    variable.summary().2
}

/// Gives each variable a name of its own, so that the stepper cannot capture one.
struct Naming<'a> {
    probes: &'a Probes,
    taken: FxHashSet<Name>,
    /// The last suffix that was tried for each name.
    suffixes: FxHashMap<Name, usize>,
    names: FxHashMap<u64, Name>,
    variables: FxHashMap<Name, Term>,
}

impl<'a> Naming<'a> {
    fn new(probes: &'a Probes, taken: FxHashSet<Name>) -> Naming<'a> {
        let (suffixes, names, variables) = Default::default();
        Naming { probes, taken, suffixes, names, variables }
    }

    fn term(&mut self, term: &Term) -> Term {
        match &term.0 {
            Repr::Var(variable) => {
                if let Some(name) = self.names.get(&variable.id) {
                    return Term::named(name);
                }
                let name = self.unused(&variable.name);
                self.names.insert(variable.id, name.clone());
                self.variables.insert(name.clone(), term.clone());
                Term::named(&name)
            }
            Repr::Group(node) if node.newest.get() != 0 => {
                let Ok(term) = term.try_map(UNCHECKED, |item| Ok::<_, Infallible>(self.term(item)));
                term
            }
            _ => term.clone(),
        }
    }

    fn unused(&mut self, wish: &Name) -> Name {
        let mut name = wish.clone();
        while self.probes.reserves(&name) || !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(wish.clone()).or_default();
            *suffix += 1;
            name = Name::new(&format!("{}_{suffix}", wish.text()));
        }
        name
    }
}

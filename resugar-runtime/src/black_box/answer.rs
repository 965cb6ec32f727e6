//! Reads the stepper's answer: which probe it went into, or else the term that the form reduces to.

use super::Probes;
use super::question::{Hole, Question};
use crate::Fault;
use crate::rules::Stepper;
use crate::scope::{self, Part, Parts};
use crate::term::flag::{HIDES, INTRODUCED};
use crate::term::{Repr, Term, Variable};
use std::rc::Rc;

/// The path in the form of the operand whose probe has stepped, if one has.
pub(super) fn entered(
    answer: &Term,
    question: &Question<'_>,
    probes: &Probes,
    is_open: bool,
) -> Result<Option<Vec<usize>>, Fault> {
    let holes = &question.outline.holes;
    if holes.is_empty() {
        return Ok(None);
    }
    let traces = probes.traces(answer, &question.arity(), holes.len());
    if !traces.piece {
        return Ok(None);
    }
    let mut stepped = holes.iter().zip(traces.whole).filter(|(_, whole)| !whole).map(|(h, _)| h);
    let wrong = match (stepped.next(), stepped.next()) {
        (Some(Hole { operand: None, .. }), None) => "stepped inside a value",
        (Some(Hole { under_binder: true, .. }), None) if !is_open => "stepped under a binder",
        (Some(Hole { operand: Some(operand), .. }), None) => {
            return Ok(Some(Parts::of(question.form, &probes.core).paths().swap_remove(*operand)));
        }
        _ => "took more than one step, or took apart an unevaluated operand,",
    };
    Err(Fault::broken(format_args!("it {wrong} in {}", question.form.brief())))
}

/// The answer as a term of the machine, with each probe replaced by what it stands for.
pub(super) fn restore(
    answer: &Term,
    question: &Question<'_>,
    probes: &Probes,
    stepper: &mut Stepper,
    is_shown: fn(&Term) -> bool,
) -> Result<Term, Fault> {
    let resolved =
        scope::resolve(std::slice::from_ref(answer), &probes.dictionary, stepper.effects.limits);
    let resolved = resolved.map_err(|(error, _)| {
        let form = question.form.brief();
        Fault::broken(format_args!("its answer for {form} is no term of the core: {error}"))
    })?;
    Restorer { question, probes, stepper, is_shown, binders: 0 }.expression(&resolved.forms[0])
}

struct Restorer<'a> {
    question: &'a Question<'a>,
    probes: &'a Probes,
    stepper: &'a mut Stepper,
    is_shown: fn(&Term) -> bool,
    /// How many of the answer's binders are around the present place.
    binders: usize,
}

impl Restorer<'_> {
    fn expression(&mut self, term: &Term) -> Result<Term, Fault> {
        if term.node().is_none() {
            return Ok(self.atom(term));
        }
        if let Some((number, fillers)) = self.probes.read(term, &self.question.arity()) {
            return self.fill(&self.question.outline.holes[number], &fillers);
        }
        let parts = Parts::of(term, &self.probes.core);
        let mut form = parts.try_map(0, |part| match part {
            Part::Atom(atom) => Ok(self.atom(atom)),
            Part::Expression(term, binders) => {
                self.binders += binders.len();
                let restored = self.expression(term);
                self.binders -= binders.len();
                restored
            }
        })?;
        let binders = parts.binders.iter().filter_map(|binder| self.sent_variable(binder));
        let source = self.question.outline.sources.of(&form, binders).unwrap_or(self.question.form);
        if source.is(INTRODUCED) {
            let origin = if (self.is_shown)(&form) { INTRODUCED } else { INTRODUCED | HIDES };
            if let Repr::Group(node) = &mut form.0 {
                let node = Rc::make_mut(node);
                node.flags |= origin;
                node.sum_up();
            }
        }
        Ok(self.stepper.core.classify(form))
    }

    /// Does to a hole's term what the stepper did to the variables of its probe.
    fn fill(&mut self, hole: &Hole, fillers: &[&Term]) -> Result<Term, Fault> {
        let restore = |filler: &&Term| crate::deep(|| self.expression(filler));
        let values: Vec<Term> = fillers.iter().map(restore).collect::<Result<_, _>>()?;
        let (start, mut term) = (self.stepper.bindings(), hole.term.clone());
        for (variable, value) in hole.variables.iter().zip(values) {
            if self.binders == 0 {
                self.stepper.bind(variable, value);
            } else {
                self.stepper.bind_open(variable, value);
            }
        }
        self.stepper.substitute_in(start, &mut term)?;
        Ok(term)
    }

    /// Gives a variable back its own name, or its identity if its binder is outside the form.
    fn atom(&self, atom: &Term) -> Term {
        let Some(sent) = self.sent_variable(atom) else { return atom.clone() };
        match (&atom.0, sent.name()) {
            (Repr::Var(variable), Some(name)) => {
                Term(Repr::Var(Rc::new(Variable { name, ..**variable })))
            }
            _ if self.question.outline.sources.binds(sent) => atom.clone(),
            _ => sent.clone(),
        }
    }

    fn sent_variable(&self, atom: &Term) -> Option<&Term> {
        self.question.variables.get(&atom.name()?)
    }
}

//! Derivation trees, in the surface syntax: a sugar's premises are those about its arguments.

use super::search::{Mark, Question};
use super::{Judgment, Piece, Purpose, Search, Terms, identity};
use crate::deep;
use crate::scope::present;
use crate::term::{Printer, Quoting, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::{fmt, mem};

/// Deeper premises are indented no further, which keeps the text in proportion to the tree.
const MAX_INDENT: usize = 40;

/// The most entries of an environment that are printed, the newest.
const ENTRIES: usize = 12;

/// A judgment that holds, the rule that concludes it, and the derivations of that rule's premises.
///
/// `Display` prints a conclusion a line, with its premises indented below it.
///
/// ```
/// use resugar::{Language, Typed};
///
/// let derivation = Typed::parse("(< 1 2)")?.typing()?;
/// assert_eq!(derivation.conclusion(), "⊢ (< 1 2) : Bool");
/// assert_eq!(derivation.premises().len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Derivation(Rc<Proof>);

pub(super) struct Proof {
    judgment: &'static Judgment,
    rule: &'static str,
    inputs: Terms,
    outputs: Terms,
    premises: Vec<Derivation>,
    printer: Option<Printer>,
}

impl Drop for Proof {
    fn drop(&mut self) {
        deep(|| drop(mem::take(&mut self.premises)));
    }
}

impl Derivation {
    /// The name of the rule, or of the sugar.
    pub fn rule(&self) -> &'static str {
        self.0.rule
    }

    /// The judgment's inputs, in the order of its notation.
    pub fn inputs(&self) -> &[Term] {
        &self.0.inputs
    }

    /// The judgment's outputs, with `a`, `b`, … for what could be anything.
    pub fn outputs(&self) -> &[Term] {
        &self.0.outputs
    }

    /// The derivations of the premises that are judgments.
    pub fn premises(&self) -> &[Derivation] {
        &self.0.premises
    }

    /// The judgment in its own notation, with each term [in brief](Term::brief).
    pub fn conclusion(&self) -> String {
        let _quoting = Quoting::with(self.0.printer);
        statement(self.0.judgment, self.inputs(), self.outputs())
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut waiting = vec![(self, 0)];
        while let Some((next, depth)) = waiting.pop() {
            let (separator, indent) =
                (if depth == 0 { "" } else { "\n" }, 2 * depth.min(MAX_INDENT));
            write!(f, "{separator}{:indent$}{}  [{}]", "", next.conclusion(), next.rule())?;
            waiting.extend(next.premises().iter().rev().map(|premise| (premise, depth + 1)));
        }
        Ok(())
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn statement(judgment: &Judgment, inputs: &[Term], outputs: &[Term]) -> String {
    let entry = |entry: &Term| Vec::from_iter(entry.items().map(Term::brief)).join(" : ");
    let pieces = judgment.notation.iter().map(|piece| match *piece {
        Piece::Text(text) => text.to_owned(),
        Piece::Input(at) => inputs[at].brief(),
        Piece::Output(at) => outputs.get(at).map_or("?".into(), Term::brief),
        Piece::Environment(at) => {
            let mut entries: Vec<_> = inputs[at].items().take(ENTRIES).map(entry).collect();
            entries.extend((inputs[at].items().len() > ENTRIES).then(|| "…".into()));
            entries.reverse();
            entries.join(", ")
        }
    });
    Vec::from_iter(pieces.filter(|text| !text.is_empty())).join(" ")
}

impl Search {
    /// Gathers the derivations since `start` under their conclusion. A term that a template made has none.
    pub(super) fn prove(
        &mut self,
        rule: &'static str,
        question: Question,
        outputs: &Terms,
        start: Mark,
    ) {
        let subject = self.subject(question);
        let is_shown =
            question.spot.is_some() || subject.is_none_or(|it| !self.spots.is_from_template(it));
        if self.purpose != Purpose::Explain || !is_shown {
            return;
        }
        // A template may ask twice about one argument.
        let mut seen = FxHashSet::default();
        let premises =
            self.proofs.drain(start.proofs..).filter(|proof| seen.insert(Rc::as_ptr(proof)));
        let premises = premises.map(Derivation).collect();
        let mut inputs: Terms = question.inputs.iter().map(|&input| input.clone()).collect();
        let (judgment, mut rule) = (self.judgments[question.judgment], rule);
        if let Some((at, spot)) = judgment.subject.zip(question.spot) {
            inputs[at] = self.spots.term(spot).clone();
            let head = inputs[at].items().next().unwrap_or(&inputs[at]).as_symbol();
            if self.spots.has_expanded(spot) {
                rule = self
                    .layer
                    .all_words()
                    .map(|word| word.text)
                    .find(|text| Some(*text) == head)
                    .unwrap_or(rule);
            }
        }
        self.proofs.push(Rc::new(Proof {
            judgment,
            rule,
            inputs,
            outputs: outputs.clone(),
            premises,
            printer: self.layer.notation.printer,
        }));
    }

    /// An output with names for its binders that capture nothing.
    pub(super) fn shown(&self, output: Term) -> Term {
        let has_variables = output.summary().2 != 0;
        let shown =
            has_variables.then(|| present(&output, &self.layer, true, self.limits.size).ok());
        shown.flatten().unwrap_or(output)
    }

    /// What a question asks, for a message.
    pub(super) fn statement(&self, question: Question) -> String {
        let inputs =
            self.unknowns.named(&Term::group(question.inputs.iter().map(|&it| it.clone())));
        statement(self.judgments[question.judgment], &Vec::from_iter(inputs.items().cloned()), &[])
    }

    /// The derivation that was found last, with all that is known by now, and without the templates' variables.
    pub(super) fn derivation(&self) -> Option<Derivation> {
        let root = self.proofs.last()?;
        let (namer, environments, proofs) =
            (self.unknowns.namer(), FxHashMap::default(), FxHashMap::default());
        let mut finisher = Finisher { search: self, namer, environments, proofs };
        Some(finisher.proof(root))
    }
}

struct Finisher<'a> {
    search: &'a Search,
    namer: super::unknowns::Namer<'a>,
    environments: FxHashMap<usize, Term>,
    proofs: FxHashMap<*const Proof, Derivation>,
}

impl Finisher<'_> {
    fn proof(&mut self, proof: &Rc<Proof>) -> Derivation {
        if let Some(done) = self.proofs.get(&Rc::as_ptr(proof)) {
            return done.clone();
        }
        let outputs =
            proof.outputs.iter().map(|output| self.search.shown(self.namer.name(output))).collect();
        let is_environment = |at| {
            proof
                .judgment
                .notation
                .iter()
                .any(|it| matches!(it, Piece::Environment(other) if *other == at))
        };
        let inputs = proof.inputs.iter().enumerate();
        let inputs =
            inputs
                .map(|(at, input)| {
                    if is_environment(at) {
                        self.environment(input)
                    } else {
                        self.namer.name(input)
                    }
                })
                .collect();
        let premises =
            deep(|| proof.premises.iter().map(|premise| self.proof(&premise.0)).collect());
        let done = Derivation(Rc::new(Proof {
            judgment: proof.judgment,
            rule: proof.rule,
            inputs,
            outputs,
            premises,
            printer: proof.printer,
        }));
        self.proofs.insert(Rc::as_ptr(proof), done.clone());
        done
    }

    fn environment(&mut self, environment: &Term) -> Term {
        let Some((parent, entry)) =
            self.search.environments.parent(environment).zip(environment.at(&[0]))
        else {
            return self.namer.name(environment);
        };
        if let Some(done) = self.environments.get(&identity(environment)) {
            return done.clone();
        }
        let mut done = deep(|| self.environment(parent));
        if !entry.at(&[0]).is_some_and(|key| self.search.spots.is_from_template(key)) {
            done = Term::dotted([self.namer.name(entry)], done);
        }
        self.environments.insert(identity(environment), done.clone());
        done
    }
}

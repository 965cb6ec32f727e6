//! Probes that can be told apart, made of nothing but the user's one reducible term.
//!
//! Write `P` for that term, and `[a b]` for it with `a` and `b` as its first two operands.
//! The numeral 0 is `[P P]`; `2n + 1` is `[P n]` and `2n + 2` is `[n P]`. Probe `n`, for a place
//! under the binders `x` and `y`, is `[n [x [y n]]]`. So:
//!
//! - A probe is a core term, which survives a trip through any syntax tree.
//! - In either order of evaluation, its step is in a numeral and leaves the other one whole.
//!   A numeral outside a whole probe thus shows that the stepper went into one.
//! - Whatever the stepper substitutes for `x` and `y` can be read off each copy.

use super::Function;
use crate::Fault;
use crate::rules::Rules;
use crate::scope::{self, Dictionary, Parts};
use crate::term::flag::UNCHECKED;
use crate::term::{Name, Repr, Term};
use std::cell::RefCell;
use std::convert::Infallible;

pub(super) struct Probes {
    /// The core without its sugars.
    pub(super) core: Rules,
    pub(super) dictionary: Dictionary,
    /// `P` as it is sent.
    plain: Term,
    /// `P` resolved, and the same with void for the two operands.
    pattern: Term,
    frame: Term,
    operands: [Vec<usize>; 2],
    numerals: RefCell<Vec<Term>>,
}

/// What a term has of the probes that were sent.
pub(super) struct Traces {
    /// For each probe, whether the term holds a whole copy.
    pub(super) whole: Vec<bool>,
    /// Whether it holds a piece of one.
    pub(super) piece: bool,
}

impl Probes {
    /// Fails unless the stepper takes one step on a probe made of `term`.
    pub(super) fn new(term: &Term, layer: &Rules, function: Function<'_>) -> Result<Probes, Fault> {
        let unfit = |why: String| Fault::broken(format_args!("the probe {} {why}", term.brief()));
        let core = layer.of_core();
        let dictionary = Dictionary::new(&core);
        let resolved =
            scope::resolve(std::slice::from_ref(term), &dictionary, crate::Limits::default());
        let mut resolved = resolved.map_err(|(error, _)| unfit(format!("is no term: {error}")))?;
        let pattern = resolved.forms.swap_remove(0);
        let Some(operands) = Parts::of(&pattern, &core).paths().first_chunk().cloned() else {
            return Err(unfit("has fewer than two operands".into()));
        };
        let frame = operands.iter().fold(pattern.clone(), |frame, at| put(&frame, at, &().into()));
        let (plain, numerals) = (as_text(&pattern), RefCell::default());
        let probes = Probes { core, dictionary, plain, pattern, frame, operands, numerals };

        let sample = probes.probe(0, &[]);
        let answer = function(&sample).map_err(|fault| match fault.message() {
            Some(message) => unfit(format!("has no step in {}: {message}", sample.brief())),
            None => fault,
        })?;
        match probes.traces(&answer, &|_| Some(0), 1) {
            Traces { whole, piece: true } if whole == [false] => Ok(probes),
            _ => Err(Fault::broken(format_args!(
                "it answered {} to {}, which is not one step inside an operand",
                answer.brief(),
                sample.brief()
            ))),
        }
    }

    /// Whether the core or a probe has a use for this name.
    pub(super) fn reserves(&self, name: &Name) -> bool {
        fn mentions(term: &Term, name: &Name) -> bool {
            term.as_symbol() == Some(name.text())
                || term.children().any(|item| mentions(item, name))
        }
        self.dictionary.get(name).is_some() || mentions(&self.plain, name)
    }

    /// Probe `number`, for a place in the scope of `variables`.
    pub(super) fn probe(&self, number: usize, variables: &[Term]) -> Term {
        let numeral = self.numeral(number);
        let rest = variables.iter().rfold(numeral.clone(), |rest, item| self.pair(item, &rest));
        self.pair(&numeral, &rest)
    }

    /// The number of a whole probe, and what stands in place of its variables.
    /// `variables` tells how many a probe was sent with.
    pub(super) fn read<'a>(
        &self,
        term: &'a Term,
        variables: &impl Fn(usize) -> Option<usize>,
    ) -> Option<(usize, Vec<&'a Term>)> {
        let [first, mut rest] = self.unpair(term)?;
        let (number, mut fillers) = (self.number(first)?, Vec::new());
        for _ in 0..variables(number)? {
            let [filler, later] = self.unpair(rest)?;
            fillers.push(filler);
            rest = later;
        }
        (self.number(rest)? == number).then_some((number, fillers))
    }

    /// Searches `term` for `count` probes.
    pub(super) fn traces(
        &self,
        term: &Term,
        variables: &impl Fn(usize) -> Option<usize>,
        count: usize,
    ) -> Traces {
        let mut traces = Traces { whole: vec![false; count], piece: false };
        let mut waiting = vec![term];
        while let Some(term) = waiting.pop() {
            if let Some((number, fillers)) = self.read(term, variables)
                && let Some(whole) = traces.whole.get_mut(number)
            {
                *whole = true;
                waiting.extend(fillers);
            } else if self.number(term).is_some() {
                traces.piece = true;
            } else {
                waiting.extend(term.children().filter(|item| item.node().is_some()));
            }
        }
        traces
    }

    fn numeral(&self, number: usize) -> Term {
        let mut numerals = self.numerals.borrow_mut();
        for next in numerals.len()..=number {
            let numeral = match next.checked_sub(1) {
                None => self.pair(&self.plain, &self.plain),
                Some(even) if even.is_multiple_of(2) => self.pair(&self.plain, &numerals[even / 2]),
                Some(odd) => self.pair(&numerals[odd / 2], &self.plain),
            };
            numerals.push(numeral);
        }
        numerals[number].clone()
    }

    fn number(&self, mut term: &Term) -> Option<usize> {
        let mut number = 0;
        for place in 0..u32::BITS - 2 {
            let [left, right] = self.unpair(term)?;
            match (self.fits(&self.pattern, left), self.fits(&self.pattern, right)) {
                (true, true) => return Some(number),
                (true, false) => (number, term) = (number + (1 << place), right),
                (false, true) => (number, term) = (number + (2 << place), left),
                (false, false) => return None,
            }
        }
        None
    }

    fn pair(&self, left: &Term, right: &Term) -> Term {
        put(&put(&self.plain, &self.operands[0], left), &self.operands[1], right)
    }

    fn unpair<'a>(&self, term: &'a Term) -> Option<[&'a Term; 2]> {
        if !self.fits(&self.frame, term) {
            return None;
        }
        Some([term.at(&self.operands[0])?, term.at(&self.operands[1])?])
    }

    /// The stepper may rename variables and respell aliases.
    fn fits(&self, pattern: &Term, term: &Term) -> bool {
        match &pattern.0 {
            Repr::Void => true,
            Repr::Var(_) => term.name().is_some(),
            Repr::Word(word) => term.name().is_some_and(|name| {
                name.text() == word.text
                    || self.dictionary.get(&name).is_some_and(|other| other.tag == word.tag)
            }),
            Repr::Group(_) => {
                pattern.children().len() == term.children().len()
                    && pattern.children().zip(term.children()).all(|(a, b)| self.fits(a, b))
            }
            _ => pattern == term,
        }
    }
}

/// `term` with `new` at `path`.
fn put(term: &Term, path: &[usize], new: &Term) -> Term {
    let Some((&at, below)) = path.split_first() else { return new.clone() };
    let item = |(index, item): (usize, &Term)| {
        if index == at { put(item, below, new) } else { item.clone() }
    };
    Term::group(term.children().enumerate().map(item))
}

/// `term` with bare names for its variables.
fn as_text(term: &Term) -> Term {
    match &term.0 {
        Repr::Var(variable) => Term::named(&variable.name),
        Repr::Group(_) => {
            let Ok(term) = term.try_map(UNCHECKED, |item| Ok::<_, Infallible>(as_text(item)));
            term
        }
        _ => term.clone(),
    }
}

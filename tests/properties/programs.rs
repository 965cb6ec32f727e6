//! Programs from a grammar.

use crate::model::elements;
use proptest::prelude::*;
use resugar::Term;
use std::collections::HashMap;

/// Each line is a sort, then its productions. A sort's first line holds those that end a term.
/// The few names of `X` are the ones that templates use and that renaming picks.
const CORE: &str = "
    X x y f x_1
    T X X X 1 2 #t
    I 0 1 2
    B #t #f
    L (list) (list X) (list X 1)
    F (λ (X) X)
    T I B L (let (X T) T) (let ((x T) (y T)) T) (if B T T) (F T) (first (list T T))
    I (+ I I) (let (X T) I)
    B (< I I) (not B) (empty? L) (let (X T) B)
    L (list T ...) (cons T L)
    F (λ (X) T) (λN (X) T) (let (X T) F)
";

/// Terms that start with one of the further productions for some sugars. They are seldom stuck.
pub fn terms(sugars: &str) -> impl Strategy<Value = Term> + use<> {
    let mut grammar = Grammar::default();
    for (sort, productions) in lines(CORE).chain(lines(sugars)) {
        grammar.leaves.entry(sort.clone()).or_insert_with(|| productions.clone());
        grammar.all.entry(sort).or_default().extend(productions);
    }
    let roots: Vec<_> = lines(sugars).flat_map(|(_, productions)| productions).collect();
    prop::collection::vec(any::<u16>(), 1..28).prop_map(move |choices| {
        let choices = &mut choices.into_iter();
        grammar.term(&roots[choose(roots.len(), choices)], 3, choices)
    })
}

fn lines(grammar: &str) -> impl Iterator<Item = (String, Vec<Term>)> {
    grammar.trim().lines().map(|line| {
        let line: Term = format!("({line})").parse().unwrap();
        (line.at(&[0]).unwrap().to_string(), line.items().skip(1).cloned().collect())
    })
}

#[derive(Debug, Default)]
struct Grammar {
    leaves: HashMap<String, Vec<Term>>,
    all: HashMap<String, Vec<Term>>,
}

impl Grammar {
    /// Fewer or smaller choices make a simpler term, which is how a failure shrinks.
    fn term(&self, shape: &Term, depth: usize, choices: &mut impl Iterator<Item = u16>) -> Term {
        let table = if depth == 0 { &self.leaves } else { &self.all };
        if let Some(productions) = shape.as_symbol().and_then(|sort| table.get(sort)) {
            let production = &productions[choose(productions.len(), choices)];
            return self.term(production, depth.saturating_sub(1), choices);
        }
        if !shape.is_group() {
            return shape.clone();
        }
        let mut items = Vec::new();
        for (item, dots) in elements(shape) {
            let count = if dots == 0 { 1 } else { choose(4, choices) };
            items.extend((0..count).map(|_| self.term(&item, depth, choices)));
        }
        Term::group(items)
    }
}

fn choose(count: usize, choices: &mut impl Iterator<Item = u16>) -> usize {
    (usize::from(choices.next().unwrap_or(0)) * count) >> 16
}

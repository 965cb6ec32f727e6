//! The meaning of a sugar over `Lambda`, worked out the slow way: expand on trial, and see where
//! the next step falls. It reads the rules as text and shares no code with the macros.

use resugar::Term;
use std::collections::HashMap;

type Path = Vec<usize>;

const RESERVED: &str =
    "if let λ λN list cons first rest empty? + - * / < > = <= >= equal? not else";

pub struct Model {
    clauses: Vec<(Term, Term)>,
    /// The names that are neither variables nor metavariables.
    words: Vec<String>,
}

/// What a metavariable matched.
#[derive(Clone)]
enum Match {
    One(Term, Path),
    Many(Vec<Match>),
}

type Matches = HashMap<String, Match>;

/// An expansion, and for each copy of an argument its path there and in the sugar term.
#[derive(Default)]
pub struct Expansion {
    pub term: Term,
    copies: Vec<(Path, Path)>,
}

impl Model {
    pub fn new(rules: &str) -> Model {
        let mut words: Vec<_> = RESERVED.split(' ').map(String::from).collect();
        let mut clauses = Vec::new();
        for rule in rules.split_terminator(';') {
            match &items(&format!("({rule})").parse().unwrap())[..] {
                [first, names @ ..] if first.as_symbol() == Some("keyword") => {
                    words.extend(names.iter().map(Term::to_string));
                }
                [pattern, _, template] => {
                    words.push(head(pattern).unwrap().into());
                    clauses.push((pattern.clone(), template.clone()));
                }
                _ => panic!("the model cannot read {rule}"),
            }
        }
        Model { clauses, words }
    }

    fn is_word(&self, name: &str) -> bool {
        self.words.iter().any(|word| word == name)
    }

    fn is_value(&self, term: &Term) -> bool {
        match head(term) {
            _ if !term.is_group() => term.as_symbol().is_none_or(|name| !self.is_word(name)),
            Some("λ" | "λN") => true,
            Some("list") => term.items().skip(1).all(|item| self.is_value(item)),
            _ => false,
        }
    }

    /// Where the next step of a term that is no value is.
    pub fn redex(&self, term: &Term) -> Path {
        let fitting: Vec<_> = (self.clauses.iter())
            .filter_map(|(pattern, _)| {
                let mut strict = Vec::new();
                self.bind(pattern, term, &[], Some(&mut strict)).map(|_| strict)
            })
            .collect();
        let mut evaluated = fitting.first().cloned().unwrap_or_else(|| core_order(term));
        evaluated.retain(|place| fitting.iter().all(|strict| strict.contains(place)));
        for place in evaluated {
            let part = term.at(&place).unwrap();
            if !self.is_value(part) {
                return [place, self.redex(part)].concat();
            }
        }
        let Some(Expansion { term, copies }) = self.expand(term) else { return Vec::new() };
        if self.is_value(&term) || copies.iter().any(|(copy, _)| copy.is_empty()) {
            return Vec::new();
        }
        let redex = self.redex(&term);
        let is_once = |argument| copies.iter().filter(|(_, other)| other == argument).count() == 1;
        let inside =
            copies.iter().find(|(copy, argument)| redex.starts_with(copy) && is_once(argument));
        inside.map_or(Vec::new(), |(copy, argument)| [argument, &redex[copy.len()..]].concat())
    }

    /// One level, by the first clause that matches.
    pub fn expand(&self, term: &Term) -> Option<Expansion> {
        self.clauses.iter().find_map(|(pattern, template)| {
            let (matches, mut copies) = (self.bind(pattern, term, &[], None)?, Vec::new());
            Some(Expansion { term: self.fill(template, &matches, &[], &mut copies)?, copies })
        })
    }

    fn is_value_pattern(&self, pattern: &Term) -> bool {
        match head(pattern) {
            _ if pattern.as_int().is_some() || pattern.as_bool().is_some() => true,
            Some("list") => {
                pattern.is_group()
                    && elements(pattern)[1..].iter().all(|(item, _)| self.is_value_pattern(item))
            }
            Some(name) => !pattern.is_group() && name.trim_end_matches(char::is_numeric) == "v",
            None => false,
        }
    }

    /// With `strict`, matches only the shape, and lists the places of the value patterns.
    fn bind(
        &self,
        pattern: &Term,
        term: &Term,
        path: &[usize],
        mut strict: Option<&mut Vec<Path>>,
    ) -> Option<Matches> {
        if self.is_value_pattern(pattern) {
            if let Some(strict) = strict {
                strict.push(path.to_vec());
                return Some(Matches::new());
            }
            self.is_value(term).then_some(())?;
        }
        if let Some(name) = pattern.as_symbol().filter(|name| !self.is_word(name)) {
            return Some([(name.into(), Match::One(term.clone(), path.to_vec()))].into());
        }
        if !pattern.is_group() || !term.is_group() {
            return (pattern == term).then(Matches::new);
        }
        let (patterns, terms) = (elements(pattern), items(term));
        let fixed = patterns.iter().filter(|(_, dots)| *dots == 0).count();
        let spare =
            terms.len().checked_sub(fixed).filter(|spare| *spare == 0 || fixed < patterns.len())?;
        let (mut terms, mut matches) = (terms.iter().enumerate(), Matches::new());
        for (pattern, dots) in &patterns {
            let rows = terms.by_ref().take(if *dots == 0 { 1 } else { spare });
            let rows = rows.map(|(index, term)| {
                self.bind(pattern, term, &[path, &[index]].concat(), strict.as_deref_mut())
            });
            let mut rows: Vec<_> = rows.collect::<Option<_>>()?;
            if *dots == 0 {
                matches.extend(rows.pop()?);
                continue;
            }
            for name in names(pattern).into_iter().filter(|name| !self.is_word(name)) {
                let column = rows.iter().filter_map(|row| row.get(&name).cloned()).collect();
                matches.insert(name, Match::Many(column));
            }
        }
        Some(matches)
    }

    /// `None` if sequences of unequal length repeat together.
    fn fill(
        &self,
        template: &Term,
        matches: &Matches,
        path: &[usize],
        copies: &mut Vec<(Path, Path)>,
    ) -> Option<Term> {
        if let Some(name) = template.as_symbol().filter(|name| !self.is_word(name)) {
            let Some(Match::One(term, argument)) = matches.get(name) else {
                // No program has such a name, so it captures nothing.
                return Some(Term::symbol(&format!("%{name}")));
            };
            copies.push((path.to_vec(), argument.clone()));
            return Some(term.clone());
        }
        if !template.is_group() {
            return Some(template.clone());
        }
        let mut filled = Vec::new();
        for (item, dots) in elements(template) {
            for matches in repetitions(&item, matches, dots)? {
                filled.push(self.fill(
                    &item,
                    &matches,
                    &[path, &[filled.len()]].concat(),
                    copies,
                )?);
            }
        }
        Some(Term::group(filled))
    }
}

/// The places that `Lambda` evaluates before it reduces a term, in order.
fn core_order(term: &Term) -> Vec<Path> {
    let each = |start| (start..term.items().count()).map(|index| vec![index]).collect();
    match head(term) {
        Some("if") => vec![vec![1]],
        Some("let") if term.at(&[1, 0]).is_some_and(|first| !first.is_group()) => vec![vec![1, 1]],
        Some("let") => (0..items(term)[1].items().count()).map(|index| vec![1, index, 1]).collect(),
        Some(name) if RESERVED.split(' ').any(|form| form == name) => each(1),
        _ if term.at(&[0]).is_some_and(|first| first.is_group() && head(first) == Some("λN")) => {
            Vec::new()
        }
        _ => each(0),
    }
}

/// The matches for each copy of a template that `dots` ellipses follow.
fn repetitions(template: &Term, matches: &Matches, dots: usize) -> Option<Vec<Matches>> {
    if dots == 0 {
        return Some(vec![matches.clone()]);
    }
    let columns: Vec<_> = (names(template).into_iter())
        .filter_map(|name| match matches.get(&name)? {
            Match::Many(column) => Some((name, column)),
            Match::One(..) => None,
        })
        .collect();
    let length = columns[0].1.len();
    columns.iter().all(|(_, column)| column.len() == length).then_some(())?;
    let mut all = Vec::new();
    for row in 0..length {
        let mut matches = matches.clone();
        matches.extend(columns.iter().map(|(name, column)| (name.clone(), column[row].clone())));
        all.extend(repetitions(template, &matches, dots - 1)?);
    }
    Some(all)
}

fn items(term: &Term) -> Vec<Term> {
    term.items().cloned().collect()
}

/// A group's items, each with the number of ellipses after it.
pub fn elements(group: &Term) -> Vec<(Term, usize)> {
    let items = items(group);
    let runs = items.chunk_by(|_, next| next.as_symbol() == Some("..."));
    runs.map(|run| (run[0].clone(), run.len() - 1)).collect()
}

fn head(term: &Term) -> Option<&str> {
    term.items().next().unwrap_or(term).as_symbol()
}

fn names(term: &Term) -> Vec<String> {
    let own = term.as_symbol().filter(|name| *name != "...").map(String::from);
    own.into_iter().chain(term.items().flat_map(names)).collect()
}

//! Matches a pattern. As in generated code, an ellipsis is only taken apart when a template goes through it.

use crate::rules::Path;
use crate::term::fitting::{Test, all_fit_by};
use crate::term::matching::*;
use crate::term::{Items, Term};
use resugar_analysis::model::kind::Kind;
use resugar_analysis::model::tree::{Const, Greed, Group, Id, Repeat, Tree};

/// What the places of a pattern stand for.
#[derive(Default)]
pub(super) struct Found<'p> {
    terms: Vec<(&'p Id, Term, Path)>,
    runs: Vec<Run<'p>>,
    /// Whether the term is known to match, so that the items of an ellipsis need no test.
    is_known: bool,
}

/// The items that an ellipsis has matched.
#[derive(Clone)]
pub(super) struct Run<'p> {
    repeat: &'p Repeat,
    group: Term,
    /// That of the group.
    path: Path,
    start: usize,
    pub(super) len: usize,
}

impl Run<'_> {
    pub(super) fn items(&self) -> Items<'_> {
        Items { left: self.len, ..after(self.group.seen().children(), self.start) }
    }
}

fn after(mut items: Items<'_>, count: usize) -> Items<'_> {
    items.by_ref().take(count).for_each(drop);
    items
}

impl<'p> Found<'p> {
    pub(super) fn of(pattern: &'p Tree, term: &Term) -> Option<Found<'p>> {
        let mut found = Found::default();
        found.bind(pattern, term, &mut Path::new()).then_some(found)
    }

    /// For a term that has matched before.
    pub(super) fn again(pattern: &'p Tree, term: &Term) -> Option<Found<'p>> {
        let mut found = Found { is_known: true, ..Found::default() };
        found.bind(pattern, term, &mut Path::new()).then_some(found)
    }

    fn entry(&self, id: &Id) -> &(&'p Id, Term, Path) {
        self.terms
            .iter()
            .rfind(|it| it.0 == id)
            .expect("a template's metavariables are its pattern's")
    }

    pub(super) fn term(&self, id: &Id) -> &Term {
        &self.entry(id).1
    }

    /// For a metavariable after a dot, the last index is that of its first item.
    pub(super) fn path(&self, id: &Id) -> Path {
        self.entry(id).2.clone()
    }

    pub(super) fn run(&self, driver: &Id) -> &Run<'p> {
        self.runs
            .iter()
            .rfind(|it| it.repeat.drivers[0] == *driver)
            .expect("a template's ellipses follow its pattern's")
    }

    /// Calls `body` for each element of some ellipses from `first` on, until it has an answer or one of them ends.
    pub(super) fn find_map<T>(
        &mut self,
        drivers: &[Id],
        first: usize,
        mut body: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let runs: Vec<_> = drivers.iter().map(|driver| self.run(driver).clone()).collect();
        let mut cursors: Vec<_> = runs.iter().map(|run| after(run.items(), first)).collect();
        let (terms, inner) = (self.terms.len(), self.runs.len());
        (first..runs.iter().map(|run| run.len).min()?).find_map(|index| {
            for (run, item) in runs.iter().zip(cursors.iter_mut().filter_map(Iterator::next)) {
                self.item(&run.repeat.items[0], item, &mut run.path.clone(), run.start + index);
            }
            let answer = body(self);
            self.terms.truncate(terms);
            self.runs.truncate(inner);
            answer
        })
    }

    fn item(&mut self, pattern: &'p Tree, term: &Term, path: &mut Path, index: usize) -> bool {
        path.push(index);
        let fits = self.bind(pattern, term, path);
        path.pop();
        fits
    }

    fn bind(&mut self, pattern: &'p Tree, term: &Term, path: &mut Path) -> bool {
        match pattern {
            Tree::Meta(meta) => {
                self.terms.push((&meta.id, term.clone(), path.clone()));
                is_of_kind(term, meta.kind)
            }
            Tree::Group(group) => {
                self.group(group, term, path).is_some() && is_of_kind(term, group.kind)
            }
            Tree::Word(word) => is_word(term, word.tag as u32, &word.text),
            Tree::Const(Const::Bool(value)) => is_bool(term, *value),
            Tree::Const(Const::Int(value)) => is_int(term, *value),
            Tree::Const(Const::String(text)) => is_str(term, text),
            Tree::Const(Const::Number(text)) => is_literal(term, text),
            Tree::Const(Const::Void) => is_void(term),
            _ => false,
        }
    }

    fn group(&mut self, group: &'p Group, term: &Term, path: &mut Path) -> Option<()> {
        let (mut patterns, mut start) = (&group.items[..], 0);
        let is_fixed = patterns.iter().all(|item| item.repeat().is_none());
        let (mut rest, tail) = match &group.tail {
            None => (split::<0>(term)?.1, None),
            Some(_) => split_dotted::<0>(term).map(|(_, rest, tail)| (rest, Some(tail)))?,
        };
        // From the left, but what follows an ellipsis that takes the leftovers is matched from the right.
        while let Some(first) = patterns.first() {
            let from_right =
                patterns.len() > 1 && first.repeat().is_some_and(|it| it.greed == Greed::Leftovers);
            let pattern =
                if from_right { patterns.split_off_last()? } else { patterns.split_off_first()? };
            let fits = |repeat: &Repeat, item: &Term| match &repeat.items[0] {
                Tree::Meta(meta) => is_of_kind(item, meta.kind),
                pattern => Found::of(pattern, item).is_some(),
            };
            let repeat = if let Tree::Repeat(repeat) = pattern { Some(repeat) } else { None };
            let kind = repeat.and_then(|repeat| repeat.items[0].meta()).map(|meta| meta.kind);
            let len = match repeat.map(|repeat| (repeat, repeat.greed)) {
                None => 1,
                Some((_, Greed::FromLeft)) if kind == Some(Kind::VALUE) => take_values(rest).0.left,
                Some((repeat, Greed::FromLeft)) => {
                    take_while(rest, |item| fits(repeat, item)).0.left
                }
                Some((repeat, Greed::FromRight)) => {
                    take_last_while(rest, |item| fits(repeat, item)).1.left
                }
                Some((repeat, Greed::Leftovers)) => Some(rest.left).filter(|_| match kind {
                    _ if self.is_known || repeat.items[0].is_plain() => true,
                    Some(Kind::VALUE) => all_values(rest),
                    Some(Kind::EXPR) => all_expressions(rest),
                    _ => {
                        let test = || (Test::Loaded(repeat.clone()), repeat.levels());
                        all_fit_by(rest, test, |item| fits(repeat, item))
                    }
                })?,
            };
            let left = rest.left.checked_sub(len)?;
            let skipped = if from_right { left } else { 0 };
            match pattern.repeat() {
                Some(repeat) => self.runs.push(Run {
                    repeat,
                    group: term.clone(),
                    path: path.clone(),
                    start: start + skipped,
                    len,
                }),
                None => self
                    .item(pattern, after(rest, skipped).next()?, path, start + skipped)
                    .then_some(())?,
            }
            if from_right || left == 0 {
                rest.left = left;
            } else {
                rest = after(rest, len);
            }
            start += if from_right { 0 } else { len };
        }
        match (&group.tail, tail) {
            (Some(pattern), _) if is_fixed => self.item(
                pattern,
                &rest_of(term, after(term.seen().children(), start)),
                path,
                start,
            ),
            (Some(pattern), Some(tail)) => {
                rest.left == 0 && self.item(pattern, tail, path, term.items().left)
            }
            _ => rest.left == 0,
        }
        .then_some(())
    }
}

fn is_of_kind(term: &Term, kind: Kind) -> bool {
    kind.iter().all(|test| match test {
        Kind::INT => is_integer(term),
        Kind::NUMBER => is_number(term),
        Kind::BOOL => is_boolean(term),
        Kind::STRING => is_string(term),
        Kind::CONTINUATION => is_continuation(term),
        Kind::PRIMITIVE => is_primitive(term),
        Kind::VAR => is_var(term),
        Kind::SYMBOL => is_symbol(term),
        Kind::ATOM => is_atom(term),
        Kind::VALUE => is_value(term),
        Kind::PENDING => is_pending(term),
        Kind::EXPR => is_expression(term),
        _ => true,
    })
}

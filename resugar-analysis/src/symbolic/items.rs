//! Matches the items of a group, where both the pattern and the term may have ellipses.

use super::bindings::Element;
use super::{Bindings, Edit, Fit};
use crate::model::kind::{Classes, Kind};
use crate::model::language::Language;
use crate::model::tree::{Greed, Group, Meta, Repeat, Tree};
use std::rc::Rc;

impl Language {
    pub(super) fn bind_group(&self, pattern: &Group, term: &Tree, bindings: &mut Bindings) -> Fit {
        let (items, tail) = match term {
            Tree::Group(group) => (&group.items[..], group.tail.as_ref()),
            atom => (&[][..], Some(atom)),
        };
        let fixed =
            |items: &[Tree]| items.iter().take_while(|item| item.repeat().is_none()).count();
        let count = fixed(&pattern.items);
        let has_ellipsis = count < pattern.items.len();
        let known = count.min(fixed(items));
        if let Some(rest) = pattern.tail.as_ref().filter(|_| !has_ellipsis && known == count) {
            let left = Group::default().with(items[count..].to_vec(), tail.cloned());
            return self
                .bind_items(&pattern.items, &items[..count], bindings)
                .and(self.bind(rest, &left, bindings));
        }
        let front =
            || self.bind_items(&pattern.items[..known], &items[..known], &mut Bindings::default());
        match (&pattern.tail, tail) {
            (_, Some(tail @ Tree::Meta(meta))) if self.is_open(tail) => {
                front().and(unfold(meta, pattern.tail.is_some()))
            }
            (_, Some(Tree::Rust(..) | Tree::Mark(..))) => front().and(Fit::Unknown),
            (Some(_), _) if !has_ellipsis => match items.get(known) {
                Some(Tree::Repeat(repeat)) => front().and(self.peel(repeat, false)),
                _ => Fit::No,
            },
            (Some(rest), tail) => {
                let tail = tail.cloned().unwrap_or_else(|| Tree::list(Vec::new()));
                self.bind_items(&pattern.items, items, bindings)
                    .and(self.bind(rest, &tail, bindings))
            }
            (None, Some(Tree::Meta(meta))) if meta.kind.classes().contains(Classes::NIL) => {
                let ends = Fit::needs(Edit::Refine(meta.id.clone(), Tree::list(Vec::new())), None);
                self.bind_items(&pattern.items, items, bindings).and(ends)
            }
            (None, Some(_)) => Fit::No,
            (None, None) => self.bind_items(&pattern.items, items, bindings),
        }
    }

    fn bind_items(
        &self,
        mut patterns: &[Tree],
        mut items: &[Tree],
        bindings: &mut Bindings,
    ) -> Fit {
        let least = |trees: &[Tree]| trees.iter().filter(|tree| tree.repeat().is_none()).count();
        let is_short = |a: &[Tree], b: &[Tree]| least(a) == a.len() && a.len() < least(b);
        if is_short(patterns, items) || is_short(items, patterns) {
            return Fit::No;
        }
        let takes_leftovers =
            |tree: &Tree| tree.repeat().is_some_and(|repeat| repeat.greed == Greed::Leftovers);
        let (mut front, mut back) = (Fit::Yes, Fit::Yes);
        while patterns.len() > 1 || patterns.first().is_some_and(|first| !takes_leftovers(first)) {
            let last = takes_leftovers(&patterns[0]);
            let Some(pattern) = take(&mut patterns, last) else { break };
            let fit = match self.bind_end(pattern, &mut items, last, bindings) {
                Ok(fit) => fit,
                Err(unsure) => return front.and(unsure).and(back),
            };
            if fit.is_no() {
                return fit;
            }
            (front, back) = if last { (front, fit.and(back)) } else { (front.and(fit), back) };
        }
        let middle = match (patterns.first().and_then(Tree::repeat), items.first()) {
            (Some(repeat), _) => {
                let mut elements = Vec::new();
                let fit = self.bind_each(&repeat.items[0], items, &mut elements);
                bindings.ellipses.push((repeat.drivers[0].clone(), elements));
                fit
            }
            (None, None) => Fit::Yes,
            (None, Some(Tree::Repeat(repeat))) => self.none_of(repeat),
            (None, Some(_)) => Fit::No,
        };
        front.and(middle).and(back)
    }

    /// Matches one item or greedy ellipsis at an end. An error if it is unsure how many items that takes.
    fn bind_end(
        &self,
        pattern: &Tree,
        items: &mut &[Tree],
        last: bool,
        bindings: &mut Bindings,
    ) -> Result<Fit, Fit> {
        let Tree::Repeat(greedy) = pattern else {
            return match take(items, last) {
                None => Ok(Fit::No),
                Some(Tree::Repeat(repeat)) => Err(self.peel(repeat, last)),
                Some(item) => Ok(self.bind(pattern, item, bindings)),
            };
        };
        let mut elements = Vec::new();
        while let Some(item) = take(&mut { *items }, last) {
            match self.bind_each(&greedy.items[0], std::slice::from_ref(item), &mut elements) {
                Fit::Yes => _ = take(items, last),
                Fit::No => break,
                _ if last && item.repeat().is_some() => return Err(Fit::Unknown),
                unsure => return Err(unsure.either_way()),
            }
        }
        if last {
            elements.reverse();
        }
        bindings.ellipses.push((greedy.drivers[0].clone(), elements));
        Ok(Fit::Yes)
    }

    fn bind_each(&self, pattern: &Tree, items: &[Tree], elements: &mut Vec<Element>) -> Fit {
        let mut all = Fit::Yes;
        for item in items {
            let (fit, element) = if let Tree::Repeat(repeat) = item {
                let mut inner = Vec::new();
                let fit = self.bind_each(pattern, &repeat.items, &mut inner);
                (self.for_every_element(pattern, repeat, fit), Element::Many(repeat.clone(), inner))
            } else {
                let mut bindings = Bindings::default();
                (self.bind(pattern, item, &mut bindings), Element::One(bindings))
            };
            elements.extend(fit.is_yes().then_some(element));
            all = all.and(fit);
        }
        all
    }

    /// Turns what one element needs into what the ellipsis needs.
    fn for_every_element(&self, pattern: &Tree, repeat: &Repeat, mut fit: Fit) -> Fit {
        let (mut body, mut edits, mut splits) =
            (Tree::list(repeat.items.clone()), Vec::new(), true);
        let is_own = |edit: &Edit| {
            edit.subjects().iter().all(|id| repeat.drivers.iter().any(|own| id.is_within(own)))
        };
        loop {
            let question = match fit {
                Fit::Yes if edits.is_empty() => return Fit::Yes,
                Fit::Yes => break,
                Fit::No => return self.none_of(repeat),
                Fit::Ask(ref question) if !is_own(&question.yes) => return fit.either_way(),
                Fit::Ask(question) if question.necessary && repeat.greed == Greed::Leftovers => {
                    question
                }
                _ => return Fit::Unknown,
            };
            let Some(narrowed) = question.yes.apply(&body) else { return Fit::Unknown };
            let items: Vec<_> = narrowed.children().cloned().collect();
            fit = self.bind_each(pattern, &items, &mut Vec::new());
            splits &= question.no.is_some();
            edits.push(question.yes);
            body = narrowed;
        }
        let ellipsis = &repeat.drivers[0];
        let (done, current) = (ellipsis.sibling(self.fresh()), ellipsis.sibling(self.fresh()));
        let split = Edit::Split { ellipsis: ellipsis.clone(), edits: edits.clone(), done, current };
        Fit::needs(Edit::All(edits), splits.then_some(split))
    }

    /// Asks that an ellipsis be empty.
    fn none_of(&self, repeat: &Repeat) -> Fit {
        match self.peel(repeat, false) {
            Fit::Ask(question) if repeat.items.iter().any(|item| item.repeat().is_none()) => {
                Fit::needs(question.yes, question.no)
            }
            other => other,
        }
    }

    /// Asks whether an ellipsis is empty.
    pub(super) fn peel(&self, repeat: &Repeat, last: bool) -> Fit {
        let ([ellipsis], Greed::Leftovers) = (&repeat.drivers[..], repeat.greed) else {
            return Fit::Unknown;
        };
        let peel = Edit::Peel {
            ellipsis: ellipsis.clone(),
            element: ellipsis.sibling(self.fresh()),
            last,
        };
        Fit::needs(Edit::Empty(ellipsis.clone()), Some(peel)).either_way()
    }
}

fn take<'a>(trees: &mut &'a [Tree], last: bool) -> Option<&'a Tree> {
    if last { trees.split_off_last() } else { trees.split_off_first() }
}

/// Asks that the metavariable after a dot be `(a ...)`, or `(a ... . b)`, which every term is.
fn unfold(tail: &Meta, dotted: bool) -> Fit {
    let part =
        |id, kind| Tree::Meta(Meta { id, kind: kind | tail.kind & Kind::DATA, ..tail.clone() });
    let ellipsis = tail.id.child(0);
    let items = vec![part(ellipsis.child(0), Kind::empty())];
    let repeat =
        Repeat { items, drivers: vec![ellipsis], greed: Greed::Leftovers, site: tail.site };
    let end = dotted.then(|| part(tail.id.child(1), Kind::ATOM));
    let group = Group { id: tail.id.clone(), ..Group::default() }
        .with(vec![Tree::Repeat(Rc::new(repeat))], end);
    Fit::needs(Edit::Refine(tail.id.clone(), group), dotted.then_some(Edit::Never))
}

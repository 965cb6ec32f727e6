//! Bodies, and the program as a whole. Their definitions hold throughout, so they are found before any item is walked.

use super::grammar::Role;
use super::place::{Child, Kind, Placement, Refusal, address};
use super::walk::{Walk, index, occurrence};
use crate::deep;
use crate::term::{Sort, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl Walk {
    pub(super) fn open_body(&mut self, items: &[(Role, Term)]) {
        self.scan_all(items, true);
        if let Some((Role::Item, last)) = items.last()
            && let Some(name) = self.last_definition(last)
        {
            self.misplaced(&name);
        }
    }

    /// A sugar's roles leave out what its template adds to a body, so only its expansion tells.
    pub(super) fn may_end_with_a_definition(&mut self, placement: &Placement) -> bool {
        // That cannot change what the sugar defines around it, and a recursive macro would ask without end.
        if self.is_asking {
            return false;
        }
        let bodies = (0..placement.frames.len())
            .filter(|&frame| matches!(placement.frames[frame].kind, Kind::Body));
        let mut lasts = bodies.filter_map(|body| placement.items(body).pop());
        lasts.any(|(role, last)| role == Role::Item && self.ends_with_a_definition(&last))
    }

    /// Whether an item does, once the sugars that hide definitions in it have expanded.
    fn ends_with_a_definition(&mut self, item: &Term) -> bool {
        let term = &self.current(item);
        let refusal = match term.head().map(|word| (word.sort, self.place(term))) {
            None if self.is_eager_macro(term) => Refusal::Expand(false),
            Some((Sort::Definition, _)) => return true,
            Some((Sort::Sequence, Ok(placement))) if !placement.is_sugar => {
                let last = placement.items(0).pop();
                return last.is_some_and(|(_, last)| deep(|| self.ends_with_a_definition(&last)));
            }
            Some((_, Ok(it))) if !it.items(0).is_empty() => Refusal::Expand(false),
            Some((_, Err(refusal @ Refusal::Expand(_)))) => refusal,
            _ => return false,
        };
        let error = self.error.take();
        self.around.push(term.clone());
        let ends = self.defines(term)
            && self
                .expand(term, refusal)
                .is_some_and(|it| deep(|| self.ends_with_a_definition(&it)));
        self.around.pop();
        self.error = error;
        ends
    }

    /// Binds what an item of the present body defines. Tells whether there is any such thing.
    pub(super) fn declare(&mut self, item: &Term) -> bool {
        self.scan(item, true)
    }

    /// A quick test that comes before `defines`, which would decide on all the sugars inside.
    pub(super) fn may_define(&self, item: &Term) -> bool {
        let has_items = || self.place(item).map_or(true, |it| !it.items(0).is_empty());
        self.is_eager_macro(item)
            || self.is_macro_definition(item)
            || item.head().is_some() && has_items()
    }

    /// Whether a term would define something as an item.
    pub(super) fn defines(&mut self, item: &Term) -> bool {
        let outside = (self.error.take(), std::mem::replace(&mut self.is_asking, true));
        let defines = self.scan(item, false);
        (self.error, self.is_asking) = outside;
        defines
    }

    /// Without `commit`, nothing is bound and nothing stays expanded.
    fn scan(&mut self, item: &Term, commit: bool) -> bool {
        let term = &self.current(item);
        if term.head().is_none() && !self.is_syntax(term.items().next().unwrap_or(term)) {
            return false;
        } else if self.is_macro_definition(term) {
            return !commit || self.define_macro(term);
        }
        let refusal = match self.decide(term, Role::Item) {
            Err(refusal) => refusal,
            Ok((placement, _)) => {
                let items = placement.items(0);
                // A body is opened by what its items look like, so no sugar may hide a definition there.
                let is_plain = term.head().is_some_and(|word| word.sort == Sort::Definition)
                    || !placement.is_sugar;
                if is_plain || !commit || self.depth == 0 || !self.is_reading() {
                    return deep(|| self.scan_all(&items, commit));
                } else if !self.scan_all(&items, false) {
                    return false;
                }
                Refusal::Expand(false)
            }
        };
        // An expansion that defines nothing is made again in its turn, when all of the body's names are known.
        let error = self.error.take();
        self.around.push(term.clone());
        let expansion = self.expand(term, refusal).filter(|it| deep(|| self.scan(it, commit)));
        self.around.pop();
        let is_limit = self.error.as_ref().is_some_and(|(error, _)| error.limit().is_some());
        if error.is_some() || expansion.is_none() && !is_limit {
            self.error = error;
        }
        expansion
            .inspect(|it| {
                if commit {
                    self.replace(term, it)
                }
            })
            .is_some()
    }

    fn scan_all(&mut self, items: &[(Role, Term)], commit: bool) -> bool {
        let mut defines = false;
        for (role, term) in items {
            match role {
                Role::Item => defines |= self.scan(term, commit),
                _ if commit => defines |= self.add_variable(term),
                _ => defines = true,
            }
            if defines && !commit {
                break;
            }
        }
        defines
    }

    fn add_variable(&mut self, term: &Term) -> bool {
        let Some(index) = self.variable(term, "defined") else { return true };
        let this = &mut self.uses[index];
        let earlier =
            this.identifier.bindings.borrow().last().copied().filter(|it| it.depth == self.depth);
        (this.assigned, this.declared) = (true, true);
        match earlier {
            Some(earlier) if earlier.binder == index => {}
            Some(earlier) if earlier.sugar.is_none() => {
                this.link = earlier.binder;
                if self.depth > 0 && self.layer.notation().distinct {
                    self.twice(term);
                }
            }
            _ => {
                self.bind(index, None);
                self.globals.extend((self.depth == 0).then_some(index));
            }
        }
        true
    }

    /// Outside all binders, a definition may stand anywhere.
    pub(super) fn define(&mut self, term: &Term) {
        match index(term).map(|index| self.uses[index].declared) {
            Some(false) if self.depth == 0 => _ = self.add_variable(term),
            Some(false) => self.misplaced(term),
            Some(true) => self.restore(term),
            None => {}
        }
    }

    pub(super) fn misplaced(&mut self, name: &Term) {
        let help =
            "this place needs an expression; if it ends a body, add one after the definition";
        self.fail(name, format!("`{name}` cannot be defined here"), Some(help.into()));
    }

    /// The name that a term ends with defining.
    fn last_definition(&self, term: &Term) -> Option<Term> {
        let mut term = self.current(term);
        loop {
            term.head().filter(|word| matches!(word.sort, Sort::Definition | Sort::Sequence))?;
            match self.place(&term).ok()?.items(0).pop()? {
                (Role::Item, last) => term = self.current(&last),
                (_, name) => return Some(name),
            }
        }
    }

    /// Whether a sequence in an expression's place, or a sugar for one, makes definitions, and so must get a body of its own.
    pub(super) fn needs_a_body(&mut self, term: &Term, placement: &Placement) -> bool {
        let items = placement.items(0);
        if items.is_empty() || self.layer.notation().body.is_none() {
            return false;
        }
        if !address(term).is_some_and(|it| self.barren.remove(&it)) && self.defines(term) {
            return !self.ends_with_a_definition(term);
        }
        self.barren.extend(items.iter().filter_map(|(_, item)| address(item)));
        false
    }

    /// Reports a name that the binders of one scope have twice, if the language minds.
    pub(super) fn check_distinct(&mut self, placement: &Placement, mut frame: usize) {
        let mut seen = FxHashMap::default();
        while let Some(Child::Frame(inner)) = placement.frames[frame].children.last()
            && let Kind::Binder(binder) = &placement.frames[*inner].kind
            && self.is_reading()
            && self.layer.notation().distinct
        {
            if let Some(name) = occurrence(binder)
                && *seen.entry(Rc::as_ptr(&name.identifier)).or_insert(name.index) != name.index
            {
                self.twice(binder);
            }
            frame = *inner;
        }
    }

    fn twice(&mut self, name: &Term) {
        self.fail(
            name,
            format!("`{name}` is bound twice"),
            Some("give one of them another name".into()),
        );
    }
}

//! Turns a term that is shown into the one that its author would have typed.

use crate::term::flag::DOTTED;
use crate::term::{Boxed, Repr, Sort};
use crate::{Notation, Term, deep};
use std::convert::Infallible;

impl Notation {
    /// The term with the language's [`prefixes`](Self::prefixes) and [`literal`](Self::literal)s.
    /// It is for printing only. The paths of its parts stay the same, except inside a literal.
    pub fn abbreviate(&self, term: &Term) -> Term {
        let literals = self.literal.and_then(|literal| self.with_literals(term, literal));
        let term = literals.as_ref().unwrap_or(term);
        let prefixed = if self.printer.is_none() { self.with_prefixes(term) } else { None };
        prefixed.unwrap_or_else(|| term.clone())
    }

    /// `None` if nothing changes.
    fn with_literals(&self, term: &Term, literal: fn(&Term) -> Option<Term>) -> Option<Term> {
        // What stands behind a quote is data.
        let quotes = |prefix: &str| prefix.ends_with(|last| last != ' ');
        if !term.prints_items() {
            return None;
        } else if self.prefix(term).is_some_and(quotes) {
            return self.in_data(term, literal);
        }
        let changed = mapped(term, |_, item| self.with_literals(item, literal));
        let is_call = matches!(term.children().next()?.0, Repr::Var(_));
        let is_made = !term.mark().is_exact() && !is_call;
        is_made.then(|| literal(changed.as_ref().unwrap_or(term))).flatten().or(changed)
    }

    /// The same for data, in which only what follows a keyword such as `unquote` is code.
    fn in_data(&self, data: &Term, literal: fn(&Term) -> Option<Term>) -> Option<Term> {
        let mut is_code = false;
        mapped(data, |_, item| {
            let is_keyword = item.word().is_some_and(|word| word.sort == Sort::Keyword);
            if std::mem::replace(&mut is_code, is_keyword) {
                self.with_literals(item, literal)
            } else {
                item.prints_items().then(|| self.in_data(item, literal))?
            }
        })
    }

    fn with_prefixes(&self, term: &Term) -> Option<Term> {
        let prefix = term.prints_items().then(|| self.prefix(term))?;
        // The forms that a sequence has finished are left out, as long as it has two others.
        let is_sequence = term.head().is_some_and(|word| word.sort == Sort::Sequence);
        let finished = term.items().skip(1).take_while(|it| is_sequence && it.is_void()).count();
        let finished = finished.min(term.items().len().saturating_sub(3));
        // `(a unquote b)` was typed as `(a . ,b)`.
        let keyword = term.items().len().checked_sub(2).filter(|&at| at > 0 && !term.is(DOTTED));
        let tail = keyword.and_then(|at| {
            let word = term.at(&[at])?.word().filter(|word| word.sort == Sort::Keyword)?;
            Some((at, self.prefixes.iter().find(|(name, _)| *name == word.text)?.1))
        });
        mapped(term, |index, item| match prefix {
            _ if tail.is_some_and(|(at, _)| at == index) => {
                Some(Boxed::Verbatim(".".into()).into())
            }
            _ if let Some((_, prefix)) = tail.filter(|(at, _)| at + 1 == index) => {
                let item = self.with_prefixes(item).unwrap_or_else(|| item.clone());
                Some(Term::group([Boxed::Prefix(prefix).into(), item]))
            }
            _ if (1..=finished).contains(&index) => Some(Boxed::Prefix("").into()),
            Some(prefix) if index == 0 => Some(Boxed::Prefix(prefix).into()),
            _ => self.with_prefixes(item),
        })
    }

    fn prefix(&self, term: &Term) -> Option<&'static str> {
        let mut items = term.children();
        let head = items.next().filter(|head| !matches!(head.0, Repr::Var(_)))?;
        let head =
            if let Some(Boxed::Verbatim(text)) = head.boxed() { text } else { head.as_symbol()? };
        let (_, prefix) = self.prefixes.iter().find(|(name, _)| *name == head)?;
        // `,` before `@a` would be read as `,@` before `a`.
        let merges = |next: &str| {
            let mut longer = self.prefixes.iter().filter_map(|it| it.1.strip_prefix(prefix));
            longer.any(|rest| !rest.is_empty() && next.starts_with(rest))
        };
        let fits = prefix.ends_with('(')
            || items.len() == 1 && !items.next()?.as_symbol().is_some_and(merges);
        (fits && !term.is(DOTTED)).then_some(prefix)
    }
}

/// The group with the items that `change` gives, if it gives any.
fn mapped(group: &Term, mut change: impl FnMut(usize, &Term) -> Option<Term>) -> Option<Term> {
    let mut changed =
        deep(|| group.children().enumerate().map(|(at, it)| change(at, it)).collect::<Vec<_>>());
    changed.iter().any(Option::is_some).then(|| {
        let mut changed = changed.drain(..);
        let item = |old: &Term| {
            Ok::<_, Infallible>(changed.next().flatten().unwrap_or_else(|| old.clone()))
        };
        let Ok(group) = group.try_map(0, item);
        group
    })
}

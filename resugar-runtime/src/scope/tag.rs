//! Copies a term with an occurrence in place of each name, so that the walk can tell them apart.

use super::grammar::Dictionary;
use super::walk::{Use, Walk, index};
use crate::deep;
use crate::term::flag::{DOTTED, OPAQUE, ORIGIN, RAW, UNCHECKED};
use crate::term::{Boxed, Identifier, Name, Node, Occurrence, Repr, Sort, Term, Word};
use std::iter::successors;
use std::rc::Rc;

impl Walk {
    /// For a program: every name means what its text says.
    pub(super) fn tag_text(&mut self, term: &Term) -> Term {
        match (&term.0, term.name()) {
            (Repr::Group(node), _) if node.label.is_some() => term.clone(),
            (Repr::Group(_), _) => copy(term, |item| self.tag_text(item)),
            (Repr::Word(word), Some(name)) if word.hides => {
                self.occurrence(self.identifier(name, Some(word), None, false))
            }
            (_, Some(name)) => {
                let identifier = self.of_program(&name);
                self.occurrence(identifier)
            }
            (_, None) => term.clone(),
        }
    }

    /// For a term from Rust code. Its closed parts from the machine stay as they are, and a variable stays itself.
    pub(super) fn tag_unchecked(&mut self, term: &Term, dictionary: &Dictionary) -> Term {
        match (&term.0, term.name()) {
            (Repr::Group(node), _) if node.is(RAW) => {
                copy(term, |it| self.tag_unchecked(it, dictionary))
            }
            (Repr::Name(_) | Repr::Free(_), Some(name)) => {
                let new = self.identifier(name.clone(), dictionary.get(&name), None, false);
                let identifier = self.by_name.entry(name).or_insert(new).clone();
                self.occurrence(identifier)
            }
            _ => self.tag_variables(term, term.word().is_some()),
        }
    }

    /// For a term that is already resolved. Only bound variables are tagged, unless `all` is set.
    pub(super) fn tag_variables(&mut self, term: &Term, all: bool) -> Term {
        let term = if all { term.spelled_out() } else { term };
        let identifier = match (&term.0, term.name()) {
            (Repr::Group(node), _) if all && !node.is(OPAQUE) || !all && node.newest.get() != 0 => {
                return copy(term, |item| self.tag_variables(item, all));
            }
            (Repr::Var(variable), Some(name)) => match self.by_id.get(&variable.id) {
                Some(known) => known.clone(),
                None => {
                    let new = self.identifier(name, None, None, false);
                    self.by_id.entry(variable.id).or_insert(new).clone()
                }
            },
            (_, Some(name)) if all => self.identifier(name, term.word(), None, false),
            _ => return term.clone(),
        };
        self.occurrence_of(identifier, term.clone())
    }

    pub(super) fn identifier(
        &self,
        name: Name,
        word: Option<&'static Word>,
        renames: Option<(Rc<Identifier>, usize)>,
        is_unreserved: bool,
    ) -> Rc<Identifier> {
        let (word, bindings, lenient) = (word.into(), Default::default(), self.lenient.clone());
        Rc::new(Identifier { name, word, renames, bindings, is_unreserved, lenient })
    }

    /// A name as the program writes it. Unless the program binds a shared one, it is that of the templates.
    pub(super) fn of_program(&mut self, name: &Name) -> Rc<Identifier> {
        if let Some(known) = self.by_name.get(name) {
            return known.clone();
        }
        let word = self.dictionary.as_ref().and_then(|dictionary| dictionary.get(name));
        let shared = word
            .filter(|word| word.sort == Sort::Shared)
            .map(|word| (self.of_templates(name, word), usize::MAX));
        let new = self.identifier(name.clone(), word, shared, !self.layer.notation().reserved);
        self.by_name.entry(name.clone()).or_insert(new).clone()
    }

    pub(super) fn of_templates(&mut self, name: &Name, word: &'static Word) -> Rc<Identifier> {
        let new = self.identifier(name.clone(), Some(word), None, true);
        self.shared.entry(name.clone()).or_insert(new).clone()
    }

    pub(super) fn occurrence(&mut self, identifier: Rc<Identifier>) -> Term {
        let word = identifier.word.get().filter(|word| word.sort != Sort::Shared);
        let original =
            word.map_or_else(|| Term::named(&identifier.name), |word| Term(Repr::Word(word)));
        self.occurrence_of(identifier, original)
    }

    fn occurrence_of(&mut self, identifier: Rc<Identifier>, original: Term) -> Term {
        let (index, name) = (self.uses.len(), identifier.name.clone());
        let [binder, data, expression, assigned, rebound, declared] = [false; 6];
        let occurrence = Occurrence::new(index, identifier.clone());
        self.uses.push(Use {
            identifier,
            name,
            original,
            word: None,
            link: index,
            binder,
            data,
            expression,
            assigned,
            rebound,
            declared,
        });
        Boxed::Occurrence(occurrence).into()
    }

    /// The copy of `tagged` with its expansions in place, in which `replace` has chosen a term for each occurrence.
    pub(super) fn untag(&self, tagged: &Term, replace: &impl Fn(usize) -> Term) -> Term {
        let tagged = &self.current(tagged);
        if let Some(index) = index(tagged) {
            return replace(index);
        }
        if !tagged.is(UNCHECKED) {
            return tagged.clone();
        }
        let own = tagged.summary().0 & ORIGIN;
        self.layer.core().classify(map_but_numbers(tagged, own, &mut |it| self.untag(it, replace)))
    }
}

fn copy(group: &Term, mut tag: impl FnMut(&Term) -> Term) -> Term {
    map_but_numbers(group, group.summary().0 & ORIGIN | UNCHECKED, &mut tag)
}

/// Like `try_map`, but a long group shares its last nodes with the copy if they hold only numbers.
fn map_but_numbers(group: &Term, own: u16, map: &mut dyn FnMut(&Term) -> Term) -> Term {
    let mut shared = None;
    for node in successors(group.node().and_then(|it| it.next.as_ref()), |it| it.next.as_ref()) {
        let is_number = |item: &Term| matches!(item.0, Repr::Int(_) | Repr::Float(_));
        let is_plain = !node.is(RAW) && node.own_items().iter().all(is_number);
        shared = shared.or(Some(node)).filter(|_| is_plain);
    }
    let own_items = group.children().len() - shared.map_or(0, |node| node.len as usize);
    let items = deep(|| group.children().take(own_items).map(map).collect());
    Term::of(Node::chain(items, shared.cloned(), own | group.summary().0 & DOTTED))
        .marked(group.mark())
}

//! What a run notes for a trace that someone reads: a title for each thing, so that one name means
//! one thing, and what those things have come to hold.

use super::Rules;
use crate::term::flag::{MUTED, OBJECTS};
use crate::term::{Boxed, Name, Repr, Term, Title};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem;
use std::rc::{Rc, Weak};

/// How many changes, and how many first values, are kept between two shown steps.
const MOST: usize = 32;

/// How many of the oldest and of the newest variables, and how many parts of each, are searched
/// for an object that has changed.
const SEARCHED: usize = 256;

/// What has been given a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BindingKind {
    /// A parameter that is assigned somewhere, and so has a place in the store; or a location.
    Variable,
    /// A variable that a definition gave a value.
    Definition,
    /// A function, by a definition or an assignment. The value is its code.
    Function,
    /// A function whose variable has gone on to hold another. The value is its code.
    Displaced,
    /// A variable whose value is the same object as before, but has changed inside.
    Changed,
    /// A continuation. The value is its context, with `□` in the hole.
    Continuation,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) title: Title,
    pub(crate) value: Term,
    pub(crate) kind: BindingKind,
}

pub(crate) struct Journal {
    /// Since the last step was handed out.
    pub(crate) changes: Vec<(Term, Term)>,
    pub(crate) firsts: Vec<Entry>,
    /// The objects that have changed since then.
    mutated: Vec<Term>,
    /// How often a function has changed its title.
    pub(crate) epoch: u64,
    /// The continuations of this step, which still lack a title.
    pub(crate) captured: Vec<Term>,
    /// The use of a macro that has just expanded to a loop, whose variable is the next to be made.
    pub(crate) turn: Option<Box<Term>>,
    program: (Rules, Vec<Term>, Vec<Term>),
    /// Made when the first title is.
    names: Option<Names>,
}

#[derive(Default)]
struct Names {
    /// The next number for each name that means something already.
    next: FxHashMap<Name, u32>,
    /// The program's names that end as a numbered one does.
    numbered: FxHashSet<Name>,
}

impl Journal {
    pub(crate) fn new(rules: &Rules, forms: &[Term], globals: &[Term]) -> Journal {
        let program = (rules.clone(), forms.to_vec(), globals.to_vec());
        let (changes, firsts, mutated, captured) = Default::default();
        Journal { changes, firsts, mutated, epoch: 0, captured, turn: None, program, names: None }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.firsts.is_empty() && self.mutated.is_empty()
    }

    /// A title that nothing else in this run has.
    pub(crate) fn title(&mut self, name: &Name) -> Title {
        let (rules, forms, globals) = &self.program;
        let names = self.names.get_or_insert_with(|| Names::of(rules, forms, globals));
        let next = names.next.entry(name.clone()).or_default();
        let is_written = |serial: u32| {
            !names.numbered.is_empty()
                && names.numbered.contains(&Name::new(&format!("{}_{serial}", name.text())))
        };
        while *next > 0 && is_written(*next) {
            *next += 1;
        }
        *next = next.wrapping_add(1);
        Title { name: name.clone(), serial: next.wrapping_sub(1) }
    }

    pub(crate) fn first(&mut self, title: Title, value: &Term, kind: BindingKind) {
        // A value that is replaced before anyone sees it was only a placeholder.
        self.firsts.retain(|first| first.title != title);
        self.firsts.drain(..self.firsts.len().saturating_sub(MOST - 1));
        self.firsts.push(Entry { title, value: value.clone(), kind });
    }

    pub(crate) fn change(&mut self, variable: &Term, value: &Term) {
        self.changes.retain(|(changed, _)| changed.address() != variable.address());
        self.changes.drain(..self.changes.len().saturating_sub(MOST - 1));
        self.changes.push((variable.clone(), value.clone()));
    }

    pub(crate) fn mutate(&mut self, object: &Term) {
        self.mutated.retain(|other| other.address() != object.address());
        self.mutated.drain(..self.mutated.len().saturating_sub(MOST - 1));
        self.mutated.push(object.clone());
    }

    /// Hands out what has been noted. `cells` are the run's, oldest first.
    pub(crate) fn take(&mut self, cells: &[Weak<Boxed>]) -> (Vec<(Term, Term)>, Vec<Entry>) {
        let mutated = mem::take(&mut self.mutated);
        let (oldest, others) = cells.split_at(cells.len().min(SEARCHED));
        let cells = oldest.iter().chain(&others[others.len().saturating_sub(SEARCHED)..]);
        for cell in cells.take_while(|_| !mutated.is_empty()).filter_map(Weak::upgrade) {
            if let Boxed::Cell(cell) = &*cell
                && let Some(value) = &*cell.value.borrow()
                && self.firsts.iter().all(|first| first.title != cell.title())
                && shows_any(value, &mutated)
            {
                self.first(cell.title(), value, BindingKind::Changed);
            }
        }
        (mem::take(&mut self.changes), mem::take(&mut self.firsts))
    }

    /// Notes that the variable `holder` no longer stands for the value `old`. If that is a function
    /// which went by its name, it takes that of another variable that holds it, or one of its own.
    pub(crate) fn displace(&mut self, holder: &Title, old: &Term) {
        let Some(alias) = old.alias() else { return };
        let Some(Boxed::Alias(_, code, titles)) = alias.boxed() else { return };
        titles.heir.borrow_mut().take_if(|heir| heir == holder);
        if alias.title(u64::MAX).as_ref() == Some(holder) {
            let title = titles.heir.take().unwrap_or_else(|| self.title(&holder.name));
            self.epoch += 1;
            titles.later.borrow_mut().push((self.epoch, title.clone()));
            self.first(title, code, BindingKind::Displaced);
        }
    }

    /// Calls each continuation of this step by the first variable in its redex, which is the one
    /// that will hold it in `(call/cc (lambda (return) …))` and in `(shift k …)`.
    pub(crate) fn title_continuations(&mut self, redex: &Term) {
        for continuation in mem::take(&mut self.captured) {
            let mut near = redex
                .children()
                .flat_map(|item| item.spelled_out().children().take(2).chain([item]));
            let variable = |term: &Term| match &term.children().next().unwrap_or(term).0 {
                Repr::Var(variable) => Some(variable.name.clone()),
                _ => None,
            };
            let title = self.title(&near.find_map(variable).unwrap_or(Name::Fixed(&"k")));
            if let Some(Boxed::Continuation(_, slot)) = continuation.boxed() {
                slot.get_or_init(|| title.clone());
            }
            self.first(title, &continuation, BindingKind::Continuation);
        }
    }

    /// Takes note of a use of one of the program's macros, if its expansion is a loop without variables.
    pub(crate) fn expand(&mut self, usage: &Term, expansion: &Term) {
        let is_loop = |name| expansion.head().is_some_and(|word| word.text == name);
        let mut parts = expansion.items().skip(1).map(|part| &part.0);
        if self.program.0.notation.named_loop.is_some_and(is_loop)
            && let (Some(Repr::Var(_)), Some(Repr::Nil)) = (parts.next(), parts.next())
            && expansion.is(MUTED)
        {
            self.turn = Some(Box::new(usage.clone()));
        }
    }

    pub(crate) fn shadowed(&self) -> Rc<[&'static str]> {
        let (rules, forms, globals) = &self.program;
        shadowed(rules, forms, globals).into()
    }
}

/// What each of the cells holds now.
pub(crate) fn held(cells: &[Weak<Boxed>]) -> Vec<Entry> {
    let entry = |boxed: Rc<Boxed>| {
        let Boxed::Cell(cell) = &*boxed else { return None };
        let (title, value) = (cell.title(), cell.value.borrow().clone()?);
        let own = value.alias().filter(|alias| alias.title(u64::MAX).as_ref() == Some(&title));
        Some(match own.and_then(Term::boxed) {
            Some(Boxed::Alias(_, code, _)) => {
                Entry { title, value: code.clone(), kind: BindingKind::Function }
            }
            _ => Entry { title, value, kind: BindingKind::Variable },
        })
    };
    cells.iter().filter_map(Weak::upgrade).filter_map(entry).collect()
}

/// The primitives whose names the program gives to variables of its own: at the top level, or to
/// one in the store if it never uses that primitive.
fn shadowed(rules: &Rules, forms: &[Term], globals: &[Term]) -> Vec<&'static str> {
    let (mut stored, mut used) = (FxHashSet::default(), FxHashSet::default());
    for term in parts(forms).take_while(|_| rules.core.defines) {
        match &term.0 {
            Repr::Var(variable) if variable.assigned => _ = stored.insert(variable.name.text()),
            Repr::Word(word) => _ = used.insert(word.text),
            _ => {}
        }
    }
    stored.retain(|name| !used.contains(name));
    stored.extend(globals.iter().filter_map(Term::as_symbol));
    if stored.is_empty() {
        return Vec::new();
    }
    let primitives = rules.all_words().filter(|word| word.value).map(|word| word.text);
    primitives.filter(|text| stored.contains(text)).collect()
}

/// All the parts of the forms, with a shared group's items only once.
fn parts(forms: &[Term]) -> impl Iterator<Item = &Term> {
    let (mut waiting, mut seen) = (Vec::from_iter(forms), FxHashSet::default());
    std::iter::from_fn(move || {
        let term = waiting.pop()?;
        if term.node().is_some_and(|node| seen.insert(Rc::as_ptr(node))) {
            waiting.extend(term.children());
        }
        Some(term)
    })
}

/// Whether one of the objects is among the first parts that `value` shows.
fn shows_any(value: &Term, objects: &[Term]) -> bool {
    let (mut parts, mut done) = (vec![value.clone()], 0);
    while let Some(part) = parts.get(done).filter(|_| done < SEARCHED).cloned() {
        if objects.iter().any(|object| object.address() == part.address()) {
            return true;
        }
        let is_wanted = |it: &&Term| it.summary().0 & OBJECTS != 0;
        match part.as_object() {
            Some(it) => {
                parts.extend(it.fields.borrow().iter().take(SEARCHED).filter(is_wanted).cloned())
            }
            None if part.alias().is_some() => {}
            None => parts
                .extend(part.spelled_out().children().take(SEARCHED).filter(is_wanted).cloned()),
        }
        done += 1;
    }
    false
}

impl Names {
    fn of(rules: &Rules, forms: &[Term], globals: &[Term]) -> Names {
        let mut names = Names::default();
        let shadowed = shadowed(rules, forms, globals);
        let words = rules.all_words().filter(|word| !shadowed.contains(&word.text));
        let words = words.map(|word| Name::Fixed(&word.text));
        names.next.extend(words.chain(globals.iter().filter_map(Term::name)).map(|name| (name, 1)));
        for term in parts(forms) {
            let Some(name) = term.name() else { continue };
            if name.text().contains('_') && name.text().ends_with(|c: char| c.is_ascii_digit()) {
                names.numbered.insert(name.clone());
            }
            if matches!(term.0, Repr::Free(_)) {
                names.next.insert(name, 1);
            }
        }
        names
    }
}

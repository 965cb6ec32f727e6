//! Follows the generated `scope` function through a tagged term, and notes what each name is.

use super::calls::Calls;
use super::parts::Expression;
use crate::rules::Rules;
use crate::term::flag::{RAW, UNCHECKED};
use crate::term::matching::{is_var, is_word};
use crate::term::{Boxed, Name, Node, Repr, Sort, Term};
use crate::{ReadError, deep};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem;
use std::rc::Rc;

/// What a binder and a use must have in common to be the same variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Text(Name),
    Id(u64),
    Free,
}

/// What is known of one occurrence of a name.
pub(super) struct Use {
    pub(super) key: Key,
    pub(super) name: Name,
    /// What the name is if nothing binds it.
    pub(super) original: Term,
    /// An occurrence of the same variable. Following these ends at its binder, or at itself.
    link: usize,
    /// Whether a shape has asked for a variable here.
    pub(super) variable: bool,
    pub(super) binder: bool,
    pub(super) data: bool,
    pub(super) expression: bool,
    pub(super) assigned: bool,
    pub(super) rebound: bool,
}

impl Use {
    pub(super) fn new(link: usize, key: Key, name: Name, original: Term) -> Use {
        let [variable, binder, data, expression, assigned, rebound] = [false; 6];
        Use { key, name, original, link, variable, binder, data, expression, assigned, rebound }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    Bind(usize),
    Unbind(usize),
    Use(usize),
}

/// The state of a walk. Its public methods are for generated code.
pub struct Walk {
    pub(super) layer: Rules,
    pub(super) uses: Vec<Use>,
    pub(super) events: Vec<Event>,
    /// The occurrences that define a variable of the whole program.
    pub(super) globals: Vec<usize>,
    /// The groups that are expressions.
    pub(super) expressions: FxHashSet<*const Node>,
    /// The first fault, and the part of the tagged term that it is in.
    pub(super) error: Option<(ReadError, Term)>,
    in_scope: FxHashMap<Key, Vec<usize>>,
    binders: Vec<usize>,
    open_scopes: usize,
    pub(super) calls: Calls,
    /// Lets a reserved name fit where a variable must, to report that rather than the shape.
    pub(super) lenient: bool,
    /// If set, the walk is over one resolved form, and lists its expressions without entering them.
    pub(super) shallow: Option<Vec<Expression>>,
}

impl Walk {
    pub(super) fn new(layer: &Rules) -> Walk {
        Walk {
            layer: layer.clone(),
            uses: Vec::new(),
            events: Vec::new(),
            globals: Vec::new(),
            expressions: FxHashSet::default(),
            error: None,
            in_scope: FxHashMap::default(),
            binders: Vec::new(),
            open_scopes: 0,
            calls: Calls::default(),
            lenient: false,
            shallow: None,
        }
    }

    pub fn core(&self) -> &'static crate::term::Core {
        self.layer.core
    }

    pub fn is_var(&mut self, term: &Term) -> bool {
        if let Some(index) = index(term) {
            self.uses[index].variable = true;
        }
        is_var(term) || self.lenient && index(term).is_some()
    }

    /// Also for a primitive, of which it is not yet known whether a binder captures it.
    pub fn is_word(&self, term: &Term, tag: u32, text: &str) -> bool {
        is_word(index(term).map_or(term, |index| &self.uses[index].original), tag, text)
    }

    pub fn expr(&mut self, term: &Term) {
        if let Some(expressions) = &mut self.shallow {
            let scope = self.binders.iter().map(|&at| self.uses[at].original.clone()).collect();
            return expressions.push(Expression { place: term, scope });
        }
        let lenient = mem::take(&mut self.lenient);
        match (&term.0, index(term)) {
            (Repr::Group(node), _) if node.is(UNCHECKED) => {
                if self.expressions.insert(Rc::as_ptr(node)) {
                    self.written_group(term);
                }
            }
            (Repr::Group(node), _) if node.is(RAW) => self.made_group(term),
            (Repr::Nil, _) => self.fail(term, "`()` is not an expression".into(), None),
            (_, Some(index)) => {
                self.uses[index].expression = true;
                match term.word() {
                    None => self.refer(index),
                    Some(_) if self.layer.clone().scope(term, self) => {}
                    Some(_) => self.misshapen(term, term),
                }
            }
            (Repr::Group(_) | Repr::Word(_) | Repr::Void, _) => {}
            _ if term.name().is_some() => {}
            // Continuations, characters and objects are values in any language.
            (Repr::Boxed(boxed), _) if !matches!(**boxed, Boxed::Str(..)) => {}
            _ if (self.layer.core.is_value)(term) => {}
            _ => self.fail(term, format!("{} is not a value of this language", term.brief()), None),
        }
        self.lenient = lenient;
    }

    pub fn data(&mut self, term: &Term) {
        if let Some(index) = index(term) {
            self.uses[index].data = true;
        } else if term.is(RAW) {
            deep(|| term.children().for_each(|item| self.data(item)));
        }
    }

    pub fn open(&mut self) -> usize {
        self.open_scopes += 1;
        self.binders.len()
    }

    pub fn close(&mut self, scope: usize) {
        self.open_scopes -= 1;
        for binder in self.binders.drain(scope..).rev() {
            self.in_scope.entry(self.uses[binder].key.clone()).or_default().pop();
            self.events.push(Event::Unbind(binder));
        }
    }

    pub fn bind(&mut self, term: &Term) {
        if self.shallow.is_some()
            && let Repr::Var(variable) = &term.0
        {
            self.binders.push(self.uses.len());
            return self.uses.push(Use::new(0, Key::Free, variable.name.clone(), term.clone()));
        }
        let Some(index) = self.variable(term, "bound") else { return };
        let this = &mut self.uses[index];
        let others = self.in_scope.entry(this.key.clone()).or_default();
        this.rebound |= this.binder && others.contains(&index);
        this.binder = true;
        others.push(index);
        self.binders.push(index);
        self.events.push(Event::Bind(index));
    }

    pub fn assign(&mut self, term: &Term) {
        let Some(index) = self.variable(term, "assigned") else { return };
        self.uses[index].assigned = true;
        self.refer(index);
    }

    pub fn define(&mut self, term: &Term) {
        let Some(index) = self.variable(term, "defined") else { return };
        if self.open_scopes > 0 {
            let message = format!("`{term}` cannot be defined here");
            let help =
                "this place needs an expression; if it ends a body, add one after the definition";
            return self.fail(term, message, Some(help.into()));
        }
        self.uses[index].assigned = true;
        self.globals.push(index);
    }

    fn variable(&mut self, term: &Term, done: &str) -> Option<usize> {
        if let Some(word) = term.word().filter(|word| word.sort != Sort::Primitive) {
            let message = format!("`{}` is reserved and cannot be {done}", word.text);
            let help = format!("it names a {}; choose another name", word.sort.noun());
            self.fail(term, message, Some(help));
        }
        index(term).filter(|&index| self.uses[index].key != Key::Free)
    }

    fn refer(&mut self, index: usize) {
        self.events.push(Event::Use(index));
        let innermost = self.in_scope.get(&self.uses[index].key).and_then(|binders| binders.last());
        if let Some(&binder) = innermost {
            let (from, to) = (self.root(index), self.root(binder));
            // A template that uses one binder under another of the same name makes them one.
            self.uses[to].rebound |= from != to && self.uses[from].binder;
            self.uses[from].link = to;
        }
    }

    /// The occurrence that stands for all of the same variable.
    pub(super) fn root(&self, mut index: usize) -> usize {
        while self.uses[index].link != index {
            index = self.uses[index].link;
        }
        index
    }

    /// Ties the names that nothing binds to the program's definitions, and keeps one of each of those.
    pub(super) fn link_globals(&mut self) {
        let mut defined = FxHashMap::default();
        self.globals.retain(|&index| {
            *defined.entry(self.uses[index].key.clone()).or_insert(index) == index
        });
        for (index, this) in self.uses.iter_mut().enumerate() {
            if let Some(&global) = defined.get(&this.key)
                && this.link == index
                && !this.binder
                && !this.data
            {
                this.link = global;
            }
        }
        self.globals.iter().for_each(|&index| self.uses[index].binder = true);
    }

    pub(super) fn misshapen(&mut self, term: &Term, at: &Term) {
        let Some(word) = term.head().or(term.word()) else {
            return self.fail(at, format!("{} is not an expression", term.brief()), None);
        };
        let layer = self.layer.clone();
        let mut shapes = layer.shapes_of(word.tag);
        let mut message = match word.sort {
            Sort::Keyword => format!("the keyword `{}` is not an expression", word.text),
            sort => {
                format!("{} fits no shape of the {} `{}`", term.brief(), sort.noun(), word.text)
            }
        };
        if let Some(outer) = at.head().filter(|_| !term.is_identical(at)) {
            // A hidden sugar has no shapes, and means nothing to the program's author.
            let is_helper = word.sort == Sort::Sugar && shapes.is_empty();
            let cause = if is_helper { String::new() } else { format!(": {message}") };
            // Values are left out of the parts of templates that are walked.
            let cause = cause.replace(&Term::from(()).to_string(), "_");
            message = format!("{} is not a well-formed `{}`{cause}", at.brief(), outer.text);
        }
        shapes.dedup();
        let help = (!shapes.is_empty()).then(|| format!("write {}", shapes.join(" or ")));
        self.fail(at, message, help);
    }

    pub(super) fn fail(&mut self, at: &Term, message: String, help: Option<String>) {
        if self.error.is_none() {
            let placed = index(at).is_some() || at.is(UNCHECKED);
            let at = if placed { at } else { &self.calls.written };
            let error = help.into_iter().fold(ReadError::new(message), ReadError::with_help);
            self.error = Some((error, at.clone()));
        }
    }
}

pub(super) fn index(term: &Term) -> Option<usize> {
    if let Boxed::Occurrence(occurrence) = term.boxed()? { Some(occurrence.index) } else { None }
}

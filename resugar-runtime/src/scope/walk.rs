//! Follows the placements through a tagged term, and notes what each name is.

use super::agree::Arguments;
use super::grammar::{Dictionary, Grammar, Role};
use super::place::{Child, Kind, Placement, Refusal, address};
use super::syntax_rules::Macro;
use crate::term::flag::{RAW, UNCHECKED};
use crate::term::{Binding, Boxed, Identifier, Name, Occurrence, Repr, Sort, Term, Word};
use crate::{Limits, ReadError, deep};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::rc::Rc;

/// What is known of one occurrence of a name.
pub(super) struct Use {
    pub(super) identifier: Rc<Identifier>,
    pub(super) name: Name,
    /// What the name is if nothing binds it.
    pub(super) original: Term,
    /// The form or sugar whose use it heads.
    pub(super) word: Option<&'static Word>,
    /// An occurrence of the same variable. Following these ends at its binder, or at itself.
    pub(super) link: usize,
    pub(super) binder: bool,
    pub(super) data: bool,
    pub(super) expression: bool,
    /// Whether it needs a cell.
    pub(super) assigned: bool,
    pub(super) rebound: bool,
    /// Whether the body around it has taken note that it is defined here.
    pub(super) declared: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    Bind(usize),
    Unbind(usize),
    Use(usize),
}

pub(super) struct Walk {
    pub(super) layer: Rc<dyn Grammar>,
    /// Set for a program that is being read. In a resolved term, nothing expands.
    pub(super) dictionary: Option<Dictionary>,
    pub(super) limits: Limits,
    pub(super) uses: Vec<Use>,
    pub(super) events: Vec<Event>,
    /// The occurrences that define a variable of the whole program.
    pub(super) globals: Vec<usize>,
    /// The addresses of the groups that are expressions.
    pub(super) expressions: FxHashSet<usize>,
    /// Those of the items of an expression that defines nothing, which need not be asked in their turn.
    pub(super) barren: FxHashSet<usize>,
    /// The first fault, and the parts of the tagged term that it is in, outermost first.
    pub(super) error: Option<(ReadError, Vec<Term>)>,
    /// The expressions around the present place.
    pub(super) around: Vec<Term>,
    /// Each use that has expanded, by its address, and what it expanded to.
    pub(super) replaced: FxHashMap<usize, (Term, Term)>,
    pub(super) expansions: u64,
    /// Set inside an argument that is never evaluated, where nothing expands.
    pub(super) is_dropped: bool,
    pub(super) macros: Vec<Rc<Macro>>,
    /// Set while the walk only asks whether a term defines something.
    pub(super) is_asking: bool,
    /// The program's names, the resolved variables, and the `shared` names as templates have them.
    pub(super) by_name: FxHashMap<Name, Rc<Identifier>>,
    pub(super) by_id: FxHashMap<u64, Rc<Identifier>>,
    pub(super) shared: FxHashMap<Name, Rc<Identifier>>,
    pub(super) lenient: Rc<Cell<bool>>,
    /// The occurrences whose bindings are in force, and how many scopes, binders and bodies are open.
    pub(super) bound: Vec<usize>,
    pub(super) depth: usize,
    /// The count of live bytes at which expanding has passed the memory limit.
    pub(super) ceiling: usize,
}

impl Walk {
    pub(super) fn new(layer: &dyn Grammar) -> Walk {
        let (uses, events, globals, expressions, around, replaced, macros) = Default::default();
        let (by_name, by_id, shared, lenient, bound, limits) = Default::default();
        Walk {
            layer: layer.shared(),
            dictionary: None,
            limits,
            uses,
            events,
            globals,
            expressions,
            barren: FxHashSet::default(),
            error: None,
            around,
            replaced,
            expansions: 0,
            is_dropped: false,
            macros,
            is_asking: false,
            by_name,
            by_id,
            shared,
            lenient,
            bound,
            depth: 0,
            ceiling: usize::MAX,
        }
    }

    pub(super) fn is_reading(&self) -> bool {
        self.dictionary.is_some()
    }

    /// Whether a name stands for a form, a sugar, a keyword or a macro here.
    pub(super) fn is_syntax(&self, term: &Term) -> bool {
        occurrence(term).is_some() && (term.word().is_some() || self.macro_of(term).is_some())
    }

    /// Whether a group that starts with this name may be something other than an application.
    pub(super) fn heads_groups(&self, name: &Term) -> bool {
        let Some(word) = name.word() else { return self.macro_of(name).is_some() };
        let shapes = || self.layer.shapes(word.tag);
        match word.sort {
            Sort::Primitive => false,
            Sort::Sugar => {
                shapes().iter().any(|shape| shape.starts_with('('))
                    || self.layer.roles(name).is_none()
            }
            _ => true,
        }
    }

    pub(super) fn expr(&mut self, term: &Term) {
        self.visit(term, Role::Expr);
    }

    /// `role` is `Expr`, or `Item` for a part of a body whose definitions are declared.
    pub(super) fn visit(&mut self, term: &Term, role: Role) {
        let term = &self.current(term);
        match (&term.0, index(term)) {
            (Repr::Group(node), _) if node.is(UNCHECKED) => {
                if self.expressions.insert(Rc::as_ptr(node).addr()) {
                    self.compound(term, role);
                }
            }
            (Repr::Nil, _) => self.fail(term, "`()` is not an expression".into(), None),
            (_, Some(index)) => {
                self.uses[index].expression = true;
                if self.is_syntax(term) {
                    self.compound(term, role)
                } else {
                    self.refer(term, index)
                }
            }
            (Repr::Group(_) | Repr::Word(_) | Repr::Void, _) => {}
            (Repr::Boxed(boxed), _) if !matches!(**boxed, Boxed::Str(..)) => {}
            _ if term.as_symbol().is_some() || (self.layer.core().is_value)(term) => {}
            _ => self.fail(term, format!("{} is not a value of this language", term.brief()), None),
        }
    }

    fn compound(&mut self, term: &Term, role: Role) {
        if self.error.is_some() && self.expansions > self.limits.steps {
            return;
        }
        self.around.push(term.clone());
        deep(|| {
            self.meet_macro(term);
            match self.decide(term, role) {
                Ok((placement, arguments)) => self.enter(term, &placement, &arguments, role),
                Err(refusal) => {
                    if let Some(expansion) = self.expand(term, refusal) {
                        self.replace(term, &expansion);
                        self.visit(&expansion, role);
                    }
                }
            }
        });
        self.around.pop();
    }

    /// The placement of a use that stays as it is.
    pub(super) fn decide(
        &mut self,
        term: &Term,
        role: Role,
    ) -> Result<(Placement, Arguments), Refusal> {
        if self.is_reading() && self.is_eager_macro(term) {
            return Err(Refusal::Expand(false));
        }
        let placement = self.place(term)?;
        if self.is_reading() && role == Role::Expr && self.needs_a_body(term, &placement) {
            return Err(Refusal::Expand(false));
        }
        let arguments =
            if placement.is_sugar { placement.arguments() } else { Arguments::default() };
        if placement.is_sugar && self.is_reading() && !self.agrees(term, &placement, &arguments) {
            return Err(Refusal::Expand(false));
        }
        Ok((placement, arguments))
    }

    fn enter(&mut self, term: &Term, placement: &Placement, arguments: &Arguments, role: Role) {
        // A macro's word is known only while its binding is in force.
        if let Some(head) = index(term.items().next().unwrap_or(term)) {
            self.uses[head].word = term.head().or(term.word());
        }
        self.frame(placement, 0, role);
        let mut dropped = Vec::new();
        if placement.has_calls() {
            Walk::dropped(term, true, arguments, &mut dropped);
        }
        for (argument, places) in arguments.values() {
            let is_only = |wanted: &[Role]| places.iter().all(|(role, _)| wanted.contains(role));
            if is_only(&[Role::Unused]) {
                dropped.push(argument.clone());
            } else if is_only(&[Role::Unused, Role::Inspected]) && index(argument).is_some() {
                self.data(argument);
            }
        }
        // What is dropped may be syntax of the sugar's own, and so is never at fault and defines nothing.
        let outside = (self.error.take(), std::mem::replace(&mut self.is_dropped, true));
        self.depth += 1;
        dropped.iter().for_each(|argument| self.expr(argument));
        self.depth -= 1;
        (self.error, self.is_dropped) = outside;
    }

    /// `items` is the role that the frame's items have.
    fn frame(&mut self, placement: &Placement, frame: usize, mut items: Role) {
        let (outer, depth) = (self.bound.len(), self.depth);
        match &placement.frames[frame].kind {
            Kind::Term => {}
            Kind::Scope => {
                self.depth += 1;
                self.check_distinct(placement, frame);
            }
            Kind::Binder(binder) => {
                self.depth += 1;
                self.variable(binder, "bound").into_iter().for_each(|index| self.bind(index, None));
            }
            Kind::Body => {
                (self.depth, items) = (depth + 1, Role::Item);
                self.open_body(&placement.items(frame));
            }
        }
        for child in &placement.frames[frame].children {
            match child {
                Child::Frame(inner) => deep(|| self.frame(placement, *inner, items)),
                Child::Part(Role::Expr, term) => self.expr(term),
                Child::Part(Role::Item, term) => self.visit(term, items),
                Child::Part(Role::Data, term) => self.data(term),
                Child::Part(Role::Assign, term) => self.assign(term),
                Child::Part(Role::Define, term) => self.define(term),
                Child::Part(..) => {}
            }
        }
        self.close(outer);
        self.depth = depth;
    }

    /// Ends the bindings that were made since there were `outer`.
    pub(super) fn close(&mut self, outer: usize) {
        for binder in self.bound.drain(outer..).rev() {
            let binding = self.uses[binder].identifier.bindings.borrow_mut().pop();
            self.events
                .extend(binding.filter(|it| it.sugar.is_none()).map(|_| Event::Unbind(binder)));
        }
    }

    /// `sugar` is the number of the macro that the name is to stand for.
    pub(super) fn bind(&mut self, index: usize, sugar: Option<usize>) {
        let this = &mut self.uses[index];
        let mut bindings = this.identifier.bindings.borrow_mut();
        this.rebound |= this.binder && bindings.iter().any(|other| other.binder == index);
        this.binder = sugar.is_none();
        bindings.push(Binding {
            depth: self.depth,
            binder: index,
            sugar: sugar.map(|number| (number, None)),
        });
        if self.depth > 0 {
            self.bound.push(index);
            self.events.extend(sugar.is_none().then_some(Event::Bind(index)));
        }
    }

    pub(super) fn data(&mut self, term: &Term) {
        if let Some(index) = index(term) {
            self.uses[index].data = true;
        } else if term.is(RAW) {
            deep(|| term.children().for_each(|item| self.data(item)));
        }
    }

    fn assign(&mut self, term: &Term) {
        let Some(index) = index(term) else { return };
        match self.uses[index].identifier.meaning().filter(|word| word.sort != Sort::Shared) {
            Some(word) if word.sort == Sort::Primitive => {
                let help = "define a variable of that name first".into();
                self.fail(
                    term,
                    format!("the primitive `{}` cannot be assigned", word.text),
                    Some(help),
                );
            }
            _ if self.is_syntax(term) => self.reserved(term, "assigned"),
            _ => {}
        }
        self.uses[index].assigned = true;
        self.refer(term, index);
    }

    /// The occurrence of a name that is to be bound or defined.
    pub(super) fn variable(&mut self, term: &Term, done: &str) -> Option<usize> {
        let identifier = &occurrence(term)?.identifier;
        if !identifier.is_unreserved
            && identifier.syntax().is_some_and(|word| word.sort != Sort::Keyword)
        {
            self.reserved(term, done);
        }
        index(term)
    }

    fn refer(&mut self, term: &Term, index: usize) {
        self.events.push(Event::Use(index));
        let identifier = self.uses[index].identifier.clone();
        match identifier.lookup(usize::MAX) {
            Ok(Binding { binder, .. }) => {
                let (from, to) = (self.root(index), self.root(binder));
                // A template that uses one binder under another of the same name makes them one.
                self.uses[to].rebound |= from != to && self.uses[from].binder;
                self.uses[from].link = to;
            }
            Err(free) if free.word.get().is_some_and(|word| word.sort == Sort::Shared) => {
                let help = "it has a meaning only inside a sugar that binds it".into();
                self.fail(term, format!("nothing around this binds `{term}`"), Some(help));
            }
            Err(_) => {}
        }
    }

    /// The occurrence that stands for all of the same variable.
    pub(super) fn root(&self, mut index: usize) -> usize {
        while self.uses[index].link != index {
            index = self.uses[index].link;
        }
        index
    }

    /// Ties the names that were free when the walk met them to the definitions that it met later.
    pub(super) fn link_globals(&mut self) {
        for (index, this) in self.uses.iter_mut().enumerate() {
            if this.link == index
                && (this.expression || this.assigned)
                && !this.binder
                && let Ok(Binding { binder, sugar: None, .. }) = this.identifier.lookup(0)
                && this.original.word().is_none_or(|word| word.sort == Sort::Primitive)
            {
                this.link = binder;
            }
        }
    }

    /// What stands in a term's place, after the expansions so far.
    pub(super) fn current<'a>(&'a self, mut term: &'a Term) -> Term {
        while let Some((_, expansion)) = address(term).and_then(|it| self.replaced.get(&it)) {
            term = expansion;
        }
        term.clone()
    }

    pub(super) fn replace(&mut self, term: &Term, expansion: &Term) {
        self.replaced.extend(address(term).map(|it| (it, (term.clone(), expansion.clone()))));
    }
}

pub(super) fn occurrence(term: &Term) -> Option<&Occurrence> {
    if let Boxed::Occurrence(occurrence) = term.boxed()? { Some(occurrence) } else { None }
}

pub(super) fn index(term: &Term) -> Option<usize> {
    Some(occurrence(term)?.index)
}

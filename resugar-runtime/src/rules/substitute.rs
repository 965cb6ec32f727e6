//! Substitution. Variables are told apart by identity, so it cannot capture and needs no scope rules.
//!
//! It relies on one invariant: inside a variable's scope, no binder of the same variable can be
//! reached. Copies of a binder do end up there, but only within a closed term, which is *sealed*
//! and skipped. Where that cannot be known, the body's binders are made fresh first.

use super::Stepper;
use crate::term::flag::{FRESH, INTRODUCED, MUTED};
use crate::term::{Core, Name, Node, Repr, SHALLOW, Sort, Term, probe};
use crate::{Fault, Limit, deep, meter, scope};
use std::rc::Rc;

pub(crate) struct Binding {
    id: u64,
    rebound: bool,
    value: Term,
}

impl Stepper {
    /// Where the bindings of the next substitution start.
    #[inline(always)]
    pub fn bindings(&self) -> usize {
        self.bindings.len()
    }

    /// Adds `variable := value` to the next substitution. An assigned variable gets a cell instead.
    #[inline]
    pub fn bind(&mut self, variable: &Term, mut value: Term) {
        let Repr::Var(variable) = &variable.0 else { return };
        if probe::is_on() {
            value = self.shared_in_plan(value, variable.assigned.then(|| variable.name.clone()));
        } else {
            if value.node().is_some() {
                value = self.shared(&value);
            }
            if variable.assigned {
                value = self.effects.allocate(&variable.name, Some(value));
            }
        }
        self.bindings.push(Binding { id: variable.id, rebound: variable.rebound, value });
    }

    /// A value that is about to be copied: closed, and with its identity if it takes one.
    #[inline]
    pub fn shared(&mut self, value: &Term) -> Term {
        self.core.seal(value);
        // Past the memory limit it stays a term, for the rule that takes it apart to report.
        self.effects.share(value).unwrap_or_else(|_| value.clone())
    }

    /// The slot for what `bind` makes of the value, unless that is sure to be the value itself.
    #[cold]
    fn shared_in_plan(&mut self, mut value: Term, cell: Option<Name>) -> Term {
        value.mark_new();
        self.core.seal(&value);
        let allocate = self.effects.world.allocate;
        let stays = match value.node() {
            None => allocate.is_none() || !value.is_unknown(),
            Some(node) if node.is(FRESH) => !value.is_value() && allocate.is_none(),
            Some(node) => allocate.is_none_or(|allocate| {
                node.size <= 1 << 12 && probe::under(None, || allocate(&value)).is_none()
            }),
        };
        if stays && cell.is_none() {
            return value;
        } else if cell.is_none() && (value.is_hidden() || !value.is_value()) {
            probe::gives_up();
        }
        probe::share(Some(value), cell)
    }

    /// Like `bind`, for a term that may be open, and so may hold a copy of a binder that it lands under.
    pub fn bind_open(&mut self, variable: &Term, mut value: Term) {
        let Repr::Var(variable) = &variable.0 else { return };
        let rebound = variable.rebound || value.node().is_some_and(|node| node.newest.get() != 0);
        if variable.assigned && !probe::gives_up() {
            value = self.effects.allocate(&variable.name, Some(value));
        }
        self.bindings.push(Binding { id: variable.id, rebound, value });
    }

    /// Applies the bindings from `start` on, all at once.
    pub fn substitute(&mut self, start: usize, mut body: Term) -> Option<Term> {
        let done = self.substitute_in(start, &mut body);
        done.map_or_else(|fault| self.fail(fault), |()| Some(body))
    }

    #[inline]
    pub(crate) fn substitute_in(&mut self, start: usize, body: &mut Term) -> Result<(), Fault> {
        let bindings = &mut self.bindings[start..];
        if bindings.len() > 1 {
            // If a form binds one variable twice, the last binding counts, and here it comes first.
            bindings.reverse();
            bindings.sort_by_key(|binding| binding.id);
        }
        let Some(first) = bindings.first() else { return Ok(()) };
        if self.core.open || bindings.iter().any(|binding| binding.rebound) {
            if probe::gives_up() {
                return Ok(());
            }
            *body = scope::refresh(body, &self.layer, self.effects.limits.size)?;
        }
        let ceiling = self.effects.ceiling;
        Substitution { oldest: first.id, bindings, core: self.core, ceiling }.term(body);
        self.bindings.truncate(start);
        if meter::live() > ceiling {
            return Err(Limit::Memory(self.effects.limits.memory).into());
        }
        Ok(())
    }

    /// `{ |effects| effects.declare(body) }`, which a plan may then take ahead of time.
    pub fn declare(&mut self, body: &Term) -> Option<Term> {
        if probe::is_on() && body.node().is_some() {
            return self.open_body(body.clone()).ok();
        }
        let body = self.effects()?.declare(body);
        self.made(Ok(body))
    }

    /// The second half of `Effects::declare`. The body and its definitions then show as the user's own.
    pub(super) fn open_body(&mut self, body: Term) -> Result<Term, Fault> {
        self.effects.declares = false;
        let (start, mut variables) = (self.bindings.len(), Vec::new());
        scope::defined(&body, &self.layer, &mut variables);
        let shown = |term: &Term| -> Result<Term, Fault> {
            let defines =
                term.is(INTRODUCED) && term.head().is_some_and(|it| it.sort == Sort::Definition);
            if defines { term.try_map(0, |item| Ok(item.clone())) } else { Ok(term.clone()) }
        };
        let is_sequence = body.head().is_some_and(|word| word.sort == Sort::Sequence);
        let mut body = if is_sequence && !body.is(MUTED) { body.try_map(0, shown)? } else { body };
        for variable in variables {
            let Repr::Var(variable) = &variable.0 else { continue };
            let value = match probe::is_on() {
                true => probe::share(None, Some(variable.name.clone())),
                false => self.effects.allocate(&variable.name, None),
            };
            self.bindings.push(Binding { id: variable.id, rebound: variable.rebound, value });
        }
        self.substitute_in(start, &mut body)?;
        Ok(body)
    }

    /// Replaces the variables that a program defines by cells, and returns those.
    /// `kept` are those of an earlier part of the program.
    pub(crate) fn link(
        &mut self,
        globals: &[Term],
        forms: &mut [Term],
        mut kept: Option<Vec<Term>>,
    ) -> Vec<Term> {
        let mut bindings = Vec::new();
        for global in globals {
            let Repr::Var(variable) = &global.0 else { continue };
            // Until its definition runs, a name that shadows a primitive is still the primitive.
            let primitive = self.layer.all_words().find(|word| word.text == variable.name.text());
            let value = primitive
                .filter(|word| word.sort == Sort::Primitive)
                .map(|word| Term(Repr::Word(word)));
            let old = kept.as_mut().and_then(|kept| {
                Some(kept.remove(kept.iter().position(|it| it.as_symbol() == global.as_symbol())?))
            });
            let value = old.unwrap_or_else(|| self.effects.allocate(&variable.name, value));
            bindings.push(Binding { id: variable.id, rebound: false, value });
        }
        let cells: Vec<_> = bindings.iter().map(|binding| binding.value.clone()).collect();
        if kept.is_some() {
            self.effects.later.clone_from(&cells);
        }
        bindings.sort_unstable_by_key(|binding| binding.id);
        if let Some(oldest) = bindings.first().map(|binding| binding.id) {
            let (core, ceiling) = (self.core, usize::MAX);
            let substitution = Substitution { oldest, bindings: &bindings, core, ceiling };
            let mut free = self.layer.free.to_vec();
            forms.iter_mut().chain(&mut free).for_each(|form| substitution.term(form));
            self.layer.free = free.into();
        }
        cells
    }
}

struct Substitution<'a> {
    /// Sorted by id.
    bindings: &'a [Binding],
    oldest: u64,
    core: &'a Core,
    /// Copying a term that shares much can take any amount of memory, so it gives up here.
    ceiling: usize,
}

impl Substitution<'_> {
    #[inline(always)]
    fn term(&self, term: &mut Term) {
        match &mut term.0 {
            Repr::Var(variable) => {
                let index = self.bindings.partition_point(|binding| binding.id < variable.id);
                if let Some(binding) = self.bindings.get(index).filter(|it| it.id == variable.id) {
                    *term = binding.value.clone();
                }
            }
            Repr::Group(node) if node.newest.get() >= self.oldest => {
                self.node(node);
                *term = self.core.test(std::mem::take(term));
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn node(&self, node: &mut Rc<Node>) {
        if node.size <= SHALLOW {
            self.items(Node::own(node));
        } else {
            self.large_node(node);
        }
    }

    #[inline(never)]
    fn large_node(&self, node: &mut Rc<Node>) {
        if meter::live() <= self.ceiling {
            deep(|| self.items(Rc::make_mut(node)));
        }
    }

    fn items(&self, node: &mut Node) {
        for item in node.items.iter_mut().take(node.count.into()) {
            self.term(item);
        }
        if let Some(next) = &mut node.next
            && next.newest.get() >= self.oldest
        {
            self.node(next);
        }
        node.sum_up();
    }
}

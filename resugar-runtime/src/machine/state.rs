//! A whole state of the machine, to come back to, and all the steps that one has.

use super::careful::{Chooser, Pick};
use super::{Event, Machine};
use crate::halt::catching;
use crate::meter::Charge;
use crate::term::flag::CELLS;
use crate::term::{Boxed, Repr, Stack, Term};
use crate::{Fault, Limit, deep};
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// States share their cells and objects, so each says what those that it reaches hold.
#[derive(Clone)]
pub(crate) struct State {
    pub(crate) term: Term,
    pub(crate) store: Vec<(Term, Vec<Term>)>,
    pub(crate) output: String,
    forms: Vec<super::Waiting>,
    in_definition: bool,
    cells_made: usize,
}

/// Equal for the states that are equal up to the renaming of variables and cells.
pub(crate) struct Key(Box<[u8]>, #[expect(dead_code, reason = "held for its drop")] Charge);

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.0 == other.0
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write(&self.0);
    }
}

impl Machine {
    pub(crate) fn save(&mut self) -> Result<(State, Key), Fault> {
        let (term, effects) = (self.whole(), &self.stepper.effects);
        let mut writer = Writer {
            machine: self,
            bytes: Vec::with_capacity(256),
            numbers: FxHashMap::default(),
            cells: Vec::new(),
            room: effects.limits.size,
        };
        writer.number(b'f', self.forms.len() as u64);
        writer.text(b'o', &effects.output);
        let roots = self.forms.iter().map(|(form, ..)| form).filter(|form| form.is(CELLS));
        roots.chain(&self.globals).chain([&term]).try_for_each(|root| writer.whole(root))?;
        let mut store = Vec::new();
        while let Some(cell) = writer.cells.get(store.len()).cloned() {
            let value = match cell.boxed() {
                Some(Boxed::Cell(location)) => Vec::from_iter(location.value.borrow().clone()),
                _ => cell.as_object().map_or(Vec::new(), |object| object.fields.borrow().to_vec()),
            };
            writer.number(b'=', value.len() as u64);
            value.iter().try_for_each(|value| writer.whole(value))?;
            store.push((cell, value));
        }
        let (charge, output) = (Charge::new(writer.bytes.len() + 256), effects.output.clone());
        let (forms, in_definition) = (self.forms.clone(), self.in_definition);
        let state = State { term, store, output, forms, in_definition, cells_made: effects.made };
        Ok((state, Key(writer.bytes.into(), charge)))
    }

    pub(crate) fn load(&mut self, state: &State) {
        let effects = &mut self.stepper.effects;
        for (cell, value) in &state.store {
            if let Some(Boxed::Cell(location)) = cell.boxed() {
                location.value.replace(value.first().cloned());
            } else if let Some(object) = cell.as_object().filter(|it| it.changed.get()) {
                object.change(|fields| *fields = value.iter().cloned().collect());
            }
        }
        (effects.stack, effects.made) = (Stack::default(), state.cells_made);
        effects.output.clone_from(&state.output);
        self.forms.clone_from(&state.forms);
        (self.focus, self.in_definition) = (state.term.clone(), state.in_definition);
        self.last_shown = None;
        self.stepper.bindings.clear();
    }

    /// Runs `trial` with the present state, and goes on as if it had taken no step.
    pub(crate) fn on_trial(
        &mut self,
        trial: impl FnOnce(&mut Machine, &Rc<State>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (state, chooser) = (Rc::new(self.save()?.0), std::mem::take(&mut self.chooser));
        let (journal, last_shown) = (self.stepper.effects.journal.take(), self.last_shown.take());
        let (stats, steps_left) = (self.stats, self.steps_left);
        let done = trial(self, &state);
        self.load(&state);
        (self.stats, self.steps_left, self.chooser) = (stats, steps_left, chooser);
        (self.stepper.effects.journal, self.last_shown) = (journal, last_shown);
        done
    }

    /// Takes each step of `state` in turn, and calls `then` with the machine just after it.
    pub(crate) fn each_step(
        &mut self,
        state: &State,
        mut then: impl FnMut(&mut Machine, Event, &[Pick]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut picks = Vec::new();
        loop {
            self.load(state);
            self.stepper.skips = false;
            self.chooser = Chooser::Script { picks, at: 0 };
            let step = catching(|| self.advance()).flatten();
            let Chooser::Script { picks: taken, .. } = std::mem::take(&mut self.chooser) else {
                unreachable!("a script stays until it is taken")
            };
            picks = taken;
            match step {
                Ok(Some(event)) => then(self, event, &picks)?,
                Err(fault) if !fault.is_stuck() => return Err(fault),
                _ => {}
            }
            while picks.pop_if(|pick| pick.index + 1 == pick.count).is_some() {}
            let Some(last) = picks.last_mut() else { return Ok(()) };
            last.index += 1;
        }
    }
}

/// Spells a state with its variables and cells numbered as they come.
struct Writer<'a> {
    machine: &'a Machine,
    bytes: Vec<u8>,
    /// By a variable's id, or by an address.
    numbers: FxHashMap<(bool, u64), u64>,
    cells: Vec<Term>,
    room: usize,
}

impl Writer<'_> {
    fn number(&mut self, tag: u8, mut number: u64) {
        self.bytes.push(tag);
        while number >= 128 {
            self.bytes.push(number as u8 | 128);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    fn text(&mut self, tag: u8, text: &str) {
        self.number(tag, text.len() as u64);
        self.bytes.extend(text.as_bytes());
    }

    /// Tells whether the thing is new.
    fn identity(&mut self, tag: u8, identity: (bool, u64)) -> bool {
        let next = self.numbers.len() as u64;
        let number = *self.numbers.entry(identity).or_insert(next);
        self.number(tag, number);
        number == next
    }

    /// Copies of a binder share their variable, and must not be told from two binders.
    fn whole(&mut self, term: &Term) -> Result<(), Fault> {
        let stepper = &self.machine.stepper;
        if term.summary().1 as usize > self.room {
            return Err(Limit::Size(stepper.effects.limits.size).into());
        }
        if has_variables(term) { self.term(&stepper.freshen(term)) } else { self.term(term) }
    }

    fn term(&mut self, term: &Term) -> Result<(), Fault> {
        self.room = self.room.saturating_sub(1);
        match (&term.0, term.boxed()) {
            (Repr::Group(node), _) => {
                self.number(if term.tail().is_some() { b'.' } else { b'(' }, node.len as u64);
                deep(|| term.children().try_for_each(|item| self.term(item)))?;
            }
            (Repr::Int(n), _) => self.number(b'i', n.cast_unsigned()),
            (Repr::Word(word), _) => self.number(b'w', word.tag.into()),
            (Repr::True | Repr::False, _) => {
                self.number(b'#', (term.as_bool() == Some(true)).into())
            }
            (Repr::Var(variable), _) => _ = self.identity(b'x', (false, variable.id)),
            (Repr::Boxed(boxed), Some(Boxed::Cell(_))) => {
                if self.identity(b'c', (true, Rc::as_ptr(boxed).addr() as u64)) {
                    self.cells.push(term.clone());
                }
            }
            _ if let Some(object) = term.as_object() => {
                if self.identity(b'c', (true, std::ptr::from_ref(object).addr() as u64)) {
                    self.number(b':', std::ptr::from_ref(object.class).addr() as u64);
                    self.cells.push(term.clone());
                }
            }
            (_, Some(Boxed::Continuation(context, _))) => {
                let core = self.machine.stepper.core;
                self.bytes.push(b'k');
                self.whole(&Stack::from(context.clone()).around(Term::symbol("the hole"), core))?;
            }
            _ => self.text(b'a', &term.to_string()),
        }
        Ok(())
    }
}

fn has_variables(term: &Term) -> bool {
    term.summary().2 != 0 || term.node().is_some() && deep(|| term.children().any(has_variables))
}

//! A whole state of the machine, to come back to, and all the steps that one has.

use super::careful::{Chooser, Pick};
use super::key::{Key, Writer};
use super::{Event, Machine};
use crate::Fault;
use crate::halt::catching;
use crate::rules::Host;
use crate::term::flag::CELLS;
use crate::term::{Boxed, Term};
use smallvec::SmallVec;
use std::rc::Rc;

/// States share their cells and objects, so each says what those that it reaches hold.
#[derive(Clone)]
pub(crate) struct State {
    pub(crate) term: Term,
    pub(crate) store: SmallVec<[(Term, SmallVec<[Term; 1]>); 1]>,
    pub(crate) output: String,
    forms: Vec<super::Waiting>,
    in_definition: bool,
    cells_made: usize,
    host: Host,
}

impl Machine {
    /// It leaves the machine at the root. The key is spelt in `buffer` first.
    pub(crate) fn save(&mut self, buffer: &mut Vec<u8>) -> Result<(State, Key), Fault> {
        while self.step_out().is_some() {}
        let (term, effects) = (self.focus.clone(), &self.stepper.effects);
        let mut writer = Writer::new(&self.stepper.layer, buffer, effects.limits.size);
        writer.number(b'f', self.forms.len() as u64);
        writer.number(b'H', effects.world.host.version);
        writer.text(b'o', &effects.output);
        let roots = self.forms.iter().map(|(form, ..)| form).filter(|form| form.is(CELLS));
        roots.chain(&self.globals).chain([&term]).try_for_each(|root| writer.term(root))?;
        let mut store = SmallVec::new();
        while let Some(cell) = writer.cells.get(store.len()).cloned() {
            let value: SmallVec<_> = match (cell.boxed(), cell.as_object()) {
                (Some(Boxed::Cell(location)), _) => {
                    location.value.borrow().iter().cloned().collect()
                }
                (_, Some(object)) => object.fields.borrow().iter().cloned().collect(),
                _ => SmallVec::new(),
            };
            writer.number(b'=', value.len() as u64);
            value.iter().try_for_each(|value| writer.term(value))?;
            store.push((cell, value));
        }
        let output = effects.output.clone();
        let (forms, in_definition) = (self.forms.clone(), self.in_definition);
        let (cells_made, host) = (effects.made, effects.world.host.clone());
        let state = State { term, store, output, forms, in_definition, cells_made, host };
        Ok((state, writer.finish()))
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
        effects.stack.live.clear();
        (effects.stack.frozen, effects.stack.intact) = Default::default();
        effects.made = state.cells_made;
        effects.output.clone_from(&state.output);
        effects.world.host.clone_from(&state.host);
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
        let (state, chooser) =
            (Rc::new(self.save(&mut Vec::new())?.0), std::mem::take(&mut self.chooser));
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

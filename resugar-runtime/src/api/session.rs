//! Lets the entries of a REPL share one store.
//!
//! Each entry is read together with all before it, for their macros and for the names that they take.
//! Only its own forms run, on the cells that the earlier ones have left.

use super::reading::{Files, Reading};
use crate::machine::Machine;
use crate::rules::Rules;
use crate::scope::Resolved;
use crate::{Limits, Program, ReadError, RuleSet, Term, Trace};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

#[derive(Default)]
pub struct Session {
    machine: Option<Rc<RefCell<Machine>>>,
    /// Those that have been run, as they were read.
    forms: Vec<Term>,
    texts: Texts,
}

#[derive(Clone, Default)]
struct Texts {
    reading: Reading,
    /// The language that they were read in, and that with the replaced macros that the store may still hold.
    rules: Option<(Rules, Rules)>,
}

/// An entry that has been read, and not yet taken as run.
pub struct Entry {
    /// With all the entries before it.
    pub whole: Program,
    texts: Texts,
}

impl Session {
    /// Whether a later entry can depend on this one.
    fn keeps(program: &Program) -> bool {
        program.layer.core.defines
    }

    /// Reads an entry. Its places have the file `name`.
    pub fn read(
        &self,
        lang: &RuleSet,
        (name, text): (&str, &str),
        limits: Limits,
        files: Files<'_>,
    ) -> Result<Entry, ReadError> {
        let mut read = |rules: &Rules| {
            let mut reading = self.texts.reading.clone();
            let whole = reading.add(rules, Some(name), text, limits, files)?;
            let rules = Some((lang.rules.clone(), rules.clone()));
            Ok(Entry { whole, texts: Texts { reading, rules } })
        };
        let is_same = |(old, _): &&(Rules, Rules)| Rc::ptr_eq(&old.notation, &lang.rules.notation);
        let Some((_, rules)) = self.texts.rules.as_ref().filter(is_same) else {
            return read(&lang.rules);
        };
        let entry = read(rules)?;
        match self.lost_rules(&entry.whole) {
            Some(old) => read(&old),
            None => Ok(entry),
        }
    }

    /// The rules of the last run, if the functions in the store may hold sugars that `whole` no longer has.
    fn lost_rules(&self, whole: &Program) -> Option<Rules> {
        let layer = self.machine.as_ref()?.borrow().stepper.layer.clone();
        let is_lost =
            |old: &&'static _| whole.layer.all_words().all(|new| !std::ptr::eq(new, *old));
        let has_lost = layer.loaded_layers().flat_map(|loaded| &loaded.words).any(is_lost);
        has_lost.then_some(layer)
    }

    /// The forms of `whole` that have not been run.
    pub fn unseen(&self, whole: &Program) -> Program {
        let is_old = self.are_old(whole);
        only(whole, |index| !is_old[index])
    }

    /// Takes those as run. Before them it gives each old form if all must run again, which is when
    /// the language itself has changed under the functions in the store.
    pub fn advance(&mut self, Entry { whole, texts }: Entry) -> (Vec<Program>, Program) {
        let (is_stale, is_old) = (self.lost_rules(&whole).is_some(), self.are_old(&whole));
        self.machine.take_if(|_| is_stale);
        let again = (0..is_old.len()).filter(|&index| is_stale && is_old[index]);
        let again = again.map(|index| only(&whole, |it| it == index)).collect();
        if Session::keeps(&whole) {
            (self.forms, self.texts) = (whole.read.to_vec(), texts);
        }
        (again, only(&whole, |index| !is_old[index]))
    }

    /// A dialect may move forms to the end, so the old ones need not come first.
    fn are_old(&self, whole: &Program) -> Vec<bool> {
        let mut old = VecDeque::from_iter(self.forms.iter().map(Term::to_string));
        let is_old = |form: String| {
            old.iter().position(|it| *it == form).and_then(|at| old.remove(at)).is_some()
        };
        whole.read.iter().map(Term::to_string).map(is_old).collect()
    }

    /// The trace of such a part.
    pub fn trace(&mut self, program: &Program) -> Trace {
        let earlier = self.machine.take().filter(|_| Session::keeps(program));
        let trace = Trace::of(
            program,
            program.machine_after(earlier.as_ref().map(|it| it.borrow_mut()).as_deref_mut()),
        );
        self.machine = Some(trace.machine().clone());
        trace
    }
}

fn only(whole: &Program, is_wanted: impl Fn(usize) -> bool) -> Program {
    let Resolved { forms, definitions, written, .. } = &whole.resolved;
    let wanted = || (0..forms.len()).filter(|&index| is_wanted(index));
    let resolved = Resolved {
        forms: wanted().map(|index| forms[index].clone()).collect(),
        definitions: wanted().map(|index| definitions[index]).collect(),
        written: wanted().map(|index| written[index].clone()).collect(),
        ..whole.resolved.clone()
    };
    Program { resolved, ..whole.clone() }
}

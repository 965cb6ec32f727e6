//! What a run keeps besides its term and its variables: objects that change, memos, the dynamic
//! state, random numbers and the failures that it goes on after.

use super::{Effects, Host, Named};
use crate::term::{Earlier, Fields, Object, Repr, Term};
use crate::{Fault, Stuck, deep};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::{mem, ptr};

#[derive(Default)]
pub(crate) struct World {
    pub(crate) era: Rc<Era>,
    /// By the address of the key, which is held beside the value.
    pub(super) memos: FxHashMap<usize, [Term; 2]>,
    pub(crate) dynamic: Term,
    pub(crate) host: Host,
    pub(crate) random: Option<fastrand::Rng>,
    pub(crate) dialect: Option<&'static str>,
    pub(crate) allocate: Option<fn(&Term) -> Option<Term>>,
    /// What the last step of a rule without a name is called.
    step_name: &'static str,
    failures: Vec<Stuck>,
    /// How many more there were than are kept.
    more_failures: usize,
}

/// The time from one kept step to the next. While a step holds it, it saves what changes overwrite.
#[derive(Default)]
pub(crate) struct Era {
    saved: RefCell<Vec<(Term, Fields)>>,
    known: RefCell<rustc_hash::FxHashSet<*const Object>>,
    next: OnceCell<Rc<Era>>,
}

impl Era {
    /// The fields that objects had when this era began.
    pub(crate) fn earlier(&self) -> Earlier {
        let mut earlier = Earlier::default();
        for era in std::iter::successors(Some(self), |era| era.next.get().map(|next| &**next)) {
            for (term, fields) in era.saved.borrow().iter() {
                let Some(object) = term.as_object() else { continue };
                earlier.entry(ptr::from_ref(object)).or_insert_with(|| fields.clone());
            }
        }
        earlier
    }
}

impl Drop for Era {
    fn drop(&mut self) {
        if let Some(next) = self.next.take() {
            deep(|| drop(next));
        }
    }
}

const MOST_FAILURES: usize = 50;

impl World {
    /// An era that begins now, for a step that is kept.
    pub(crate) fn begin_era(&mut self) -> Rc<Era> {
        if !self.era.saved.borrow().is_empty() {
            let last = mem::take(&mut self.era);
            last.next.get_or_init(|| self.era.clone());
        }
        self.era.clone()
    }

    pub(super) fn change<T>(
        &self,
        term: &Term,
        object: &Object,
        change: impl FnOnce(&mut Fields) -> T,
    ) -> T {
        if Rc::strong_count(&self.era) > 1 && self.era.known.borrow_mut().insert(object) {
            self.era.saved.borrow_mut().push((term.clone(), object.fields.borrow().clone()));
        }
        object.change(change)
    }

    /// Drops the memos whose key nothing else holds.
    pub(super) fn forget(&mut self) {
        self.memos.retain(|_, [key, _]| match &key.0 {
            Repr::Group(node) => Rc::strong_count(node) > 1,
            Repr::Boxed(boxed) => Rc::strong_count(boxed) > 1,
            _ => true,
        });
    }

    /// The fault of a run that has come to its end after failures.
    pub(crate) fn verdict(&self) -> Result<(), Fault> {
        match self.failures.len() + self.more_failures {
            0 => Ok(()),
            1 => Err("1 check failed".into()),
            count => Err(format!("{count} checks failed").into()),
        }
    }

    pub(crate) fn take_failures(&mut self) -> Vec<Stuck> {
        self.more_failures = 0;
        mem::take(&mut self.failures)
    }

    /// The rule of the last step, with the name that its code gave it if it has none.
    #[inline(always)]
    pub(crate) fn named(&self, rule: &'static Named) -> &'static Named {
        thread_local! {
            // Spares each step a lock.
            static KNOWN: RefCell<FxHashMap<&'static str, &'static Named>> = RefCell::default();
        }
        let name = self.step_name;
        let new = || Named { name, ..*rule }.kept();
        if rule.name.is_empty() {
            KNOWN.with_borrow_mut(|known| *known.entry(name).or_insert_with(new))
        } else {
            rule
        }
    }
}

impl Effects {
    /// Changes a field of an [object](Term::object), or adds one just behind the last.
    ///
    /// # Errors
    /// If the term is no object, or the index is beyond that.
    pub fn assign(&mut self, object: &Term, index: usize, value: Term) -> Result<(), Fault> {
        let old = self.change(object, |fields| match index.cmp(&fields.len()) {
            std::cmp::Ordering::Less => Some(mem::replace(&mut fields[index], value)),
            std::cmp::Ordering::Equal => {
                fields.push(value);
                Some(Term::default())
            }
            std::cmp::Ordering::Greater => None,
        })?;
        old.map(drop)
            .ok_or_else(|| Fault::new(format_args!("{} has no field {index}", object.brief())))
    }

    /// Replaces all the fields of an object.
    ///
    /// # Errors
    /// If the term is no object.
    pub fn refill(&mut self, object: &Term, fields: Vec<Term>) -> Result<(), Fault> {
        self.change(object, |old| mem::replace(old, fields.into())).map(drop)
    }

    fn change<T>(
        &mut self,
        term: &Term,
        change: impl FnOnce(&mut Fields) -> T,
    ) -> Result<T, Fault> {
        let (Some(object), Repr::Boxed(boxed)) = (term.as_object(), &term.0) else {
            return Err(Fault::new(format_args!("{} is no object", term.brief())));
        };
        if !object.changed.replace(true) {
            self.watch_for_cycles(boxed);
        }
        self.journal.iter_mut().for_each(|journal| journal.mutate(term));
        Ok(self.world.change(term, object, change))
    }

    /// The value as a variable would hold it: as an object, if the language's `allocate` makes it one.
    ///
    /// # Errors
    /// If that would pass the memory limit.
    #[inline]
    pub fn share(&mut self, value: &Term) -> Result<Term, Fault> {
        let (Some(node), Some(allocate)) = (value.node(), self.world.allocate) else {
            return Ok(value.clone());
        };
        // Objects count with all that they reach, so the size alone may be far too much.
        if node.size > 1 << 12 && value.head().is_some_and(|word| word.value) {
            let most = self.limits.memory / 128;
            self.reserve((most - own_size(value, most).unwrap_or(0)) * 128)?;
        }
        Ok(allocate(value).unwrap_or_else(|| value.clone()))
    }

    /// What `make` gave when this run first asked about this very group, string or object.
    ///
    /// # Errors
    /// If `make` fails.
    pub fn memo(
        &mut self,
        key: &Term,
        make: impl FnOnce(&mut Effects) -> Result<Term, Fault>,
    ) -> Result<Term, Fault> {
        let Some(address) = key.address() else { return make(self) };
        if let Some([_, value]) = self.world.memos.get(&address) {
            return Ok(value.clone());
        }
        let value = make(self)?;
        self.world.memos.insert(address, [key.clone(), value.clone()]);
        Ok(value)
    }

    /// A place for the handlers or parameters in force. It is `()` when a top-level form starts.
    pub fn dynamic(&mut self) -> &mut Term {
        &mut self.world.dynamic
    }

    /// The next of the run's random numbers, all 64 bits of it. See [`Program::with_seed`](crate::Program::with_seed).
    pub fn random(&mut self) -> u64 {
        self.world.random.get_or_insert_with(|| fastrand::Rng::with_seed(0)).u64(..)
    }

    /// Starts the random numbers again from a seed.
    pub fn reseed(&mut self, seed: u64) {
        self.world.random = Some(fastrand::Rng::with_seed(seed));
    }

    /// The name of the dialect that the program's header line chose.
    pub fn dialect(&self) -> Option<&'static str> {
        self.world.dialect
    }

    /// Keeps this step's result out of the surface trace, as `#[quiet]` does.
    pub fn be_quiet(&mut self) {
        self.quiet = true;
    }

    /// Names this step in a trace, if its rule has `#[name = ""]`, as one does that stands for many primitives.
    pub fn name_step(&mut self, name: &'static str) {
        self.world.step_name = name;
    }

    /// Notes that a check has failed, and goes on. The run is stuck at its end, and reports its
    /// [failures](Stuck::failures).
    pub fn fail_later(&mut self, message: String) {
        if self.world.failures.len() < MOST_FAILURES {
            let mut failure = Stuck::new(message, &Term::default());
            failure.place = self.place();
            self.world.failures.push(*failure);
        } else {
            self.world.more_failures += 1;
        }
    }
}

/// What is left of `budget` after the groups of values in a value.
fn own_size(term: &Term, budget: usize) -> Option<usize> {
    let budget = budget.checked_sub(1)?;
    if !term.head().is_some_and(|word| word.value) {
        return Some(budget);
    }
    deep(|| term.children().try_fold(budget, |budget, item| own_size(item, budget)))
}

//! What a core's rules can do besides rewrite: print, use the store, and capture or replace the context.

use super::world::World;
use super::{Ahead, BindingKind, Journal};
use crate::meter::{self, Charge};
use crate::reader::Sources;
use crate::term::{Boxed, Frozen, Location, Mark, Name, Quoting, Repr, Stack, Term, Titles};
use crate::{Fault, Limit, Limits, Place};
use std::cell::{OnceCell, RefCell};
use std::rc::{Rc, Weak};

/// The machine, as the `{ |effects| … }` code of a `reduce` rule sees it.
///
/// ```
/// use resugar::Language;
///
/// resugar::language! {
///     struct Talk;
///     form (say t);
///     value s:string;
///     reduce (say s:string) => { |effects| effects.print(s) };
/// }
///
/// let mut output = Vec::new();
/// Talk::parse(r#"(say "hello")"#)?.trace().finish(&mut output)?;
/// assert_eq!(output, b"hello");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Effects {
    pub(crate) limits: Limits,
    /// The count of live bytes at which the memory limit is passed.
    pub(crate) ceiling: usize,
    pub(crate) stack: Stack,
    /// The inner part of the context, while plans run.
    pub(crate) ahead: Ahead,
    /// The context that replaces the stack once this step is taken.
    pub(crate) resumed: Option<Frozen>,
    pub(crate) cells: Vec<Weak<Boxed>>,
    /// How many of them rules have made with `new_cell`.
    pub(crate) made: usize,
    pub(crate) output: String,
    /// Kept only if someone will look at the steps.
    pub(crate) journal: Option<Box<Journal>>,
    /// Set when the machine must look at this step's redex.
    pub(crate) watched: bool,
    /// Set when this step's result prints just as its redex did.
    pub(crate) quiet: bool,
    /// While this is set, a step with an effect counts as stuck.
    pub(crate) is_barred: bool,
    /// Set when this step may have taken long.
    pub(crate) slow: bool,
    /// Set when this step's result is a body whose definitions still lack their cells.
    pub(crate) declares: bool,
    /// In a REPL: the program's variables, for the names that were unbound when an earlier entry was read.
    pub(crate) later: Vec<Term>,
    pub(crate) world: World,
    pub(crate) sources: Sources,
    /// The mark of the term whose step is being looked for.
    pub(crate) redex: Mark,
}

impl Effects {
    pub(crate) fn new(limits: Limits) -> Effects {
        Effects {
            limits,
            ceiling: meter::live().saturating_add(limits.memory),
            stack: Stack::default(),
            ahead: Ahead::default(),
            resumed: None,
            cells: Vec::new(),
            made: 0,
            output: String::new(),
            journal: None,
            watched: false,
            quiet: false,
            is_barred: false,
            slow: false,
            declares: false,
            later: Vec::new(),
            world: World::default(),
            sources: Sources::default(),
            redex: Mark::default(),
        }
    }

    /// Adds to the program's output.
    pub fn print(&mut self, text: &str) {
        self.output.push_str(text);
    }

    /// The whole term as the language writes it, for a rule that prints a value or makes a string of it.
    pub fn text_of(&self, term: &Term) -> String {
        term.text(Quoting::printer())
    }

    /// The value of an assigned or defined variable.
    ///
    /// # Errors
    /// If the variable is unbound, or its definition has not run.
    #[inline]
    pub fn get(&mut self, variable: &Term) -> Result<Term, Fault> {
        if let (Some(Boxed::Cell(cell)), None) = (variable.boxed(), &self.journal)
            && let Some(value) = &*cell.value.borrow()
        {
            self.quiet = goes_by(value, cell);
            return Ok(value.clone());
        }
        self.get_watched(variable)
    }

    #[inline(never)]
    fn get_watched(&mut self, variable: &Term) -> Result<Term, Fault> {
        let Some(Boxed::Cell(cell)) = variable.boxed() else {
            return self.defined_later(variable).and_then(|variable| self.get(&variable));
        };
        let value = cell.value.borrow().clone().ok_or_else(|| undefined(cell))?;
        self.quiet = goes_by(&value, cell);
        // In `(set! f (wrap f))` the function is on its way out of the variable, and must not seem to call itself.
        if self.quiet
            && let Some(journal) = &mut self.journal
            && !self.ahead.is_at_head()
            && {
                self.ahead.settle(&mut self.stack);
                self.stack.awaits(variable)
            }
        {
            journal.displace(&cell.title(), &value);
            self.quiet = false;
        }
        Ok(value)
    }

    /// Assigns a variable. A `#[function]` value that has no name yet takes the variable's.
    ///
    /// # Errors
    /// If the variable is unbound, or its definition has not run.
    pub fn set(&mut self, variable: &Term, value: &Term) -> Result<(), Fault> {
        let Some(Boxed::Cell(cell)) = variable.boxed() else {
            return self.set(&self.defined_later(variable)?, value);
        };
        if cell.value.borrow().is_none() {
            return Err(undefined(cell));
        }
        self.store(variable, cell, value, false)
    }

    /// Gives a variable its first value. This is [`set`](Self::set) for a form that `defines`.
    ///
    /// # Errors
    /// If the term is not a variable that the program defines or assigns.
    pub fn define(&mut self, variable: &Term, value: &Term) -> Result<(), Fault> {
        let Some(Boxed::Cell(cell)) = variable.boxed() else { return Err(no_cell(variable)) };
        self.store(variable, cell, value, true)
    }

    /// For a form that `encloses` this term: gives each variable that it defines a new cell without a value.
    /// The rule's code must return the result as it is.
    #[must_use]
    pub fn declare(&mut self, body: &Term) -> Term {
        self.declares = body.node().is_some();
        body.clone()
    }

    #[cold]
    fn defined_later(&self, name: &Term) -> Result<Term, Fault> {
        let cell = self.later.iter().find(|cell| cell.as_symbol() == name.as_symbol());
        cell.cloned().ok_or_else(|| no_cell(name))
    }

    pub(crate) fn take_store(&mut self, earlier: &mut Effects) {
        (self.cells, self.made) = (std::mem::take(&mut earlier.cells), earlier.made);
        self.world.memos = std::mem::take(&mut earlier.world.memos);
        self.world.host = std::mem::take(&mut earlier.world.host);
    }

    fn store(
        &mut self,
        variable: &Term,
        cell: &Location,
        value: &Term,
        defines: bool,
    ) -> Result<(), Fault> {
        let is_kept = goes_by(value, cell);
        let value = self.share(value)?.named_after(cell);
        let old = cell.value.replace(Some(value.clone()));
        let Some(journal) = self.journal.as_mut().filter(|_| !is_kept) else { return Ok(()) };
        old.inspect(|old| journal.displace(&cell.title(), old));
        match value.alias().and_then(Term::boxed) {
            Some(Boxed::Alias(_, code, _)) if goes_by(&value, cell) => {
                journal.first(cell.title(), code, BindingKind::Function);
                return Ok(());
            }
            Some(Boxed::Alias(.., titles)) => {
                titles.heir.borrow_mut().get_or_insert(cell.title());
            }
            _ => {}
        }
        if defines {
            journal.first(cell.title(), &value, BindingKind::Definition);
        } else {
            journal.change(variable, &value);
        }
        Ok(())
    }

    /// A new cell that holds `value`, as a variable that [`get`](Self::get) and [`set`](Self::set) take.
    /// It prints as `stem` and a number. A form that `assigns` its variable can hold it.
    pub fn new_cell(&mut self, stem: &str, value: &Term) -> Term {
        self.made += 1;
        self.allocate(&Name::new(&format!("{stem}{}", self.made)), Some(value.clone()))
    }

    /// The context of the redex, as a value that the pattern `k:continuation` matches.
    pub fn capture(&mut self) -> Term {
        let continuation = self.capture_unnamed();
        if let Some(journal) = &mut self.journal {
            journal.captured.push(continuation.clone());
            self.watched = true;
        }
        continuation
    }

    /// The same for a continuation that the program never holds, so that no trace names it.
    pub fn capture_unnamed(&mut self) -> Term {
        self.ahead.settle(&mut self.stack);
        Boxed::Continuation(self.stack.freeze(), OnceCell::new()).into()
    }

    /// Drops the context of the redex, so that the rule's result lands in the captured one.
    /// Returns `value`, for a rule that has nothing more to do.
    ///
    /// # Errors
    /// If `continuation` is none.
    pub fn resume(&mut self, continuation: &Term, value: &Term) -> Result<Term, Fault> {
        let Some(Boxed::Continuation(context, _)) = continuation.boxed() else {
            return Err(Fault::new(format_args!("{} is no continuation", continuation.brief())));
        };
        self.resumed = Some(context.clone());
        Ok(value.clone())
    }

    /// Checks the memory limit before code builds something large. An item of a group takes about 48 bytes.
    ///
    /// # Errors
    /// If `bytes` more would pass the limit.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Fault> {
        self.slow |= bytes > 1 << 16;
        if meter::live().saturating_add(self.output.len()).saturating_add(bytes) > self.ceiling {
            return Err(Limit::Memory(self.limits.memory).into());
        }
        Ok(())
    }

    /// Checks the limit on numbers before code computes one of about this many bits.
    ///
    /// # Errors
    /// If the number would pass the limit.
    pub fn reserve_bits(&self, bits: usize) -> Result<(), Fault> {
        if bits > self.limits.bits.max(64) {
            return Err(Limit::Bits(self.limits.bits).into());
        }
        Ok(())
    }

    /// Where the redex is written, or the nearest term around it that is.
    pub fn place(&self) -> Option<Place> {
        let around = self.ahead.marks().chain(self.stack.marks());
        [self.redex].into_iter().chain(around).find_map(|it| self.sources.place(it))
    }

    /// The limits of this run.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(crate) fn allocate(&mut self, name: &Name, value: Option<Term>) -> Term {
        let serial = self.journal.as_mut().map_or(0, |journal| {
            let title = journal.title(name);
            value
                .iter()
                .for_each(|value| journal.first(title.clone(), value, BindingKind::Variable));
            title.serial
        });
        let location = Location {
            name: name.clone(),
            serial,
            value: RefCell::new(value),
            turn: self.journal.as_mut().and_then(|journal| journal.turn.take()),
            _charge: Charge::new(96),
        };
        let cell = Rc::new(Boxed::Cell(location));
        self.watch_for_cycles(&cell);
        Term(Repr::Boxed(cell))
    }

    /// Tells the collector of a cell, or of an object that has been changed.
    pub(super) fn watch_for_cycles(&mut self, boxed: &Rc<Boxed>) {
        if self.cells.len() == self.cells.capacity() {
            self.cells.retain(|cell| cell.strong_count() > 0);
            self.cells.reserve(self.cells.len() + 16);
        }
        self.cells.push(Rc::downgrade(boxed));
    }
}

/// Whether the value is a function that prints just as the variable does.
#[inline]
fn goes_by(value: &Term, cell: &Location) -> bool {
    #[cold]
    fn has_title(titles: &Titles, cell: &Location) -> bool {
        titles.later.borrow().last().is_some_and(|(_, title)| *title == cell.title())
    }
    match value.alias().and_then(Term::boxed) {
        Some(Boxed::Alias(.., titles)) if !titles.later.borrow().is_empty() => {
            has_title(titles, cell)
        }
        Some(Boxed::Alias(name, _, titles)) => titles.first == cell.serial && *name == cell.name,
        _ => false,
    }
}

#[cold]
fn no_cell(term: &Term) -> Fault {
    match term.name() {
        Some(name) => Fault::unbound(name.text()),
        None => Fault::new(format_args!("{} is no variable", term.brief())),
    }
}

fn undefined(cell: &Location) -> Fault {
    Fault::new(format_args!("`{}` is used before its definition", cell.name.text()))
}

impl std::fmt::Debug for Effects {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Effects").field("limits", &self.limits).finish_non_exhaustive()
    }
}

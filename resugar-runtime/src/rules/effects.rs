//! What a core's rules can do besides rewrite: print, use the store, and capture or replace the context.

use super::world::World;
use crate::meter::{self, Charge};
use crate::reader::Sources;
use crate::term::flag::{HIDDEN, OPAQUE};
use crate::term::{Boxed, Frozen, Location, Mark, Name, Repr, Sort, Stack, Term};
use crate::{Fault, Limit, Limits, Place};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// The machine, as the `{ |effects| … }` code of a `reduce` rule sees it.
pub struct Effects {
    pub(crate) limits: Limits,
    /// The count of live bytes at which the memory limit is passed.
    pub(crate) ceiling: usize,
    pub(crate) stack: Stack,
    /// The context that replaces the stack once this step is taken.
    pub(crate) resumed: Option<Frozen>,
    pub(crate) cells: Vec<Weak<Boxed>>,
    pub(crate) output: String,
    /// The cells assigned since the last step was handed out, if anyone will look.
    pub(crate) changes: Option<Vec<(Term, Term)>>,
    /// Set when this step's result prints just as its redex did.
    pub(crate) quiet: bool,
    /// Set when this step may have taken long.
    pub(crate) slow: bool,
    pub(crate) world: World,
    pub(crate) sources: Sources,
    /// The mark of the term whose step is being looked for.
    pub(crate) redex: Mark,
}

/// How many variables' changes are kept between two shown steps.
const MOST_CHANGES: usize = 32;

impl Effects {
    pub(crate) fn new(limits: Limits) -> Effects {
        Effects {
            limits,
            ceiling: meter::live().saturating_add(limits.memory),
            stack: Stack::default(),
            resumed: None,
            cells: Vec::new(),
            output: String::new(),
            changes: None,
            quiet: false,
            slow: false,
            world: World::default(),
            sources: Sources::default(),
            redex: Mark::default(),
        }
    }

    /// Adds to the program's output.
    pub fn print(&mut self, text: &str) {
        self.output.push_str(text);
    }

    /// The value of an assigned or defined variable.
    ///
    /// # Errors
    /// If the variable is unbound, or its definition has not run.
    #[inline]
    pub fn get(&mut self, variable: &Term) -> Result<Term, Fault> {
        let cell = cell(variable)?;
        let value = cell.value.borrow().clone().ok_or_else(|| undefined(cell))?;
        let label = value.node().and_then(|node| node.label.as_ref()?.name());
        self.quiet = label.is_some_and(|label| label == cell.name);
        Ok(value)
    }

    /// Assigns a variable. A `#[function]` value that has no name yet takes the variable's.
    ///
    /// # Errors
    /// If the variable is unbound, or its definition has not run.
    pub fn set(&mut self, variable: &Term, value: &Term) -> Result<(), Fault> {
        let cell = cell(variable)?;
        if cell.value.borrow().is_none() {
            return Err(undefined(cell));
        }
        let value = named(self.share(value)?, &cell.name);
        let label = value.node().and_then(|node| node.label.as_ref()?.name());
        if let Some(changes) = &mut self.changes
            && label.as_ref() != Some(&cell.name)
        {
            changes.retain(|(changed, _)| !changed.boxed().is_some_and(|b| is_cell(b, cell)));
            changes.drain(..changes.len().saturating_sub(MOST_CHANGES - 1));
            changes.push((variable.clone(), value.clone()));
        }
        cell.value.replace(Some(value));
        Ok(())
    }

    /// Gives a variable its first value. This is [`set`](Self::set) for a form that `defines`.
    ///
    /// # Errors
    /// If the term is not a variable that the program defines or assigns.
    pub fn define(&mut self, variable: &Term, value: &Term) -> Result<(), Fault> {
        let cell = cell(variable)?;
        cell.value.replace(Some(named(self.share(value)?, &cell.name)));
        Ok(())
    }

    /// The context of the redex, as a value that the pattern `k:continuation` matches.
    pub fn capture(&mut self) -> Term {
        Boxed::Continuation(self.stack.freeze()).into()
    }

    /// Drops the context of the redex, so that the rule's result lands in the captured one.
    /// Returns `value`, for a rule that has nothing more to do.
    ///
    /// # Errors
    /// If `continuation` is none.
    pub fn resume(&mut self, continuation: &Term, value: &Term) -> Result<Term, Fault> {
        let Some(Boxed::Continuation(context)) = continuation.boxed() else {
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
        [self.redex].into_iter().chain(self.stack.marks()).find_map(|it| self.sources.place(it))
    }

    /// The limits of this run.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(crate) fn allocate(&mut self, name: &Name, value: Option<Term>) -> Term {
        let location =
            Location { name: name.clone(), value: RefCell::new(value), _charge: Charge::new(96) };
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

fn is_cell(boxed: &Boxed, cell: &Location) -> bool {
    matches!(boxed, Boxed::Cell(other) if std::ptr::eq(other, cell))
}

#[inline]
fn cell(variable: &Term) -> Result<&Location, Fault> {
    match (variable.boxed(), variable.name()) {
        (Some(Boxed::Cell(cell)), _) => Ok(cell),
        (_, Some(name)) => Err(Fault::unbound(name.text())),
        (_, None) => Err(Fault::new(format_args!("{} is no variable", variable.brief()))),
    }
}

fn undefined(cell: &Location) -> Fault {
    Fault::new(format_args!("`{}` is used before its definition", cell.name.text()))
}

fn named(mut value: Term, name: &Name) -> Term {
    if value.head().is_some_and(|word| word.sort == Sort::Function)
        && let Repr::Group(node) = &mut value.0
        && node.label.as_ref().is_none_or(|label| label.is_group())
    {
        let label = Boxed::Alias(name.clone(), Term(Repr::Group(node.clone())));
        let node = Rc::make_mut(node);
        node.label = Some(Rc::new(label.into()));
        node.flags = (node.flags | OPAQUE) & !HIDDEN;
    }
    value
}

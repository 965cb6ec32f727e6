//! The state of a run while it follows plans, and the term and context that this state stands for.

use crate::term::{Core, Frozen, Mark, Stack, Term};

/// A state within a plan, with slots.
pub(crate) struct Point {
    pub(crate) focus: Term,
    pub(crate) context: Frozen,
}

/// A plan that waits for the value of another.
pub(crate) struct Caller {
    pub(crate) point: u32,
    pub(crate) next: u32,
    pub(crate) base: usize,
    /// A bit for each of its registers that is taken out while it waits.
    pub(crate) gone: u64,
    /// Whether its own context is hidden.
    pub(crate) is_hidden: bool,
    /// About what the contexts of all callers up to this one would take as terms.
    pub(crate) bytes: usize,
}

/// Where the last shown term is. A stuck report needs it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Shown {
    #[default]
    Present,
    /// The machine had it when the plans took over.
    Before,
    /// At this point of the plan with so many callers, and from there on in `kept`.
    At {
        point: u32,
        depth: u32,
    },
    Kept,
}

/// What the plans leave to the machine.
pub(crate) struct Settled {
    pub(crate) focus: Term,
    /// The last shown term, if `shown` was `At` or `Kept`.
    pub(crate) last: Option<(Term, Frozen)>,
}

#[derive(Default)]
pub(crate) struct Ahead {
    /// Set while plans run.
    pub(crate) core: Option<&'static Core>,
    pub(crate) points: Vec<Point>,
    /// A plan's registers start at its base. It changes none that the last shown term may need.
    /// Each holds a cell, or a value that is sealed. Only a called function may be hidden.
    pub(crate) registers: Vec<Term>,
    pub(crate) callers: Vec<Caller>,
    /// The point and the base of the plan that runs.
    pub(crate) at: u32,
    pub(crate) base: usize,
    pub(crate) shown: Shown,
    /// The points of the last shown term whose plans have ended, innermost first, each with the
    /// start of its registers in `kept_registers`.
    kept: Vec<(u32, usize)>,
    kept_registers: Vec<Term>,
    pub(crate) settled: Option<Settled>,
}

impl Ahead {
    /// Notes that the term at this point of the running plan is the last that was shown.
    #[inline(always)]
    pub(crate) fn shown_at(&mut self, point: u32) {
        self.shown = Shown::At { point, depth: self.callers.len() as u32 };
        if !self.kept.is_empty() {
            self.kept.clear();
            self.kept_registers.clear();
        }
    }

    /// Must come before the running plan drops any of its registers, which end at `end`.
    #[inline(always)]
    pub(crate) fn keep_shown(&mut self, end: usize) {
        if let Shown::At { point, depth } = self.shown
            && depth as usize == self.callers.len()
        {
            self.keep(point, end);
        }
    }

    /// Takes out the running plan's registers whose bits are set, unless the last shown term may need them.
    /// It returns the bits of those that are gone.
    #[inline(never)]
    pub(crate) fn pack(&mut self, dead: u64) -> u64 {
        if matches!(self.shown, Shown::At { depth, .. } if depth as usize == self.callers.len()) {
            return 0;
        }
        let (registers, mut live) = (&mut self.registers[self.base..], 0);
        for index in 0..registers.len() {
            if !has_bit(dead, index) {
                registers.swap(live, index);
                live += 1;
            }
        }
        self.truncate(self.base + live);
        dead
    }

    /// `Vec::push` alone would first copy the term to the stack, in case that it must drop it.
    #[inline(always)]
    pub(crate) fn push(&mut self, term: Term) {
        #[cold]
        #[inline(never)]
        fn grow(registers: &mut Vec<Term>, term: Term) {
            registers.push(term);
        }
        if self.registers.len() < self.registers.capacity() {
            self.registers.push(term);
        } else {
            grow(&mut self.registers, term);
        }
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        #[inline(never)]
        fn truncate(registers: &mut Vec<Term>, len: usize) {
            for _ in len..registers.len() {
                registers.pop().into_iter().for_each(Term::discard);
            }
        }
        truncate(&mut self.registers, len);
    }

    #[inline(never)]
    fn keep(&mut self, point: u32, end: usize) {
        self.kept.push((point, self.kept_registers.len()));
        self.kept_registers.extend_from_slice(&self.registers[self.base..end]);
        let depth = self.callers.len().saturating_sub(1) as u32;
        self.shown =
            self.callers.last().map_or(Shown::Kept, |it| Shown::At { point: it.point, depth });
    }

    /// The marks of the groups around the focus that the stack lacks, innermost first.
    pub(crate) fn marks(&self) -> impl Iterator<Item = Mark> {
        self.contexts().flat_map(Frozen::links).map(|link| link.frame.node.mark)
    }

    /// About what the registers take, and what the callers' contexts would take as terms.
    pub(crate) fn bytes(&self) -> usize {
        self.registers.len() * size_of::<Term>() + self.callers.last().map_or(0, |it| it.bytes)
    }

    /// All that the running plans need beside contexts. Some have slots.
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        let points = self.core.map(|_| &self.points[self.at as usize]).into_iter();
        let foci = points.chain(self.shown_points()).map(|point| &point.focus);
        self.registers.iter().chain(&self.kept_registers).chain(foci)
    }

    /// Those that make up the last shown term, with the callers'.
    pub(crate) fn shown_points(&self) -> impl Iterator<Item = &Point> {
        let first =
            if let Shown::At { point, .. } = self.shown { self.core.map(|_| point) } else { None };
        first.into_iter().chain(self.kept.iter().map(|it| it.0)).map(|it| &self.points[it as usize])
    }

    /// The parts of the context that the stack lacks, with slots and innermost first.
    pub(crate) fn contexts(&self) -> impl Iterator<Item = &Frozen> {
        let running = self.core.map(|_| self.at).into_iter();
        let points = running.chain(self.callers.iter().rev().map(|caller| caller.point));
        points.map(|point| &self.points[point as usize].context)
    }

    /// Whether a plan runs, and its focus is the head of a group.
    pub(crate) fn is_at_head(&self) -> bool {
        self.core.is_some() && self.points[self.at as usize].context.is_at_head()
    }

    /// Ends the plans, if any run: puts their contexts on the stack, and the rest in `settled`.
    pub(crate) fn settle(&mut self, stack: &mut Stack) {
        let Some(core) = self.core.take() else { return };
        let enter = |stack: &mut Stack, point: u32, registers: &[Term]| {
            let point = &self.points[point as usize];
            stack.enter_filled(&point.context, registers, core);
            point
        };
        let last_shown = |stack: &mut Stack, first: Option<(u32, &[Term])>| {
            let (mut stack, mut last) = (Stack::from(stack.freeze()), None);
            let kept = self.kept.iter().rev();
            let kept = kept.map(|&(point, start)| (point, &self.kept_registers[start..]));
            for (point, registers) in first.into_iter().chain(kept) {
                last = Some((enter(&mut stack, point, registers), registers));
            }
            last.map(|(point, registers)| (point.focus.fill(registers, core), stack.freeze()))
        };
        let mut last = if self.shown == Shown::Kept { last_shown(stack, None) } else { None };
        let callers = self.callers.iter().map(|caller| (caller.point, caller.base, caller.gone));
        let mut registers = Vec::new();
        for (index, (point, base, gone)) in callers.chain([(self.at, self.base, 0)]).enumerate() {
            let next = self.callers.get(index + 1).map_or(self.base, |next| next.base);
            let end = if index < self.callers.len() { next } else { self.registers.len() };
            self.registers[base..end].clone_into(&mut registers);
            unpack(&mut registers, 0, gone);
            let registers = &registers[..];
            if let Shown::At { point, depth } = self.shown
                && depth as usize == index
            {
                last = last_shown(stack, Some((point, registers)));
            }
            enter(stack, point, registers);
        }
        let focus = self.points[self.at as usize].focus.fill(&self.registers[self.base..], core);
        self.settled = Some(Settled { focus, last });
        self.registers.clear();
        self.callers.clear();
        self.kept.clear();
        self.kept_registers.clear();
    }
}

#[inline(always)]
fn has_bit(bits: u64, index: usize) -> bool {
    index < 64 && bits >> index & 1 != 0
}

/// Moves the registers from `base` on back to where they were before `pack`.
#[inline(never)]
pub(crate) fn unpack(registers: &mut Vec<Term>, base: usize, gone: u64) {
    let mut live = registers.len() - base;
    registers.resize_with(registers.len() + gone.count_ones() as usize, Term::default);
    let registers = &mut registers[base..];
    for index in (0..registers.len()).rev().filter(|index| !has_bit(gone, *index)) {
        live -= 1;
        registers.swap(live, index);
    }
}

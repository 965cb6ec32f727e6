//! The conversation between the machine and the generated `step` function.

use super::choice::{Choice, UNWATCHED};
use super::definitions::Calls;
use super::expose::Exposed;
use super::holes::Route;
use super::substitute::Binding;
use super::way::{Passage, Way};
use super::{Effects, Named, Rules, loaded};
use crate::scope::Dictionary;
use crate::term::fitting::Forget;
use crate::term::flag::MUTED;
use crate::term::{Core, Items, Repr, Spare, Term, probe};
use crate::{Fault, Limits};
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::rc::Rc;

pub type Path = SmallVec<[usize; 4]>;

/// Where the next step of a term is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    /// Inside this item.
    Item(u32),
    /// Inside this item, and then inside each later one that is no value, but for so many last ones.
    Sweep(u32, u8),
    /// Inside the subterm at the stepper's path.
    Path,
    /// The same, and then inside that part of each later item of the group that the path's last but one step is in.
    SweepParts,
    /// Wherever that of the stepper's inner term is, if that falls in an argument.
    Through,
    /// Here. The answer in place of a result when only looking.
    Here,
    /// Here, and the stepper holds the result.
    Reduced,
    /// Here, and the result still lacks the stepper's substitution. The machine drops the redex
    /// first, so that a body which nothing else holds is changed in place.
    Substitute,
    /// Here, and the stepper holds the result of an expansion and this many reductions after it.
    Skipped(u32),
    /// At a term around this one, if a rule has this one in the hole of an evaluation context.
    Outer,
    /// Wherever one of the `#[choice]` rules says that the stepper has counted.
    Choices,
    NoRule,
}

pub type Pure = fn(&[&Term]) -> Result<Term, Fault>;

/// A template that is all Rust code, as a function of its single terms and its sequence.
#[derive(Clone, Copy)]
pub enum Code {
    /// It has no effects and no sequence.
    Pure(Pure),
    Any(fn(&[&Term], Items<'_>, &mut Effects) -> Result<Term, Fault>),
}

/// The Rust code that the rules have come to while a plan is made, and what it takes.
pub(crate) struct Computation {
    /// Unless the code is only a part of its template.
    pub(crate) rule: Option<&'static Named>,
    pub(crate) code: Code,
    pub(crate) terms: Vec<Term>,
    pub(crate) items: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Run,
    /// Find the next step and don't take it.
    Look,
    /// Skip the derived contexts.
    Expand,
    /// The same, for a term whose names are still to be resolved.
    Read,
}

pub struct Stepper {
    pub(crate) layer: Rules,
    step: fn(&Term, &mut Stepper) -> Option<Next>,
    pub(crate) core: &'static Core,
    pub(crate) mode: Mode,
    /// Whether an answer may pass over steps that a surface trace leaves out.
    pub(crate) skips: bool,
    pub(crate) path: Path,
    /// The result of a step, or the inner term to look through.
    pub(crate) result: Term,
    pub(crate) back: Way,
    pub(crate) rule: &'static Named,
    pub(crate) computation: Option<Box<Computation>>,
    /// What a plan has got from the first such parts of the step at hand, whose code must not run again.
    pub(crate) computed: VecDeque<Result<Term, Fault>>,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) fault: Option<Fault>,
    pub(crate) effects: Effects,
    pub(crate) spare: Spare,
    /// The types that the last template asked for, and whether a search is there to find them.
    pub(crate) asked: Vec<super::judge::Asked>,
    pub(crate) is_judging: bool,
    pub(super) dictionary: Option<Dictionary>,
    pub(crate) choice: Choice,
    /// The size of the context of the outermost term that is to be asked again after the step.
    pub(crate) watched: u32,
    pub(crate) route: Option<Route>,
    pub(super) exposed: Option<Exposed>,
    /// A term that was only asked where its step is, and the sugar in it whose expansion that is.
    pub(super) awaited: Option<(*const Term, Exposed)>,
    pub(super) calls: Calls,
    /// What a black-box core keeps between its steps.
    pub(crate) kept: Option<Box<dyn std::any::Any>>,
    _answers: Forget,
}

impl Stepper {
    pub(crate) fn new(layer: &Rules, limits: Limits) -> Stepper {
        let mut effects = Effects::new(limits);
        effects.world.allocate = layer.notation.allocate;
        effects.world.host = layer.host.clone();
        Stepper {
            layer: layer.clone(),
            step: if layer.loaded.is_some() { loaded::step } else { layer.compiled.step },
            core: layer.core,
            mode: Mode::Run,
            skips: false,
            path: Path::new(),
            result: Term::default(),
            back: Way::default(),
            rule: &Named { name: "", expansion: false, quiet: false },
            computation: None,
            computed: VecDeque::new(),
            bindings: Vec::new(),
            fault: None,
            effects,
            spare: Spare::default(),
            asked: Vec::new(),
            is_judging: false,
            dictionary: None,
            choice: Choice::default(),
            watched: UNWATCHED,
            route: None,
            exposed: None,
            awaited: None,
            calls: Calls::default(),
            kept: None,
            _answers: Forget,
        }
    }

    #[inline(always)]
    pub(crate) fn ask(&mut self, term: &Term, mode: Mode) -> Result<Next, Fault> {
        self.mode = mode;
        let next = (self.step)(term, self);
        // A language's own printer must not meet a slot.
        let no_rule = || if probe::is_on() { Fault::new("") } else { Fault::no_rule(term) };
        next.ok_or_else(|| self.fault.take().unwrap_or_else(no_rule))
    }

    /// Drops what is left of an answer whose step is not taken.
    pub(crate) fn forget_answer(&mut self) {
        (self.result, self.fault, self.exposed) = Default::default();
        (self.effects.quiet, self.choice) = Default::default();
        self.bindings.clear();
        self.asked.clear();
    }

    /// The result of the step of `redex`, which must be alive, but for its substitution.
    #[inline(always)]
    pub(crate) fn take_result(&mut self, redex: &Term, has_expanded: bool) -> Term {
        // Inlined, this reads in one load what the rule has just written in two stores, which stalls.
        #[inline(never)]
        fn take(result: &mut Term) -> Term {
            std::mem::take(result)
        }
        let mut result = take(&mut self.result);
        if (has_expanded || self.rule.expansion) && redex.is(MUTED) {
            result.mute_new();
        }
        result
    }

    /// The path that `next` stands for, if it is one into the term.
    pub(crate) fn path_of(&mut self, next: Next) -> Option<Path> {
        match next {
            Next::Item(index) | Next::Sweep(index, _) => Some(Path::from_slice(&[index as usize])),
            Next::Path | Next::SweepParts => Some(std::mem::take(&mut self.path)),
            _ => {
                self.choice.count = 0;
                None
            }
        }
    }

    #[inline(always)]
    pub fn is_lazy(&self) -> bool {
        matches!(self.mode, Mode::Run | Mode::Look)
    }

    #[inline(always)]
    pub fn is_looking(&self) -> bool {
        self.mode == Mode::Look
    }

    #[inline(always)]
    pub fn inside<const N: usize>(&mut self, path: [usize; N]) -> Option<Next> {
        if let [index] = path[..] {
            return Some(Next::Item(index as u32));
        }
        self.at_path(Path::from_slice(&path))
    }

    #[inline]
    pub(crate) fn at_path(&mut self, path: Path) -> Option<Next> {
        if let [index] = path[..] {
            return Some(Next::Item(index as u32));
        }
        self.path = path;
        Some(Next::Path)
    }

    #[inline(always)]
    pub fn sweep(&mut self, index: usize, last: u8) -> Option<Next> {
        Some(Next::Sweep(index as u32, last))
    }

    pub fn sweep_parts(&mut self, path: &[usize]) -> Option<Next> {
        self.path = path.into();
        Some(Next::SweepParts)
    }

    #[inline]
    pub fn through(&mut self, inner: Term, back: &'static Passage) -> Option<Next> {
        self.through_by(inner, Way::Compiled(back))
    }

    #[inline]
    pub(crate) fn through_by(&mut self, inner: Term, back: Way) -> Option<Next> {
        (self.result, self.back) = (inner, back);
        Some(Next::Through)
    }

    #[inline(always)]
    pub fn reduce(&mut self, rule: &'static Named, result: Term) -> Option<Next> {
        (self.rule, self.result) = (rule, result);
        Some(Next::Reduced)
    }

    #[inline(always)]
    pub fn skips_hidden_steps(&self) -> bool {
        self.skips
    }

    /// `rule` is that of the last reduction.
    #[inline(always)]
    pub fn expand_and_reduce(
        &mut self,
        steps: u32,
        rule: &'static Named,
        result: Term,
    ) -> Option<Next> {
        (self.rule, self.result) = (rule, result);
        Some(Next::Skipped(steps))
    }

    /// Reduces to `body` under the pending bindings.
    #[inline(always)]
    pub fn reduce_substituting(&mut self, rule: &'static Named, body: Term) -> Option<Next> {
        (self.rule, self.result) = (rule, body);
        Some(Next::Substitute)
    }

    /// Makes a function that is a whole expansion print as the sugar term that it came from.
    pub fn label(&mut self, mut function: Term, sugar: &Term) -> Term {
        if let Repr::Group(node) = &mut function.0 {
            Rc::make_mut(node).label = Some(Rc::new(sugar.clone()));
            self.effects.quiet = true;
        }
        function
    }

    #[cold]
    pub(crate) fn fail<T>(&mut self, fault: impl Into<Fault>) -> Option<T> {
        self.fault = Some(fault.into());
        None
    }

    #[cold]
    pub fn stuck(&mut self, message: &[&str]) -> Option<Next> {
        self.fail(message.concat())
    }

    /// Fails unless sequences that repeat together are equally long.
    #[inline]
    pub fn same_lengths(&mut self, lengths: &[usize]) -> Option<()> {
        match lengths.iter().find(|length| **length != lengths[0]) {
            None => Some(()),
            Some(other) => self.fail(format!(
                "sequences of {} and {other} terms cannot repeat together",
                lengths[0]
            )),
        }
    }
}

/// How the terms of a metavariable read in the message of a `stuck` rule.
pub fn brief_items(group: &Term) -> String {
    if probe::gives_up() {
        return String::new();
    } else if crate::term::Quoting::printer().is_some() {
        return Vec::from_iter(group.items().take(20).map(Term::brief)).join(", ")
            + if group.items().len() > 20 { ", …" } else { "" };
    }
    let text = group.brief();
    text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(&text).to_owned()
}

//! What a core defines beside its rules, and the calls of its metafunctions.

use super::holes::Frames;
use super::{Next, Rules, Stepper};
use crate::meter::Charge;
use crate::term::flag::OWN;
use crate::term::{Core, Repr, Term, fresh_ids, probe};
use crate::{Limit, deep, scope};
use rustc_hash::FxHashMap;
use std::convert::Infallible;
use std::mem;

pub type StepFn = fn(&Term, &mut Stepper) -> Option<Next>;

/// All calls go through the last `language!` of a chain, so that inherited rules see what it adds.
pub struct Definitions {
    /// Applies a metafunction to a group of a blank and the arguments. The inner `None` says that no clause fits.
    pub function: fn(usize, &Term, &mut Stepper) -> Option<Option<Term>>,
    /// Lists the frames of a named context that fit a term, or those that an evaluation context leaves out.
    pub frames: fn(usize, &Term, &mut Frames, &mut Stepper) -> Option<()>,
    /// The named contexts that are evaluation contexts.
    pub evaluation: &'static [usize],
    /// The rules for a term around the one that evaluation has reached, as in `(try E[(raise v)] t)`.
    pub outer: StepFn,
    /// Whether one of those rules, or a frame that an evaluation context leaves out, is for this term's form.
    pub delimits: fn(&Term) -> bool,
    /// The rules for a whole program, as in `E[(abort v)]`.
    pub root: StepFn,
    /// Whether those are tried before every step.
    pub watches_root: bool,
    /// Whether some rule is a `#[choice]`.
    pub chooses: bool,
    /// Whether a step without an effect commutes with those that other `#[choice]` contexts lead to.
    pub commutes: bool,
    /// Whether inherited code may take a value for none, so that each result must be looked over.
    pub rechecks: bool,
}

/// The calls of metafunctions that are under way.
#[derive(Default)]
pub(crate) struct Calls {
    depth: usize,
    /// How many the outermost one has led to.
    count: u64,
    /// Whether one of them has given its arguments' binders variables of their own.
    are_distinct: bool,
}

/// About what a call takes of the stack.
const CALL_BYTES: usize = 1024;

impl Stepper {
    #[inline(always)]
    pub fn core(&self) -> &'static Core {
        self.core
    }

    /// The result of the metafunction `name`, which has this index.
    pub fn call(&mut self, index: usize, name: &str, arguments: Term) -> Option<Term> {
        let function = self.layer.compiled.definitions.function;
        self.nested(|stepper| function(index, &arguments, stepper))?.or_else(|| {
            let arguments = arguments.items().skip(1).cloned();
            let call = Term::group([Term::symbol(name)].into_iter().chain(arguments)).brief();
            self.fail(format!("no clause of the function `{name}` fits {call}"))
        })
    }

    /// Runs one level of a recursion that a core's author wrote, and that may never end.
    pub(super) fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if probe::gives_up() {
            return None;
        }
        let (limits, calls) = (self.effects.limits, &mut self.calls);
        calls.count = if calls.depth == 0 { 0 } else { calls.count + 1 };
        if calls.depth >= limits.depth {
            return self.fail(Limit::Depth(limits.depth));
        } else if calls.count > limits.steps {
            return self.fail(Limit::Steps(limits.steps));
        } else if let Err(fault) = self.effects.reserve(0) {
            return self.fail(fault);
        }
        let (_charge, were_distinct) = (Charge::new(CALL_BYTES), self.calls.are_distinct);
        self.calls.depth += 1;
        let result = deep(|| level(self));
        self.calls.depth -= 1;
        self.calls.are_distinct = were_distinct;
        result
    }

    /// The arguments of a metafunction that goes under binders. Copies of one closed term share their
    /// variables, which would meet once it is taken apart.
    pub fn open_binders(&mut self, arguments: &Term) -> Term {
        let were_distinct = mem::replace(&mut self.calls.are_distinct, true);
        if were_distinct { arguments.clone() } else { self.freshen(arguments) }
    }

    /// `term`, which need be no expression, with a new variable for each of its binders.
    pub fn freshen(&self, term: &Term) -> Term {
        if probe::gives_up() { term.clone() } else { self.layer.freshen(term) }
    }

    /// Whether two terms are equal up to the renaming of their own binders. It is for a repeated metavariable.
    pub fn same(&self, a: &Term, b: &Term) -> bool {
        if probe::gives_up() {
            return false;
        }
        let mut renaming = Renaming { newest_free: u64::MAX, partners: Default::default() };
        if renaming.equal(a, b) {
            return true;
        }
        renaming.newest_free = fresh_ids(0);
        !renaming.partners[0].is_empty()
            && a.is_group()
            && Renaming { partners: Default::default(), ..renaming }
                .equal(&self.freshen(a), &self.freshen(b))
    }
}

impl Rules {
    pub(crate) fn freshen(&self, term: &Term) -> Term {
        let term = term.spelled_out();
        match (term.node(), term.head()) {
            (None, _) => term.clone(),
            (_, Some(word)) if word.sort.is_form() || self.is_sugar(term) => {
                scope::distinct(term, self)
            }
            (Some(node), _) => {
                let item = |item: &Term| Ok::<_, Infallible>(self.freshen(item));
                let Ok(group) = term.try_map(node.flags & OWN, item);
                self.core.classify(group)
            }
        }
    }
}

struct Renaming {
    /// Variables up to this id are equal only to themselves.
    newest_free: u64,
    /// Each variable's partner, in both directions.
    partners: [FxHashMap<u64, u64>; 2],
}

impl Renaming {
    fn equal(&mut self, a: &Term, b: &Term) -> bool {
        let (a, b) = (a.spelled_out(), b.spelled_out());
        match (&a.0, &b.0) {
            (Repr::Group(x), Repr::Group(y)) => {
                x.len == y.len
                    && a.items().len() == b.items().len()
                    && deep(|| a.children().zip(b.children()).all(|(a, b)| self.equal(a, b)))
            }
            (Repr::Var(x), Repr::Var(y)) => {
                let [forth, back] = &mut self.partners;
                *forth.entry(x.id).or_insert(y.id) == y.id
                    && *back.entry(y.id).or_insert(x.id) == x.id
                    && (x.id == y.id || x.id.min(y.id) > self.newest_free)
            }
            (Repr::Var(_), _) | (_, Repr::Var(_)) => false,
            (Repr::Word(x), Repr::Word(y)) => x.tag == y.tag,
            // Cells of one name are told apart.
            (Repr::Boxed(x), Repr::Boxed(y)) if a.name().is_some() => std::rc::Rc::ptr_eq(x, y),
            _ => a == b,
        }
    }
}

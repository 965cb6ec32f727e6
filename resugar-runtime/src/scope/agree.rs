//! Decides whether a use of a lazy sugar can stay as it is written: whether each argument means one thing
//! wherever the expansion puts it, and each name of a template means what the macro took it for.

use super::grammar::Role;
use super::place::{Child, Kind, Placement, address, holds};
use super::syntax_rules::Macro;
use super::walk::{Walk, occurrence};
use crate::deep;
use crate::term::flag::UNCHECKED;
use crate::term::{Repr, Sort, Term, Variable};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::rc::Rc;

/// The roles of one argument, each with its frame.
type Places = SmallVec<[(Role, usize); 2]>;

/// The arguments that have a role, by address.
pub(super) type Arguments = FxHashMap<usize, (Term, Places)>;

impl Placement {
    /// Every part with its role and its frame. A binder is in the frame that it opens.
    fn parts(&self) -> impl Iterator<Item = (Role, &Term, usize)> {
        self.frames.iter().enumerate().flat_map(|(index, frame)| {
            let binder = self.binder(index).map(|binder| (Role::Bind, binder, index));
            binder.into_iter().chain(frame.children.iter().filter_map(move |child| match child {
                Child::Part(role, term) => Some((*role, term, index)),
                Child::Frame(_) => None,
            }))
        })
    }

    pub(super) fn arguments(&self) -> Arguments {
        let mut arguments = Arguments::default();
        for (role, term, frame) in self.parts() {
            if let Some(address) =
                address(term).filter(|_| term.node().is_none_or(|node| node.is(UNCHECKED)))
            {
                arguments
                    .entry(address)
                    .or_insert_with(|| (term.clone(), Places::new()))
                    .1
                    .push((role, frame));
            }
        }
        arguments
    }

    /// Whether one of the program's binders is around a frame twice.
    fn binds_again(&self, frame: usize) -> bool {
        let mut seen = FxHashSet::default();
        self.around(frame).filter_map(|it| address(self.binder(it)?)).any(|it| !seen.insert(it))
    }

    fn binder(&self, frame: usize) -> Option<&Term> {
        if let Kind::Binder(binder) = &self.frames[frame].kind { Some(binder) } else { None }
    }

    /// The term that a frame is the call of.
    fn call(&self, frame: usize) -> Option<&Term> {
        Some(&self.calls[self.calls.binary_search_by_key(&frame, |it| it.1).ok()?].0)
    }

    /// Whether the use of a binder in this frame is taken by another of its name, or stands outside a binding
    /// of it that a call makes. An expression that the call was given, as `(+ i 1)` is, may stand there,
    /// and so may the name itself in a loop, which could not be expanded instead.
    fn is_ambiguous(&self, binder: &Term, places: &Places, frame: usize) -> bool {
        let is_it = |it: &usize| self.binder(*it).is_some_and(|it| is_same_name(it, binder));
        let below: Vec<_> = self.around(frame).take_while(|it| !is_it(it)).collect();
        let nearest = self.around(frame).nth(below.len()).and_then(|it| self.binder(it));
        let binds = |call: usize| {
            places
                .iter()
                .any(|(role, at)| *role == Role::Bind && self.around(*at).any(|it| it == call))
        };
        nearest.and_then(address) != address(binder)
            || !self.is_endless
                && below.iter().enumerate().any(|(index, &frame)| {
                    let mut inner = below[..index].iter().filter_map(|&it| self.call(it));
                    self.call(frame).is_some_and(|call| {
                        binds(frame) && !inner.any(|given| holds(call, given, 16))
                    })
                })
    }

    /// Whether a template has made an expression that a call then puts both outside and inside a binder of one of its names.
    fn splits_a_call(&self) -> bool {
        let mut frames: FxHashMap<_, Vec<_>> = FxHashMap::default();
        self.calls.iter().for_each(|(term, frame)| {
            frames.entry(address(term)).or_default().push((term, *frame))
        });
        frames.values().filter(|copies| copies.len() > 1).any(|copies| {
            let mut names = Vec::new();
            made_names(copies[0].0, &mut names, &mut FxHashSet::default());
            let mut scopes = FxHashMap::default();
            copies.iter().any(|(_, frame)| {
                let mut bound = vec![false; names.len()];
                self.around(*frame).skip(1).chain([0]).any(|it| match self.binder(it) {
                    Some(binder) => {
                        names
                            .iter()
                            .zip(&mut bound)
                            .for_each(|(name, bound)| *bound |= is_same_name(name, binder));
                        false
                    }
                    None => {
                        matches!(self.frames[it].kind, Kind::Term)
                            && *scopes.entry(it).or_insert_with(|| bound.clone()) != bound
                    }
                })
            })
        })
    }

    /// Whether the names that templates put into calls have the roles that their code was made for.
    fn keeps_claims(&self, walk: &Walk) -> bool {
        let is = |term: &Term, variable: &Variable| matches!(&term.0, Repr::Var(it) if it.id == variable.id);
        let binds = |frame: usize, variable: &Variable| match &self.frames[frame].kind {
            Kind::Binder(binder) => is(binder, variable),
            Kind::Body => self
                .items(frame)
                .iter()
                .any(|(role, term)| *role == Role::Define && is(term, variable)),
            _ => false,
        };
        // A macro's reference to a variable of the program has no id.
        let is_bound = |frame, variable: &Variable| {
            variable.id == 0 || self.around(frame).any(|it| binds(it, variable))
        };
        let mut bound = FxHashSet::default();
        self.parts().all(|(role, term, frame)| match (&term.0, role) {
            (_, Role::Unused | Role::Inspected | Role::Spliced) => true,
            (Repr::Var(variable), Role::Bind) => {
                let is_first = bound.insert(variable.id) && variable.id != 0;
                is_first || !is_bound(self.frames[frame].parent, variable)
            }
            (Repr::Var(variable), Role::Define) => {
                variable.assigned && variable.id != 0 && is_bound(frame, variable)
            }
            (Repr::Var(variable), Role::Assign) => variable.assigned && is_bound(frame, variable),
            (Repr::Var(variable), _) => role != Role::Data && is_bound(frame, variable),
            (Repr::Word(_), Role::Applied) => !walk.heads_groups(term),
            (Repr::Word(word), _) => {
                matches!(role, Role::Expr | Role::Item)
                    && (word.sort == Sort::Primitive || walk.place(term).is_ok())
            }
            (Repr::Name(_), _) => role == Role::Data,
            _ => true,
        })
    }
}

impl Walk {
    pub(super) fn agrees(
        &mut self,
        term: &Term,
        placement: &Placement,
        arguments: &Arguments,
    ) -> bool {
        // A pattern has taken apart an argument that is also used whole.
        let overlaps = || count_outermost(term, arguments) < arguments.len();
        !(placement.has_calls()
            && (overlaps() || placement.splits_a_call() || !placement.keeps_claims(self)))
            && self.macro_at(term).is_none_or(|it| !opens_a_vector(&it, term, arguments))
            && !self.may_end_with_a_definition(placement)
            && arguments
                .values()
                .all(|(argument, places)| self.means_one_thing(argument, places, placement))
    }

    fn means_one_thing(&mut self, argument: &Term, places: &Places, placement: &Placement) -> bool {
        let has = |wanted: Role| places.iter().any(|(role, _)| *role == wanted);
        let is_expression = has(Role::Expr) || has(Role::Item);
        let is_variable = has(Role::Bind) || has(Role::Assign) || has(Role::Define);
        let is_keyword = argument.word().is_some_and(|word| word.sort == Sort::Keyword);
        let is_literal = occurrence(argument).is_some_and(|it| it.is_literal.get());
        let is_definition = argument.head().is_some_and(|word| word.sort == Sort::Definition);
        if has(Role::Data) && (is_expression || is_variable)
            || (has(Role::Data) || has(Role::Inspected) && !is_variable) && holds_a_lookalike(argument)
            || has(Role::Inspected) && is_expression && !is_variable
            || has(Role::Applied) && self.heads_groups(argument) && !is_variable
            || has(Role::Expr) && is_definition
            || has(Role::Spliced) && !self.is_asking && self.may_define(argument) && self.defines(argument)
            || has(Role::Bind) && has(Role::Define)
            // The calls were matched before this binder took the name.
            || placement.has_calls() && (is_keyword && is_variable || is_literal && (is_variable || is_expression))
        {
            return false;
        }
        let mut uses = places.iter().filter(|(role, _)| {
            matches!(role, Role::Expr | Role::Item | Role::Assign | Role::Define)
        });
        if has(Role::Bind) {
            let is_own = |frame: usize| {
                placement.binder(frame).is_some_and(|it| address(it) == address(argument))
            };
            return uses.all(|(_, frame)| {
                placement.around(*frame).any(is_own)
                    && !(placement.has_calls() && placement.is_ambiguous(argument, places, *frame))
            });
        }
        let Some((_, first)) = uses.next() else { return true };
        let others = uses.map(|(_, frame)| *frame).filter(|frame| frame != first);
        let frames: Vec<_> = [*first].into_iter().chain(others).collect();
        let is_copied_item = || {
            has(Role::Item)
                && places.iter().filter(|(role, _)| matches!(role, Role::Item | Role::Expr)).count()
                    > 1
        };
        if is_copied_item() && self.defines(argument) {
            return false;
        } else if frames.len() == 1 {
            return true;
        }
        // A call must agree in itself, too. A binder around it can hide that, if the call binds the same again.
        let mut scopes: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        let is_bound_again =
            placement.has_calls() && frames.iter().any(|&it| placement.binds_again(it));
        frames.iter().all(|&frame| {
            let is_call =
                |it: &usize| is_bound_again && matches!(placement.frames[*it].kind, Kind::Term);
            placement.around(frame).filter(is_call).chain([0]).all(|call| {
                let scope = self.scope_of(argument, frame, call, placement);
                *scopes.entry(call).or_insert_with(|| scope.clone()) == scope
            })
        })
    }

    /// The binders and bodies around a frame, within a call, that could bind something in `argument`, innermost first.
    fn scope_of(
        &mut self,
        argument: &Term,
        frame: usize,
        call: usize,
        placement: &Placement,
    ) -> Vec<usize> {
        let (mut scope, mut seen) = (Vec::new(), FxHashSet::default());
        for frame in placement.around(frame).take_while(|it| *it != call) {
            match &placement.frames[frame].kind {
                Kind::Binder(binder) if let Some(bound) = occurrence(binder) => {
                    let could_bind = occurrence(argument)
                        .is_none_or(|it| Rc::ptr_eq(&it.identifier, &bound.identifier));
                    scope.extend(address(binder).filter(|it| could_bind && seen.insert(*it)));
                }
                Kind::Body => {
                    let mut defines = |(role, item): &(Role, Term)| match role {
                        Role::Define => occurrence(item).is_some(),
                        _ => self.defines(item),
                    };
                    scope.extend(placement.items(frame).iter().any(&mut defines).then_some(frame));
                }
                _ => {}
            }
        }
        scope
    }

    /// The outermost parts of a use that its calls dropped, or only ever passed on.
    /// Tells whether anything in `part` has a role; `None` if it holds no name that needs one.
    pub(super) fn dropped(
        part: &Term,
        is_whole: bool,
        arguments: &Arguments,
        found: &mut Vec<Term>,
    ) -> Option<bool> {
        if !is_whole && arguments.contains_key(&address(part)?) {
            return Some(true);
        }
        if let Some(name) = occurrence(part) {
            return (part.word().is_none() && !name.is_literal.get()).then_some(false);
        }
        let (mut has_role, mut unused) = (is_whole, Vec::new());
        for item in part.children().filter(|_| part.is(UNCHECKED)) {
            match deep(|| Walk::dropped(item, false, arguments, found)) {
                Some(false) => unused.push(item.clone()),
                answer => has_role |= answer.is_some(),
            }
        }
        if !has_role {
            return (!unused.is_empty()).then_some(false);
        }
        found.extend(unused);
        Some(true)
    }
}

/// Whether a sugar's pattern may have taken a vector for a list, as the macro itself would not.
fn opens_a_vector(of: &Macro, term: &Term, arguments: &Arguments) -> bool {
    let is_whole = |item: &&Term| address(item).is_some_and(|it| arguments.contains_key(&it));
    let mut opened = term.children().filter(|item| !is_whole(item));
    deep(|| opened.any(|item| of.is_vector(item) || opens_a_vector(of, item, arguments)))
}

/// Whether a literal has refused a name in this term, and would take it once it is data.
fn holds_a_lookalike(term: &Term) -> bool {
    occurrence(term).is_some_and(|it| it.is_lookalike.get())
        || term.is(UNCHECKED) && deep(|| term.children().any(holds_a_lookalike))
}

/// How many arguments are in `term`, not counting those inside another. One that is only inspected is looked into.
fn count_outermost(term: &Term, arguments: &Arguments) -> usize {
    let count = |item: &Term| match address(item).and_then(|it| arguments.get(&it)) {
        Some((_, places))
            if places.iter().any(|(role, _)| !matches!(role, Role::Inspected | Role::Unused)) =>
        {
            1 + if is_data(places) { count_data(item, arguments) } else { 0 }
        }
        found => usize::from(found.is_some()) + count_outermost(item, arguments),
    };
    deep(|| term.children().map(count).sum())
}

/// Data may be taken apart into more data.
fn count_data(term: &Term, arguments: &Arguments) -> usize {
    let count = |item: &Term| {
        usize::from(
            address(item).and_then(|it| arguments.get(&it)).is_some_and(|it| is_data(&it.1)),
        ) + count_data(item, arguments)
    };
    deep(|| term.children().map(count).sum())
}

fn is_data(places: &Places) -> bool {
    places.iter().all(|(role, _)| matches!(role, Role::Data | Role::Inspected))
}

fn is_same_name(a: &Term, b: &Term) -> bool {
    match (occurrence(a), occurrence(b)) {
        (Some(a), Some(b)) => Rc::ptr_eq(&a.identifier, &b.identifier),
        _ => matches!((&a.0, &b.0), (Repr::Var(a), Repr::Var(b)) if a.id == b.id),
    }
}

/// The names that stand directly in the groups that templates have made.
fn made_names<'a>(term: &'a Term, names: &mut Vec<&'a Term>, seen: &mut FxHashSet<usize>) {
    if occurrence(term).is_some() || matches!(term.0, Repr::Var(_)) {
        if !names.iter().any(|name| is_same_name(name, term)) {
            names.push(term);
        }
    } else if !term.is(UNCHECKED) && address(term).is_some_and(|it| seen.insert(it)) {
        deep(|| term.children().for_each(|item| made_names(item, names, seen)));
    }
}

//! Asks the rules about a term with slots.

use super::MOST_NODES;
use crate::deep;
use crate::rules::choice::UNWATCHED;
use crate::rules::{Computation, Mode, Named, Next, Path, Stepper};
use crate::term::flag::{FRESH, TESTED, VALUE};
use crate::term::probe::{self, Doubt, Question, Shared};
use crate::term::{Core, Node, Repr, Sort, Term};
use rustc_hash::FxHashSet;
use std::mem;
use std::rc::Rc;

pub(super) enum Answer {
    Inside(Path),
    Step(Step),
    Depends(Question),
    Computes(Box<Computation>),
    /// Only a run can tell.
    Unknown,
}

pub(super) struct Step {
    pub(super) rule: &'static Named,
    pub(super) result: Term,
    pub(super) is_quiet: bool,
    /// Whether it copies code, as each turn of a loop must.
    pub(super) unfolds: bool,
    pub(super) shared: Vec<Shared>,
}

/// The answer that holds whatever stands in the slots.
pub(super) fn answer(term: &Term, stepper: &mut Stepper) -> Answer {
    let first = ask(term, stepper);
    // A guard may make a group such as `(cons a b)` a value, and the rules have taken it for none.
    let Some(hopeful) = term.node().and_then(|node| hopeful(node, stepper.core)) else {
        return first;
    };
    let hopeful = Term(Repr::Group(hopeful));
    let holds = match &first {
        Answer::Depends(_) | Answer::Unknown => true,
        // To enter a value takes no step.
        Answer::Inside(path) if hopeful.at(path).is_some_and(Term::is_value) => true,
        _ if hopeful.is_value() => false,
        _ => match (&first, ask(&hopeful, stepper)) {
            (Answer::Inside(a), Answer::Inside(b)) => *a == b,
            (Answer::Step(a), Answer::Step(b)) => {
                (a.rule.name, a.is_quiet) == (b.rule.name, b.is_quiet)
                    && are_alike(&a.result, &b.result)
            }
            _ => false,
        },
    };
    if holds { first } else { Answer::Unknown }
}

fn ask(term: &Term, stepper: &mut Stepper) -> Answer {
    stepper.forget_answer();
    probe::with(|probe| probe.used = 0);
    let answer = step(term, stepper).unwrap_or(Answer::Unknown);
    let is_plain = mem::replace(&mut stepper.watched, UNWATCHED) == UNWATCHED;
    stepper.forget_answer();
    let computation = stepper.computation.take().filter(|_| is_plain);
    match probe::with(|probe| (probe.doubt.take(), mem::take(&mut probe.shared))) {
        (None, shared) if is_plain => match answer {
            Answer::Step(step) => Answer::Step(Step { shared, ..step }),
            answer => answer,
        },
        (Some(Doubt::Question(question)), _) => Answer::Depends(question),
        _ => computation.map_or(Answer::Unknown, Answer::Computes),
    }
}

/// As the machine's `descend` and `take_step` do it.
fn step(term: &Term, stepper: &mut Stepper) -> Option<Answer> {
    let mut next = stepper.ask(term, Mode::Run).ok()?;
    if next == Next::Through {
        match stepper.look_through(term).ok()? {
            Some(path) => return Some(Answer::Inside(path)),
            None => next = stepper.ask(term, Mode::Expand).ok()?,
        }
    }
    if !matches!(next, Next::Reduced | Next::Substitute) {
        return stepper.path_of(next).map(Answer::Inside);
    }
    let (rule, mut result) = (stepper.rule, stepper.take_result(term, false));
    if next == Next::Substitute {
        stepper.substitute_in(0, &mut result).ok()?;
    }
    result.mark_new();
    result.inherit(term.mark());
    result.fresh_nodes(MOST_NODES)?;
    result
        .node()
        .is_none_or(|it| !repeats_a_function(it, &mut FxHashSet::default()))
        .then_some(())?;
    let (is_quiet, unfolds) =
        (stepper.effects.quiet || rule.quiet, rule.expansion || next == Next::Substitute);
    Some(Answer::Step(Step { rule, result, is_quiet, unfolds, shared: Vec::new() }))
}

/// Whether the group has one function in two places, which a run would make into two functions.
fn repeats_a_function(node: &Node, seen: &mut FxHashSet<*const Node>) -> bool {
    let is_function = matches!(node.items[0].0, Repr::Word(word) if word.sort == Sort::Function);
    let mut parts = node.own_items().iter().filter_map(Term::node).chain(&node.next);
    node.is(FRESH)
        && (is_function && !seen.insert(node)
            || deep(|| parts.any(|part| repeats_a_function(part, seen))))
}

/// A copy in which each group that may be a value is one. `None` if there is no such group.
fn hopeful(node: &Rc<Node>, core: &Core) -> Option<Rc<Node>> {
    node.is(FRESH).then_some(())?;
    let mut copy = None;
    let parts = node.items.iter().map(Term::node).chain([node.next.as_ref()]);
    for (index, part) in parts.enumerate() {
        let Some(new) = part.and_then(|part| deep(|| hopeful(part, core))) else { continue };
        let copy = Node::own(copy.get_or_insert_with(|| node.clone()));
        match copy.items.get_mut(index) {
            Some(item) => *item = Term(Repr::Group(new)),
            None => copy.next = Some(new),
        }
        copy.sum_up();
        copy.flags |= node.flags & VALUE;
    }
    let group = || Term(Repr::Group(copy.as_ref().unwrap_or(node).clone()));
    if node.is(TESTED) && !node.is(VALUE) && probe::is_value(&group(), core.is_value) != Some(false)
    {
        Node::own(copy.get_or_insert_with(|| node.clone())).flags |= VALUE;
    }
    copy
}

/// Whether two results are the same, but for their new variables and for what is a value.
fn are_alike(a: &Term, b: &Term) -> bool {
    match (a.node(), b.node(), a.slot(), b.slot()) {
        (Some(x), Some(y), ..) => a.is_hidden() == b.is_hidden() && have_like_items(x, y),
        (.., Some(x), Some(y)) => x.register == y.register,
        (None, None, None, None) if a.name().is_some() => a.name() == b.name(),
        (None, None, None, None) => a.is_identical(b) || a.as_str().is_some() && a == b,
        _ => false,
    }
}

fn have_like_items(a: &Rc<Node>, b: &Rc<Node>) -> bool {
    let mut items = a.own_items().iter().zip(b.own_items());
    let mut later = a.next.iter().zip(&b.next);
    Rc::ptr_eq(a, b)
        || (a.len, a.count) == (b.len, b.count)
            && deep(|| {
                items.all(|(a, b)| are_alike(a, b)) && later.all(|(a, b)| have_like_items(a, b))
            })
}

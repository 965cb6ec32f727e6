//! Finds where one use of a form or sugar puts its arguments, without entering them.
//!
//! Most roles were proved at compile time. The others are *calls*: groups that a template makes, whose
//! shape depends on the arguments. Those are asked for their roles in turn, until only arguments are left.

use super::grammar::{Entry, Role, Roles, Shape};
use super::walk::{Walk, index};
use crate::term::flag::{RAW, SPENT, UNCHECKED};
use crate::term::{Sort, Term, fitting};
use crate::{Limit, deep, meter};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::rc::Rc;

/// A tree of scopes, whose root is frame 0.
pub(super) struct Placement {
    pub(super) frames: Vec<Frame>,
    pub(super) is_sugar: bool,
    /// Whether a call has come round to itself, so that the use has no full expansion.
    pub(super) is_endless: bool,
    /// The calls, each with its frame, in the order of those.
    pub(super) calls: Vec<(Term, usize)>,
}

pub(super) struct Frame {
    pub(super) parent: usize,
    pub(super) kind: Kind,
    pub(super) children: Vec<Child>,
}

pub(super) enum Kind {
    /// The whole use, or a call in it.
    Term,
    Scope,
    Body,
    Binder(Term),
}

pub(super) enum Child {
    Frame(usize),
    Part(Role, Term),
}

/// Why a use has no placement.
pub(super) enum Refusal {
    /// This term fits no shape: the use itself, or a call.
    Misshapen(Term),
    /// The use must expand. True if its sugar is marked `#[eager]`.
    Expand(bool),
    Limit(Limit),
}

/// A call that waits to be asked.
struct Call {
    term: Term,
    frame: usize,
    /// `Expr` or `Item`.
    role: Role,
    is_in_body: bool,
    path: Path,
}

/// Brent's way to find a cycle among the calls that lead here, at one comparison a call.
#[derive(Clone, Default)]
struct Path {
    depth: usize,
    mark: Term,
    returns: usize,
}

/// The addresses of a placement's calls, which are all known to be expressions.
type Expressions = FxHashSet<usize>;

impl Walk {
    pub(super) fn place(&self, term: &Term) -> Result<Placement, Refusal> {
        fitting::with_names(true, || self.follow_calls(term))
    }

    fn follow_calls(&self, term: &Term) -> Result<Placement, Refusal> {
        let root = Frame { parent: 0, kind: Kind::Term, children: Vec::new() };
        let mut placement =
            Placement { frames: vec![root], is_sugar: false, is_endless: false, calls: Vec::new() };
        let (mut waiting, mut expressions, mut bytes) =
            (VecDeque::new(), Expressions::default(), 0);
        let (role, path) = (Role::Item, Path::default());
        let mut next = Some(Call { term: term.clone(), frame: 0, role, is_in_body: false, path });
        // Breadth first, so that a call is compared with an earlier one whose parts have their roles.
        while let Some(mut call) = next.take().or_else(|| waiting.pop_front()) {
            if call.frame > 0 {
                let Some(path) = call.path.to(&call.term, &expressions) else {
                    placement.is_endless = true;
                    continue;
                };
                call.path = path;
            }
            let before = meter::live();
            let roles = match self.ask(&call) {
                Err(Refusal::Misshapen(_) | Refusal::Expand(_))
                    if call.frame > 0 && !self.is_reading() =>
                {
                    continue;
                }
                // A recursion that runs out of arguments is no fault of the program until it gets there.
                Err(Refusal::Misshapen(term)) if term.is(SPENT) => continue,
                roles => roles?,
            };
            bytes += meter::live().saturating_sub(before) + 64 * roles.entries.len();
            if call.path.depth > self.limits.depth {
                return Err(Refusal::Limit(Limit::Depth(self.limits.depth)));
            } else if bytes > self.limits.memory {
                return Err(Refusal::Limit(Limit::Memory(self.limits.memory)));
            }
            placement.is_sugar |= roles.shape == Shape::Lazy;
            self.add(roles, &call, &mut placement, &mut waiting, &mut expressions)?;
        }
        Ok(placement)
    }

    fn ask(&self, Call { term, frame, .. }: &Call) -> Result<Roles, Refusal> {
        // The template took the argument at the head for a function.
        let is_passed = |head: &Term| index(head).is_some() && self.heads_groups(head);
        if *frame > 0 && term.items().next().is_some_and(is_passed) {
            return Err(Refusal::Expand(false));
        }
        let roles = self
            .leniently(|| self.layer.roles(term))
            .ok_or_else(|| Refusal::Misshapen(term.clone()))?;
        match roles.shape {
            Shape::Eager(is_chosen) => Err(Refusal::Expand(is_chosen && *frame == 0)),
            _ => Ok(roles),
        }
    }

    /// Tries again with every name fit for a variable, if there is no answer without that.
    pub(super) fn leniently<T>(&self, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
        attempt().or_else(|| {
            self.lenient.set(true);
            let answer = fitting::with_names(false, &mut attempt);
            self.lenient.set(false);
            answer
        })
    }

    fn add(
        &self,
        roles: Roles,
        call: &Call,
        placement: &mut Placement,
        waiting: &mut VecDeque<Call>,
        expressions: &mut Expressions,
    ) -> Result<(), Refusal> {
        // A body is opened by what its items look like, so no sugar may hide a definition there.
        let may_define = roles.shape == Shape::Form
            || !call.is_in_body
            || call.term.head().is_some_and(|word| word.sort == Sort::Definition);
        let (mut frame, mut open) = (call.frame, Vec::new());
        for entry in roles.entries {
            match entry {
                Entry::Open(scope) => {
                    open.push(frame);
                    frame = placement
                        .frame(frame, if scope == Role::Body { Kind::Body } else { Kind::Scope });
                }
                Entry::Close => frame = open.pop().unwrap_or(frame),
                Entry::Part(Role::Bind, binder, _) => {
                    frame = placement.frame(frame, Kind::Binder(binder))
                }
                Entry::Part(Role::Define, ..)
                    if open.is_empty()
                        && call.frame > 0
                        && !(may_define && call.role == Role::Item)
                        && self.is_reading() =>
                {
                    return Err(Refusal::Expand(false));
                }
                Entry::Part(role, term, _) => {
                    let is_inner = !open.is_empty();
                    let stays = is_inner || call.role == Role::Item && may_define;
                    let is_spliced = role == Role::Item && !stays;
                    let role = if is_spliced { Role::Expr } else { role };
                    let is_expression = matches!(role, Role::Expr | Role::Item);
                    if is_expression && self.is_made(&term) {
                        expressions.extend(address(&term));
                        let (frame, path) = (placement.frame(frame, Kind::Term), call.path.clone());
                        placement.calls.push((term.clone(), frame));
                        let is_in_body = role == Role::Item && (is_inner || call.is_in_body);
                        waiting.push_back(Call { term, frame, role, is_in_body, path });
                    } else {
                        let children = &mut placement.frames[frame].children;
                        children
                            .extend(is_spliced.then(|| Child::Part(Role::Spliced, term.clone())));
                        self.add_part(role, term, children);
                    }
                }
            }
        }
        Ok(())
    }

    /// What a template wraps around data, or around what is dropped, is not the program's.
    fn add_part(&self, role: Role, term: Term, children: &mut Vec<Child>) {
        match role {
            Role::Data | Role::Unused if self.is_made(&term) => {
                deep(|| {
                    term.children().for_each(|item| self.add_part(role, item.clone(), children))
                });
            }
            _ => children.push(Child::Part(role, term)),
        }
    }

    /// Whether this is a group that a template made. In a resolved term, only one that holds an argument matters.
    fn is_made(&self, term: &Term) -> bool {
        term.node().is_some_and(|node| {
            !node.is(UNCHECKED) && node.label.is_none() && (node.is(RAW) || self.is_reading())
        })
    }
}

impl Placement {
    pub(super) fn has_calls(&self) -> bool {
        !self.calls.is_empty()
    }

    fn frame(&mut self, parent: usize, kind: Kind) -> usize {
        let frame = self.frames.len();
        self.frames.push(Frame { parent, kind, children: Vec::new() });
        self.frames[parent].children.push(Child::Frame(frame));
        frame
    }

    /// The frame and those around it, but for the root.
    pub(super) fn around(&self, frame: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(frame), |frame| Some(self.frames[*frame].parent))
            .take_while(|frame| *frame > 0)
    }

    /// What a body or the whole use defines, and the items that may define more, in order.
    pub(super) fn items(&self, frame: usize) -> Vec<(Role, Term)> {
        let (mut items, mut waiting) = (Vec::new(), vec![self.frames[frame].children.iter()]);
        while let Some(children) = waiting.last_mut() {
            match children.next() {
                None => drop(waiting.pop()),
                Some(Child::Part(role @ (Role::Define | Role::Item), term)) => {
                    items.push((*role, term.clone()))
                }
                Some(Child::Frame(call)) if matches!(self.frames[*call].kind, Kind::Term) => {
                    waiting.push(self.frames[*call].children.iter());
                }
                Some(_) => {}
            }
        }
        items
    }
}

/// What tells a group or an occurrence from every other.
pub(super) fn address(term: &Term) -> Option<usize> {
    let of_name =
        || term.boxed().filter(|_| index(term).is_some()).map(|it| std::ptr::from_ref(it).addr());
    term.node().map(|node| Rc::as_ptr(node).addr()).or_else(of_name)
}

impl Path {
    /// `None` at the third time round. The second shows what is bound again.
    fn to(&self, call: &Term, expressions: &Expressions) -> Option<Path> {
        let (depth, returns) = (
            self.depth + 1,
            self.returns + usize::from(is_alike(&self.mark, call, expressions, false)),
        );
        let mark = if returns == 0 && depth.is_power_of_two() { call } else { &self.mark };
        (returns < 2).then(|| Path { depth, mark: mark.clone(), returns })
    }
}

/// Whether a part of a call has the same roles as the part that an earlier call had in its place.
/// An expression that the template has only wrapped, as in `(+ i 1)`, is one expression as before.
fn is_alike(old: &Term, new: &Term, expressions: &Expressions, may_grow: bool) -> bool {
    let is_expression = |term: &Term| address(term).is_some_and(|it| expressions.contains(&it));
    match (old.node(), new.node()) {
        (Some(x), Some(y)) if Rc::ptr_eq(x, y) => true,
        (Some(x), Some(y)) if !x.is(UNCHECKED) && !y.is(UNCHECKED) => {
            // A call that doubles by sharing soon has the greatest size, and no end of parts.
            let is_as_long = y.size < u32::MAX && x.len == y.len && x.size <= y.size;
            let mut pairs = old.children().zip(new.children());
            may_grow && is_expression(old) && y.size > x.size && holds(new, old, 16)
                || is_as_long
                    && deep(|| pairs.all(|(old, new)| is_alike(old, new, expressions, true)))
        }
        (None, None) => index(old) == index(new) && old.is_identical(new),
        _ => false,
    }
}

/// Whether `part` is in the groups that a template made, at most `levels` down.
pub(super) fn holds(term: &Term, part: &Term, levels: usize) -> bool {
    address(term) == address(part)
        || levels > 0
            && !term.is(UNCHECKED)
            && term.children().any(|item| holds(item, part, levels - 1))
}

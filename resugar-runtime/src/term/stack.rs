//! The evaluation context, as a stack of nodes that each lack one child.

use crate::term::flag::{ALL_VALUES, CELLS, HIDDEN, HIDES, TESTED};
use crate::term::{Core, Mark, Node, Repr, Term, WIDTH};
use crate::{deep, meter};
use smallvec::SmallVec;
use std::mem;
use std::rc::Rc;

/// The slot of a frame whose hole is in a later node of the same group.
const NEXT: u8 = WIDTH as u8;

#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) node: Rc<Node>,
    /// All else, in one word: a frame of several small fields is slow to copy just after it is written.
    state: u64,
}

/// The node starts a term that has rules, rather than a part of one.
const TOP: u64 = 1 << 8;
/// The later items are evaluated next, without asking the rules, but for as many last ones as the byte at `PART` says.
const SWEEP: u64 = 1 << 9;
/// The whole context up to here is hidden.
const IS_HIDDEN: u64 = 1 << 10;
/// The same as `SWEEP` for one part of each later item, whose index is in the byte at `PART`.
const SWEEP_PARTS: u64 = 1 << 11;
/// A value in the hole is handed to the machine, once. Only a sugar's frames have this.
const STOP: u64 = 1 << 12;
const PART: u64 = 16;

impl Frame {
    #[inline(always)]
    fn is(&self, flag: u64) -> bool {
        self.state & flag != 0
    }

    #[inline(always)]
    fn slot(&self) -> u8 {
        self.state as u8
    }

    /// The size of the whole context up to here.
    #[inline(always)]
    fn size(&self) -> u32 {
        (self.state >> 32) as u32
    }

    #[inline(always)]
    fn plug(mut self, child: Term, core: &Core) -> Term {
        let slot = self.slot();
        let node = Node::own(&mut self.node);
        match (node.items.get_mut(usize::from(slot)), child) {
            (Some(slot), child) => *slot = child,
            (None, Term(Repr::Group(next))) => node.next = Some(next),
            (None, _) => unreachable!("what follows a node is a node"),
        }
        node.sum_up();
        core.test(Term(Repr::Group(self.node)))
    }

    /// How far behind the hole the next item that is no value stands, if it may be in reach.
    #[inline(always)]
    fn next_pending(&self) -> Option<usize> {
        let end = (self.node.len as usize).saturating_sub(self.part().into());
        self.first_pending().filter(|index| *index < end)
    }

    #[inline(always)]
    fn part(&self) -> u8 {
        (self.state >> PART) as u8
    }

    #[inline(always)]
    fn first_pending(&self) -> Option<usize> {
        let after = usize::from(self.slot()) + 1;
        let later = self.node.own_items().get(after..)?;
        if let Some(offset) = later.iter().position(|item| !item.is_value()) {
            return Some(after + offset);
        }
        let next = self.node.next.as_ref().filter(|next| !next.is(ALL_VALUES))?;
        let offset = crate::Items::of(next).position(|item| !item.is_value())?;
        Some(usize::from(self.node.count) + offset)
    }

    /// The next item whose part is to be evaluated, and the index of that part.
    #[inline(always)]
    fn next_part(&self) -> Option<(usize, usize)> {
        self.is(SWEEP_PARTS).then_some(())?;
        let (after, part) = (usize::from(self.slot()) + 1, usize::from(self.part()));
        let mut later = crate::Items::of(&self.node).skip(after);
        let offset =
            later.position(|item| item.at(&[part]).is_some_and(|part| !part.is_value()))?;
        Some((after + offset, part))
    }
}

/// Frames that a continuation or a snapshot shares with the machine.
#[derive(Clone, Default)]
pub(crate) struct Frozen(Option<Rc<Link>>);

pub(crate) struct Link {
    pub(crate) frame: Frame,
    below: Frozen,
    depth: usize,
    _charge: meter::Charge,
}

impl Frozen {
    /// Whether the hole is the first item of its group.
    pub(crate) fn is_at_head(&self) -> bool {
        self.0.as_ref().is_some_and(|link| link.frame.slot() == 0)
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = &Rc<Link>> {
        std::iter::successors(self.0.as_ref(), |link| link.below.0.as_ref())
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    /// Whether these frames have all of `outer` around them.
    pub(crate) fn extends(&self, outer: &Frozen) -> bool {
        let Some(outer) = &outer.0 else { return true };
        self.links().find(|link| link.depth <= outer.depth).is_some_and(|it| Rc::ptr_eq(it, outer))
    }
}

impl Drop for Frozen {
    #[inline]
    fn drop(&mut self) {
        if self.0.as_ref().is_some_and(|link| Rc::strong_count(link) == 1) {
            // A frame may hold a continuation, whose frames hold another.
            deep(|| {
                while let Some(mut link) = self.0.take().and_then(Rc::into_inner) {
                    self.0 = link.below.0.take();
                }
            });
        }
    }
}

#[derive(Default)]
pub(crate) struct Stack {
    pub(crate) live: Vec<Frame>,
    pub(crate) frozen: Frozen,
    /// Since the machine set this, only `leave` has taken a frame from the context of any depth below it.
    pub(crate) intact: usize,
}

impl From<Frozen> for Stack {
    fn from(frozen: Frozen) -> Stack {
        Stack { frozen, ..Stack::default() }
    }
}

impl Stack {
    /// The frames from the hole outwards.
    fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.live.iter().rev().chain(self.frozen.links().map(|link| &link.frame))
    }

    /// Whether the hole is no operator, and an assignment to `variable` is under way or soon to come:
    /// a form of the variable and one more part. It only looks at the nearest terms.
    pub(crate) fn awaits(&self, variable: &Term) -> bool {
        if self.frames().next().is_none_or(|frame| frame.slot() == 0) {
            return false;
        }
        let mut near = Vec::from_iter(self.frames().take(32).map(|frame| &*frame.node));
        for index in 0..128 {
            let Some(&node) = near.get(index) else { break };
            let [head, target, ..] = &node.items;
            let is_form = head.word().is_some_and(|word| word.sort.is_form());
            if is_form && node.len == 3 && target.address() == variable.address() {
                return true;
            }
            let code = node.own_items().iter().filter(|it| !it.is_value()).filter_map(Term::node);
            near.extend(code.chain(&node.next).filter(|it| it.is(CELLS)).map(|it| &**it));
        }
        false
    }

    /// The context without what is beyond the `most` innermost frames.
    pub(crate) fn innermost(&self, most: usize) -> Stack {
        let mut live = Vec::from_iter(self.frames().take(most).cloned());
        live.reverse();
        Stack { live, ..Stack::default() }
    }

    /// The marks of the groups around the hole, innermost first.
    pub(crate) fn marks(&self) -> impl Iterator<Item = Mark> {
        self.frames().map(|frame| frame.node.mark)
    }

    /// Whether the context is hidden, and its size.
    #[inline(always)]
    pub(crate) fn summary(&self) -> (bool, u32) {
        let frozen = || self.frozen.0.as_ref().map(|link| &link.frame);
        self.live
            .last()
            .or_else(frozen)
            .map_or((false, 0), |frame| (frame.is(IS_HIDDEN), frame.size()))
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        if self.live.is_empty() { self.thaw() } else { self.live.pop() }
    }

    fn thaw(&mut self) -> Option<Frame> {
        let (frame, below) = match Rc::try_unwrap(self.frozen.0.take()?) {
            Ok(link) => (link.frame, link.below),
            Err(link) => (link.frame.clone(), link.below.clone()),
        };
        self.frozen = below;
        Some(frame)
    }

    /// The context as it is now. Each frame is moved at most once, so this takes constant time on average.
    #[inline]
    pub(crate) fn freeze(&mut self) -> Frozen {
        for frame in self.live.drain(..) {
            let (below, _charge) = (mem::take(&mut self.frozen), meter::Charge::new(64));
            let depth = below.depth() + 1;
            self.frozen = Frozen(Some(Rc::new(Link { frame, below, depth, _charge })));
        }
        self.frozen.clone()
    }

    /// Pushes `group` with a hole at `index`, and returns what stood there.
    #[inline(always)]
    pub(crate) fn enter(&mut self, group: Term, mut index: usize, mut top: bool) -> Term {
        let Repr::Group(mut node) = group.0 else { unreachable!("a context is a group") };
        loop {
            let owned = Node::own(&mut node);
            let count = usize::from(owned.count);
            if index < count {
                let child = mem::take(&mut owned.items[index]);
                self.push(node, index as u8, child.summary().1, top);
                return child;
            }
            let next = owned.next.take().expect("a context's hole is within its group");
            self.push(node, NEXT, next.size, top);
            (node, index, top) = (next, index - count, false);
        }
    }

    /// Moves `focus` down to its part at `path`.
    pub(crate) fn enter_path(&mut self, focus: &mut Term, path: &[usize]) {
        for (depth, index) in path.iter().enumerate() {
            *focus = self.enter(mem::take(focus), *index, depth == 0);
        }
    }

    /// Enters an item, and has each later one evaluated next, but for the `last` ones.
    #[inline(always)]
    pub(crate) fn sweep(&mut self, group: Term, index: usize, top: bool, last: u8) -> Term {
        let item = self.enter(group, index, top);
        self.live
            .last_mut()
            .into_iter()
            .for_each(|frame| frame.state |= SWEEP | u64::from(last) << PART);
        item
    }

    /// Enters a part of an item, and has the same part of each later item evaluated next.
    #[inline(never)]
    pub(crate) fn enter_parts(&mut self, mut term: Term, path: &[usize]) -> Term {
        let [outer @ .., index, part] = path else { unreachable!("a part is in an item") };
        self.enter_path(&mut term, outer);
        self.enter_part(term, *index, outer.is_empty(), *part)
    }

    #[inline(never)]
    fn enter_part(&mut self, group: Term, index: usize, top: bool, part: usize) -> Term {
        let item = self.enter(group, index, top);
        if let (Some(frame), Ok(part)) = (self.live.last_mut(), u8::try_from(part)) {
            frame.state |= SWEEP_PARTS | u64::from(part) << PART;
        }
        self.enter(item, part, false)
    }

    /// Pushes the frames that a context of a plan stands for.
    pub(crate) fn enter_filled(&mut self, context: &Frozen, registers: &[Term], core: &Core) {
        let frames: SmallVec<[_; 8]> = context.links().map(|link| &link.frame).collect();
        for frame in frames.into_iter().rev() {
            let (node, slot) = (frame.node.fill(registers, core), frame.slot());
            self.push(node, slot, u32::from(slot != NEXT), frame.is(TOP));
        }
    }

    #[inline(always)]
    fn push(&mut self, node: Rc<Node>, slot: u8, taken: u32, top: bool) {
        let (hidden, size) = self.summary();
        let hidden = hidden || node.is(HIDES) || node.is(HIDDEN) && rest_is_hidden(&node);
        let own = if node.size == u32::MAX { rest_size(&node) } else { node.size - taken };
        let flags = (u64::from(top) * TOP) | (u64::from(hidden) * IS_HIDDEN);
        let state = u64::from(size.saturating_add(own)) << 32 | flags | u64::from(slot);
        self.live.push(Frame { node, state });
    }

    /// Puts a value into the hole and returns the next term to look at. `Err` gives the value back, at the root or at a stop.
    #[inline(always)]
    pub(crate) fn leave(&mut self, value: Term, core: &Core) -> Result<Term, Term> {
        let Some(mut frame) = self.pop() else { return Err(value) };
        core.seal(&value);
        if frame.is(SWEEP | STOP) {
            if frame.is(STOP) {
                self.pass_stop(frame);
                return Err(value);
            } else if let Some(index) = frame.next_pending() {
                let (top, last) = (frame.is(TOP), frame.part());
                return Ok(self.sweep(frame.plug(value, core), index, top, last));
            }
        }
        let mut term = value;
        while !frame.is(TOP) {
            term = frame.plug(term, core);
            frame = self.pop().expect("a part has a term above it");
            if let Some((index, part)) = frame.next_part() {
                let top = frame.is(TOP);
                return Ok(self.enter_part(frame.plug(term, core), index, top, part));
            }
        }
        Ok(frame.plug(term, core))
    }

    /// Has `leave` stop at the hole that was just entered.
    pub(crate) fn stop_here(&mut self) {
        self.live.last_mut().into_iter().for_each(|frame| frame.state |= STOP);
    }

    #[cold]
    fn pass_stop(&mut self, frame: Frame) {
        self.live.push(Frame { state: frame.state & !STOP, ..frame });
    }

    /// If `leave` will sweep on: which index of the hole's path then grows, counted from the last, and by how much.
    pub(crate) fn next_turn(&self) -> Option<(usize, usize)> {
        let mut frames = self.frames();
        let mut frame = frames.next()?;
        if let Some(index) = frame.is(SWEEP).then(|| frame.next_pending()).flatten() {
            return Some((0, index - usize::from(frame.slot())));
        }
        while !frame.is(TOP) {
            frame = frames.next()?;
            if let Some((index, _)) = frame.next_part() {
                return Some((1, index - usize::from(frame.slot())));
            }
        }
        None
    }

    /// Puts a value into the innermost term's hole, whose path is `from`, and enters `to` instead.
    /// That takes as long as the way between the two.
    pub(crate) fn shift(
        &mut self,
        mut term: Term,
        from: &[usize],
        to: &[usize],
        core: &Core,
    ) -> Term {
        let shared = from.iter().zip(to).take_while(|(from, to)| from == to).count();
        let fork = shared.min(from.len() - 1).min(to.len() - 1);
        let (mut start, mut top) = (0, false);
        for depth in (fork..from.len()).rev() {
            // The index of the first item of the node that was left last.
            start = from[depth];
            loop {
                let frame = self.pop().expect("each index of a path has a frame");
                let slot = frame.slot();
                start -= if slot == NEXT { frame.node.count.into() } else { usize::from(slot) };
                top = frame.is(TOP);
                term = frame.plug(term, core);
                if start <= if depth == fork { to[fork] } else { 0 } {
                    break;
                }
            }
        }
        let item = self.enter(term, to[fork] - start, top);
        to[fork + 1..].iter().fold(item, |term, &index| self.enter(term, index, false))
    }

    /// The length of the path from the context of this depth to the hole.
    pub(crate) fn path_length_from(&self, depth: usize) -> Option<usize> {
        let frames = self.frames().take(self.depth().checked_sub(depth)?);
        Some(frames.filter(|frame| frame.slot() != NEXT).count())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.live.is_empty() && self.frozen.0.is_none()
    }

    /// Makes `focus` the term around it, and returns the path back. At the root there is none.
    pub(crate) fn step_out(
        &mut self,
        focus: &mut Term,
        core: &Core,
    ) -> Option<SmallVec<[usize; 4]>> {
        let mut path = SmallVec::<[usize; 4]>::new();
        loop {
            let frame = self.pop()?;
            match path.first_mut() {
                Some(index) if frame.slot() == NEXT => *index += usize::from(frame.node.count),
                _ => path.insert(0, frame.slot().into()),
            }
            let is_top = frame.is(TOP);
            self.intact = self.intact.min(self.depth() + 1);
            *focus = frame.plug(mem::take(focus), core);
            if is_top {
                return Some(path);
            }
        }
    }

    /// The whole term, with `focus` in the hole.
    pub(crate) fn around(&self, focus: Term, core: &Core) -> Term {
        self.frames().fold(focus, |child, frame| frame.clone().plug(child, core))
    }

    /// Whether the whole term is a value once `value` is in the hole.
    pub(crate) fn completes(&self, value: &Term, core: &Core) -> bool {
        self.completes_to(usize::MAX, value, core)
    }

    /// How many frames there are.
    pub(crate) fn depth(&self) -> usize {
        self.live.len() + self.frozen.depth()
    }

    /// Like `completes`, for the part that so many of the innermost frames make.
    pub(crate) fn completes_to(&self, frames: usize, value: &Term, core: &Core) -> bool {
        let plug = |child: Term, frame: &Frame| {
            if frame.is(TOP) && !frame.node.is(TESTED)
                || frame.is(STOP)
                || frame.is(SWEEP) && frame.next_pending().is_some()
                || frame.next_part().is_some()
            {
                return None;
            }
            Some(frame.clone().plug(child, core)).filter(|term| !frame.is(TOP) || term.is_value())
        };
        self.frames().take(frames).try_fold(value.clone(), plug).is_some()
    }

    /// The context of the part at `path`, if the hole is in that part.
    pub(crate) fn context_at(&mut self, path: &[usize]) -> Option<Frozen> {
        let inner = self.path().strip_prefix(path)?.len();
        let frozen = self.freeze();
        Some(Frozen(frozen.links().filter(|link| link.frame.slot() != NEXT).nth(inner).cloned()))
    }

    /// The path from the root to the hole.
    pub(crate) fn path(&self) -> Vec<usize> {
        let mut path = Vec::new();
        for frame in self.frames() {
            match path.last_mut() {
                Some(index) if frame.slot() == NEXT => *index += usize::from(frame.node.count),
                _ => path.push(frame.slot().into()),
            }
        }
        path.reverse();
        path
    }
}

#[inline(always)]
fn rest_is_hidden(node: &Node) -> bool {
    node.own_items().iter().any(Term::is_hidden) || node.next.as_ref().is_some_and(|n| n.is(HIDDEN))
}

#[cold]
fn rest_size(node: &Node) -> u32 {
    let next = node.next.as_ref().map_or(0, |next| next.size);
    node.own_items().iter().fold(next, |size, item| size.saturating_add(item.summary().1))
}

//! Makes the ops of a plan, each when a run first comes to it.

use super::answer::{Answer, Step, answer};
use super::closed::seal_closed_values;
use super::shapes::{Place, Use};
use super::state::{Join, State};
use super::{
    Ask, Chore, Kind, MOST_ITEMS, MOST_NODES, Op, Operand, Plans, Site, Steps, Test, Then,
};
use crate::rules::{Code, Computation, Point, Stepper};
use crate::term::flag::{ALL_VALUES, DOTTED, FRESH, TESTED};
use crate::term::probe::{self, Check, Question};
use crate::term::{NODE_BYTES, Slot, Stack, Term};
use std::cell::Cell;
use std::mem;
use std::rc::Rc;

/// After so many steps that copy code, a plan hands over to another.
const MOST_UNFOLDINGS: usize = 128;

/// A rule may loop without copying any.
const MOST_STEPS: u64 = 10_000;

const MOST_SHORTCUTS: u8 = 3;

impl Plans {
    /// Makes the op, if `work` allows it, and adds to that. In any case it moves the run to the op's point.
    #[cold]
    pub(super) fn prepare(
        &mut self,
        index: u32,
        stepper: &mut Stepper,
        work: &mut u64,
        most: u64,
    ) -> bool {
        let (is_full, op) = (self.is_full(), &mut self.ops[index as usize]);
        let (Kind::Later(state), ahead) = (&mut op.kind, &mut stepper.effects.ahead) else {
            return true;
        };
        if op.point == u32::MAX {
            op.point = ahead.points.len() as u32;
            ahead.points.push(Point { focus: state.focus.clone(), context: state.context.clone() });
        }
        ahead.at = op.point;
        if is_full || *work > most {
            return false;
        }
        let state = mem::take(&mut **state);
        let (stack, probe) = (state.context.clone().into(), state.probe());
        let mut walk = Walk { plans: self, stepper, state, stack, steps: None, work };
        let kind = probe::under(Some(probe), || walk.as_far_as_known());
        let (point, steps) = (walk.point(), walk.steps);
        self.ops[index as usize] = Op { steps, point, kind };
        true
    }
}

/// Takes the steps from one op to the next.
struct Walk<'a> {
    plans: &'a mut Plans,
    stepper: &'a mut Stepper,
    /// Its context is out of date.
    state: State,
    stack: Stack,
    steps: Option<Steps>,
    work: &'a mut u64,
}

impl Walk<'_> {
    fn as_far_as_known(&mut self) -> Kind {
        if let Some(call) = self.state.call.take() {
            // The shape lacks the function's name and identity, so no result may hold it.
            let copies = || call.at(&[0]).and_then(Term::node).map(Rc::strong_count);
            let before = copies();
            if self.may_be_value(&call) {
                return self.ask(None);
            }
            match answer(&call, self.stepper) {
                Answer::Step(step) if copies() == before => self.take(step),
                _ => return self.ask(None),
            }
        }
        loop {
            let Some(nodes) = self.state.focus.fresh_nodes(MOST_NODES) else { return Kind::Exit };
            *self.work += 4 + nodes as u64;
            if self.state.focus.is_value() {
                match self.leave() {
                    Some(kind) => return kind,
                    None => continue,
                }
            }
            if self.steps.as_ref().is_some_and(|steps| steps.count() > MOST_STEPS) {
                return Kind::Exit;
            } else if self.state.is_for_rules {
                return self.ask(None);
            } else if let Some(site) = self.site() {
                return self.ask(Some(site));
            }
            let answer = answer(&self.state.focus, self.stepper);
            let focus = &self.state.focus;
            let is_nameless = focus.children().next().is_some_and(Term::is_unknown);
            if !matches!(&answer, Answer::Inside(_))
                && !matches!(&answer, Answer::Depends(it) if self.is_worth(it))
                && self.plans.stop.as_ref().is_some_and(|it| is_nameless || it.is_at(focus, false))
            {
                return Kind::Exit;
            }
            let may_loop = match &answer {
                Answer::Step(step) => step.unfolds && !step.result.is_value(),
                Answer::Depends(_) => self.stepper.is_sugar(&self.state.focus),
                Answer::Computes(computation) => computation.rule.is_none(),
                _ => false,
            };
            let is_long = may_loop && self.state.unfolded.len() >= MOST_UNFOLDINGS;
            let may_loop = may_loop || matches!(answer, Answer::Depends(_));
            if !self.is_in_step() && (is_long || may_loop && self.has_come_again()) {
                return self.call();
            }
            match answer {
                Answer::Inside(path) if !self.is_in_step() => {
                    self.stack.enter_path(&mut self.state.focus, &path)
                }
                Answer::Step(step) => self.take(step),
                Answer::Depends(question) if self.is_worth(&question) => {
                    return self.test(question);
                }
                Answer::Computes(computation) if computation.rule.is_none() => {
                    return self.compute(*computation);
                }
                _ => return self.ask(None),
            }
        }
    }

    /// Whether earlier ops have begun the step of the focus.
    fn is_in_step(&self) -> bool {
        self.state.is_found || !self.state.computed.is_empty()
    }

    fn compute(&mut self, Computation { code, terms, .. }: Computation) -> Kind {
        let Code::Pure(code) = code else { return self.ask(None) };
        self.branch();
        let mut state = State { context: self.stack.freeze(), ..self.state.clone() };
        let otherwise = self.plans.later(State { is_for_rules: true, ..state.clone() });
        state.computed.push(state.registers);
        state.registers += 1;
        let (terms, next) = (Operand::all(&terms, self.stepper.core), self.plans.later(state));
        Kind::Compute { code, terms, next, otherwise }
    }

    /// Puts the value into its hole, unless that ends the plan or a branch.
    fn leave(&mut self) -> Option<Kind> {
        let focus = &mut self.state.focus;
        self.stepper.core.seal(focus);
        let join = self.state.join.as_deref().filter(|join| join.depth == self.stack.depth());
        if join.is_some() || self.stack.is_empty() {
            let value = Operand::of(focus, self.stepper.core);
            return Some(match join {
                _ if focus.is_hidden() => Kind::Exit,
                Some(&Join { registers, next, .. }) => Kind::Join { value, registers, next },
                None => Kind::Return(value),
            });
        }
        let (Ok(mut term) | Err(mut term)) = self.stack.leave(mem::take(focus), self.stepper.core);
        term.mark_new();
        *focus = term;
        None
    }

    fn take(&mut self, Step { rule, result, is_quiet, unfolds, shared }: Step) {
        let unfolds = unfolds || self.is_in_step();
        let is_shown = !(is_quiet || self.stack.summary().0 || result.is_hidden());
        let mut steps = self.steps.take().unwrap_or_else(|| Steps {
            reductions: 0,
            expansions: 0,
            shown: 0,
            before: self.point(),
            last_rule: None,
            last_shown: None,
            chores: [].into(),
        });
        if is_shown {
            steps.last_shown = None;
        } else if steps.shown > 0 && steps.last_shown.is_none() {
            steps.last_shown = Some(self.point());
        }
        steps.last_rule = Some(rule);
        steps.shown += u32::from(is_shown);
        steps.expansions += u32::from(rule.expansion);
        steps.reductions += u32::from(!rule.expansion);
        let (state, core) = (&mut self.state, self.stepper.core);
        state.registers += shared.len();
        let operand = |value: Term| Operand::of(&value, core);
        let shared = shared.into_iter().map(|it| Chore::Share(it.value.map(operand), it.cell));
        let forget = (!state.computed.is_empty()).then_some(Chore::Forget);
        steps.chores = steps.chores.into_iter().chain(shared).chain(forget).collect();
        self.steps = Some(steps);
        let redex = state.focus.node().filter(|_| unfolds);
        state.unfolded.extend(redex.map(|node| (Place::of(node), node.size)));
        state.go_on(result);
        probe::with(|probe| *probe = state.probe());
    }

    /// Whether the focus is the next turn of a loop. One that has become smaller comes to an end.
    fn has_come_again(&self) -> bool {
        let Some(node) = self.state.focus.node() else { return false };
        let (place, unfolded) = (Place::of(node), &self.state.unfolded);
        unfolded.iter().any(|&(earlier, size)| earlier == place && size <= node.size)
    }

    fn may_be_value(&self, term: &Term) -> bool {
        term.is(TESTED) && probe::is_value(term, self.stepper.core.is_value) != Some(false)
    }

    fn is_flat(&self) -> bool {
        let focus = &self.state.focus;
        focus.node().is_none_or(|node| node.len <= MOST_ITEMS && !node.is(DOTTED))
            && focus.children().all(|item| item.is_value() || item.node().is_none())
    }

    /// If the focus calls a function that other calls may share.
    fn site(&self) -> Option<Site> {
        let (node, mut items) = (self.state.focus.node()?, self.state.focus.children());
        let head = items.next().filter(|head| head.is_value())?;
        let is_shared = head.slot().is_some() || head.outline().is_some() && !head.is_fresh();
        Site::of(node).filter(|_| is_shared && items.all(|it| it.is_value() && !it.is_hidden()))
    }

    /// A primitive's tests lead to its Rust code, and the rules make them sooner than a plan would.
    fn is_worth(&self, question: &Question) -> bool {
        matches!(question.check, Check::Is(_))
            || self.is_in_step()
            || !self.is_flat()
            || self.stepper.is_sugar(&self.state.focus)
    }

    fn point(&mut self) -> u32 {
        let points = &mut self.stepper.effects.ahead.points;
        points.push(Point { focus: self.state.focus.clone(), context: self.stack.freeze() });
        points.len() as u32 - 1
    }

    /// The op that goes on with the value of the focus in a new register.
    fn after(&mut self) -> u32 {
        let (context, registers) = (self.stack.freeze(), self.state.registers);
        let mut state = State { context, registers: registers + 1, ..self.state.clone() };
        state.go_on(Term::of_slot(registers, None));
        self.plans.later(state)
    }

    fn then(&mut self) -> Then {
        let context = self.stack.freeze();
        let all = u32::try_from(self.state.registers).ok().and_then(|it| 1u64.checked_shl(it));
        let (mut nodes, mut dead) = (0, all.map_or(0, |it| it - 1));
        for link in context.links() {
            let live = |slot: &Slot| dead &= !1u64.unbounded_shl(slot.register as u32);
            let count = link.frame.node.survey(MOST_NODES, live);
            nodes += count.unwrap_or(0).max(1);
            dead = count.map_or(0, |_| dead);
        }
        *self.work += nodes as u64;
        let bytes = u32::try_from(nodes * NODE_BYTES).unwrap_or(u32::MAX);
        let (is_tail, is_hidden) = (self.stack.is_empty(), self.stack.summary().0);
        Then { next: self.after(), is_tail, is_hidden, bytes, dead }
    }

    fn needs_join(&self) -> bool {
        let depth = self.stack.depth();
        depth > 0 && self.state.join.as_ref().is_none_or(|join| join.depth != depth)
    }

    /// Has the ways that part here meet again once the focus is a value.
    fn branch(&mut self) {
        let (depth, registers) = (self.stack.depth(), self.state.registers);
        if self.needs_join() {
            self.state.join = Some(Rc::new(Join { depth, registers, next: self.after() }));
        }
    }

    fn test(&mut self, question: Question) -> Kind {
        // The rules can do little with such a slot, so it is rare, and not worth a join at first.
        let is_rare = matches!(question.check, Check::Word | Check::Group);
        if !is_rare || self.state.is_rare {
            self.branch();
        }
        let [yes, no] = [true, false].map(|answer| {
            let mut state = State { context: self.stack.freeze(), ..self.state.clone() };
            state.facts.push((question.clone(), answer));
            state.is_rare |= is_rare && answer;
            self.plans.later(state)
        });
        Kind::Test { test: Test::of(&question, self.stepper.core), yes, no }
    }

    fn ask(&mut self, site: Option<Site>) -> Kind {
        let (redex, then) = (self.state.focus.clone(), self.then());
        let may_look = self.is_flat() && !self.is_in_step() && !self.state.is_for_rules;
        // Values that are passed on go into registers, or to Rust code that may hand them back.
        if redex.node().is_some_and(|node| node.is(ALL_VALUES)) {
            redex.children().for_each(|item| self.stepper.core.seal(item));
        }
        // So do those of a form, but some of them may be under its binders.
        if let Some(node) = redex.node()
            && redex.children().any(|item| item.is(FRESH) && item.is_value())
        {
            seal_closed_values(node);
        }
        let may_be_value = self.may_be_value(&redex);
        let items = (self.is_flat() && redex.node().is_some())
            .then(|| Operand::all(redex.children(), self.stepper.core));
        let pending = redex.children().take(MOST_ITEMS as usize).enumerate();
        let inside = pending.filter(|(_, item)| !item.is_value()).map(|(index, _)| {
            self.branch();
            let mut stack = Stack::from(self.stack.freeze());
            let focus = stack.enter(redex.clone(), index, true);
            let mut state = State { context: stack.freeze(), ..self.state.clone() };
            state.go_on(focus);
            (index as u32, self.plans.later(state))
        });
        let (inside, last_call) = (inside.collect(), Cell::new((u32::MAX, 0)));
        let (shortcuts, tries) = (Vec::new(), if may_look { MOST_SHORTCUTS } else { 0 });
        let mut state = Box::new(State { context: self.stack.freeze(), ..self.state.clone() });
        if self.needs_join() {
            let (depth, registers) = (self.stack.depth(), self.state.registers);
            state.join = Some(Rc::new(Join { depth, registers, next: then.next }));
        }
        Kind::Ask(Ask {
            redex,
            may_be_value,
            items,
            shortcuts,
            tries,
            state,
            site,
            own_start: self.state.start,
            last_call,
            inside,
            then,
        })
    }

    fn call(&mut self) -> Kind {
        let (mut parts, node) = (Vec::new(), self.state.focus.node());
        match node.and_then(|node| self.plans.shapes.find((node, Use::Planned), true, &mut parts)) {
            Some(shape) => {
                let parts = Operand::all(&parts, self.stepper.core);
                Kind::Call { start: self.plans.start(shape, None), parts, then: self.then() }
            }
            None => Kind::Exit,
        }
    }
}

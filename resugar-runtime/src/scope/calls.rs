//! Walks the parts of templates whose roles are only known at run time, and ends a recursion that
//! would pass its arguments round for ever.

use super::walk::{Walk, index};
use crate::deep;
use crate::term::Term;
use crate::term::flag::{SPENT, UNCHECKED};
use std::mem;
use std::rc::Rc;

/// The walk through the templates of one expression that the program's author wrote.
#[derive(Default)]
pub(super) struct Calls {
    pub(super) written: Term,
    were_made: bool,
    /// How many more may be walked below the outermost. This ends a recursion whose arguments keep growing.
    fuel: usize,
    path: Path,
}

/// Brent's way to find a cycle among the calls that lead here, at one comparison a call.
#[derive(Clone, Default)]
struct Path {
    depth: usize,
    mark: Term,
    returns: usize,
}

impl Path {
    /// `None` at the third time round. The second shows what is bound again.
    fn to(&self, call: &Term) -> Option<Path> {
        let (depth, returns) =
            (self.depth + 1, self.returns + usize::from(is_same(&self.mark, call)));
        let mark = if returns == 0 && depth.is_power_of_two() { call } else { &self.mark };
        (returns < 2).then(|| Path { depth, mark: mark.clone(), returns })
    }
}

impl Walk {
    pub(super) fn written_group(&mut self, term: &Term) {
        let calls = Calls { written: term.clone(), ..Calls::default() };
        let outer = mem::replace(&mut self.calls, calls);
        self.fit(term);
        if self.calls.were_made {
            // What is unused may be syntax of the sugar's own, and so is never at fault.
            let error = self.error.take();
            self.place_unused(term, true);
            self.error = error;
        }
        self.calls = outer;
    }

    pub(super) fn made_group(&mut self, term: &Term) {
        if self.calls.path.depth == 0 {
            let size = term.summary().1 as usize;
            (self.calls.were_made, self.calls.fuel) = (true, size.saturating_mul(16) + 256);
        }
        let Some(path) = self.calls.path.to(term).filter(|_| self.calls.fuel > 0) else {
            return;
        };
        self.calls.fuel -= 1;
        let outer = mem::replace(&mut self.calls.path, path);
        self.fit(term);
        self.calls.path = outer;
    }

    fn fit(&mut self, term: &Term) {
        // A recursion that runs out of arguments is no fault of the program until it gets there.
        if deep(|| self.layer.clone().scope(term, self)) || term.is(SPENT) {
            return;
        }
        self.lenient = true;
        deep(|| self.layer.clone().scope(term, self));
        self.lenient = false;
        self.misshapen(term, &self.calls.written.clone());
    }

    /// Walks a part of a template whose arguments' roles depend on their shape.
    pub fn through(&mut self, inner: &Term) {
        let Some(head) = inner.items().next().filter(|_| !inner.is(UNCHECKED)) else {
            return self.expr(inner);
        };
        // In `(f . arguments)`, `f` is an expression, and so cannot be the name of a form.
        if index(head).and(head.word()).is_some() {
            self.expr(head);
        }
        self.made_group(inner);
    }

    /// An argument that the calls dropped, or only ever passed on, is an expression, as any unused one is.
    /// Tells whether anything in `part` has a role; `None` if it holds no name that needs one.
    fn place_unused(&mut self, part: &Term, is_whole: bool) -> Option<bool> {
        if let Some(index) = index(part) {
            let this = &self.uses[index];
            let has_role =
                this.variable || this.binder || this.assigned || this.data || this.expression;
            return this.original.word().is_none().then_some(has_role);
        }
        let node = part.node().filter(|node| node.is(UNCHECKED))?;
        if !is_whole && self.expressions.contains(&Rc::as_ptr(node)) {
            return Some(true);
        }
        let (mut has_role, mut unused) = (is_whole, Vec::new());
        for item in part.children() {
            match deep(|| self.place_unused(item, false)) {
                Some(false) => unused.push(item),
                answer => has_role |= answer.is_some(),
            }
        }
        if !has_role {
            return (!unused.is_empty()).then_some(false);
        }
        unused.into_iter().for_each(|item| self.expr(item));
        Some(true)
    }
}

/// Whether two calls are built alike from the very same written parts.
fn is_same(a: &Term, b: &Term) -> bool {
    let (Some(x), Some(y)) = (a.node(), b.node()) else {
        return index(a) == index(b) && a.is_identical(b);
    };
    // A call that doubles by sharing soon has the greatest size, and no end of parts.
    let is_alike = !x.is(UNCHECKED) && x.size < u32::MAX && (x.len, x.size) == (y.len, y.size);
    Rc::ptr_eq(x, y)
        || is_alike && deep(|| a.children().zip(b.children()).all(|(a, b)| is_same(a, b)))
}

//! Reduces a template to the roles that it gives to the sugar's arguments.
//!
//! The template starts as one expression. Each form or sugar in it is replaced by the roles of its
//! shape, until only metavariables are left. Where the shape depends on the arguments, a call stays.

use crate::model::kind::Kind;
use crate::model::language::{Clause, Language};
use crate::model::order::MAX_NESTING;
use crate::model::tree::{Const, Mark, Meta, Repeat, Tree, ellipses_over};
use crate::symbolic::{Bindings, Edit, Fit};

/// How many groups one shape's templates may be followed through.
const FUEL: usize = 2000;

impl Language {
    pub fn infer_roles(&mut self) {
        for (clauses, recurs) in self.components() {
            // Recursive sugars are taken to be flat until they prove otherwise.
            let mut flat: Vec<_> = clauses.iter().map(|&index| self.clauses[index].tag).collect();
            flat.retain(|&tag| {
                recurs
                    && tag >= self.first_word
                    && self.all_clauses(tag, |clause| has_flat_shape(&clause.shape))
            });
            loop {
                for &index in &clauses {
                    let (tag, leader) = (self.clauses[index].tag, self.clauses[index].leader);
                    self.words[tag].flat = flat.contains(&tag);
                    self.clauses[leader].roles = None;
                }
                clauses
                    .iter()
                    .for_each(|&index| self.roles_of(self.clauses[index].leader, &mut Vec::new()));
                let count = flat.len();
                flat.retain(|&tag| {
                    self.all_clauses(tag, |clause| {
                        clause.roles.iter().flat_map(|roles| roles.iter()).all(is_flat)
                    })
                });
                if flat.len() == count {
                    break;
                }
            }
        }
    }

    fn all_clauses(&self, tag: usize, test: impl Fn(&Clause) -> bool) -> bool {
        self.words[tag].clauses.iter().all(|&index| test(&self.clauses[index]))
    }

    /// The clauses of one shape.
    pub fn class(&self, leader: usize) -> Vec<usize> {
        let clauses = self.words[self.clauses[leader].tag].clauses.iter().copied();
        clauses.filter(|&index| self.clauses[index].leader == leader).collect()
    }

    fn roles_of(&mut self, leader: usize, active: &mut Vec<usize>) {
        if self.clauses[leader].roles.is_some()
            || active.contains(&leader)
            || active.len() >= MAX_NESTING
        {
            return;
        }
        active.push(leader);
        let class = self.class(leader);
        let mut inference = Inference {
            language: self,
            active,
            clause: leader,
            variables: Vec::new(),
            fuel: FUEL,
            inside: Vec::new(),
        };
        let mut roles = Vec::new();
        for &index in &class {
            inference.clause = index;
            let template = inference.language.clauses[index].template.tree.clone();
            roles.extend(inference.reduce(&Mark::Expr.on(template)));
        }
        let variables = Edit::All(inference.variables);
        active.pop();

        let with_kinds = |tree: &Tree| variables.apply(tree).unwrap_or_else(|| tree.clone());
        for &index in &class {
            let clause = &mut self.clauses[index];
            (clause.pattern, clause.shape) =
                (with_kinds(&clause.pattern), with_kinds(&clause.shape));
            clause.template.tree = with_kinds(&clause.template.tree);
        }
        let clause = &mut self.clauses[leader];
        let others = other_roles(clause, &roles);
        clause.roles = Some(distinct(others.iter().chain(&roles).map(with_kinds)).into());
    }
}

/// The roles of the arguments that are values, declared data, or unused.
fn other_roles(clause: &Clause, roles: &[Tree]) -> Vec<Tree> {
    let tails = clause.shape.tails();
    let used: Vec<_> =
        roles.iter().flat_map(Tree::metas).chain(tails).map(|meta| &meta.id).collect();
    let role = |meta: &Meta| {
        let mark = match meta.kind {
            kind if kind.contains(Kind::DATA) => Mark::Data,
            kind if kind.contains(Kind::VAR) || used.contains(&&meta.id) => return None,
            _ => Mark::Expr,
        };
        Some(mark.on(Tree::Meta(meta.clone())).under(&ellipses_over(&clause.shape, &meta.id)))
    };
    clause.shape.metas().filter_map(role).collect()
}

struct Inference<'a> {
    language: &'a mut Language,
    active: &'a mut Vec<usize>,
    clause: usize,
    /// The arguments that have proved to be variables.
    variables: Vec<Edit>,
    fuel: usize,
    /// The tags of the forms and sugars whose roles are being filled in, each with the size of its use.
    inside: Vec<(Option<usize>, usize)>,
}

impl Inference<'_> {
    fn is_open(&self, meta: &Meta) -> bool {
        !self.language.clauses[self.clause].is_closed(&meta.id)
    }

    fn reduce_all(&mut self, marks: &[Tree]) -> Vec<Tree> {
        distinct(marks.iter().flat_map(|mark| self.reduce(mark)))
    }

    fn reduce(&mut self, tree: &Tree) -> Vec<Tree> {
        if !tree.metas().any(|meta| self.is_open(meta)) {
            return Vec::new();
        }
        match tree {
            Tree::Repeat(repeat) => {
                let items = self.reduce_all(&repeat.items);
                let follows = |item: &Tree| {
                    let inner =
                        item.nodes().filter_map(Tree::repeat).flat_map(|inner| &inner.drivers);
                    let mut places = item.metas().map(|meta| &meta.id).chain(inner);
                    places.any(|place| repeat.drivers.iter().any(|id| place.is_within(id)))
                };
                let (inside, mut outside): (Vec<_>, Vec<_>) =
                    items.into_iter().partition(|item| binds(item) || follows(item));
                outside.extend(self.over_open(repeat, inside));
                outside
            }
            Tree::Mark(Mark::Scope, items) => {
                let items = self.reduce_all(items);
                if items.iter().any(binds) {
                    vec![Tree::Mark(Mark::Scope, items.into())]
                } else {
                    items
                }
            }
            Tree::Mark(Mark::Expr | Mark::Call, items) if items[0].group().is_some() => {
                self.expression(&items[0])
            }
            Tree::Mark(Mark::Data, items) if items[0].group().is_some() => {
                self.reduce_all(&each(Mark::Data, items[0].children()))
            }
            Tree::Mark(Mark::Call, items) => vec![Mark::Expr.on(items[0].clone())],
            _ => vec![tree.clone()],
        }
    }

    /// The length of an ellipsis inside a value is not known until run time. Twice stands for any count.
    fn over_open(&self, repeat: &Repeat, items: Vec<Tree>) -> Vec<Tree> {
        let clause = &self.language.clauses[self.clause];
        let is_inside_value =
            |id| clause.strict.iter().any(|place| crate::model::tree::Id::is_within(id, place));
        let drivers: Vec<_> =
            repeat.drivers.iter().filter(|id| !is_inside_value(id)).cloned().collect();
        if drivers.is_empty() || items.is_empty() {
            return [items.clone(), items].concat();
        }
        vec![Repeat { items: Vec::new(), drivers, ..*repeat }.with(items)]
    }

    fn expression(&mut self, term: &Tree) -> Vec<Tree> {
        let is_flat = term.head().is_some_and(|word| self.language.words[word.tag].flat);
        if is_flat && term.group().is_some_and(|group| group.tail.is_none()) {
            return self.reduce_all(&each(Mark::Expr, term.children().skip(1)));
        }
        let alternatives = self.language.alternatives(term);
        if super::are_all_data(&alternatives) {
            return self.reduce_all(&each(Mark::Data, term.children().skip(1)));
        }
        let callees: Vec<_> = alternatives.iter().filter_map(|callee| callee.clause).collect();
        callees.into_iter().for_each(|callee| self.language.roles_of(callee, self.active));
        self.fuel = self.fuel.saturating_sub(1);
        // A recursion is followed only while its arguments shrink.
        let (tag, size) = (term.head().map(|word| word.tag), term.nodes().count());
        let shrinks = self.inside.iter().all(|outer| outer.0 != tag || outer.1 > size);
        match self.sure_roles(term).filter(|_| shrinks && self.fuel > 0) {
            Some((roles, variables)) => {
                self.variables.extend(variables);
                self.inside.push((tag, size));
                let roles = self.reduce_all(&roles);
                self.inside.pop();
                roles
            }
            None => vec![Mark::Call.on(self.without_values(term))],
        }
    }

    /// The roles of a term's parts, and the arguments that must be variables for that.
    fn sure_roles(&self, term: &Tree) -> Option<(Vec<Tree>, Vec<Edit>)> {
        let alternatives = self.language.alternatives(term);
        let first = alternatives
            .first()
            .filter(|first| first.clause.is_none() || alternatives.len() == 1)?;
        let (mut term, mut variables) = (term.clone(), Vec::new());
        loop {
            let mut bindings = Bindings::default();
            match self.language.bind(first.shape, &term, &mut bindings) {
                Fit::Yes => return Some((bindings.fill(first.roles?)?, variables)),
                Fit::Ask(question) if self.is_about_variables(&question.yes) => {
                    term = question.yes.apply(&term)?;
                    variables.push(question.yes);
                }
                _ => return None,
            }
        }
    }

    fn is_about_variables(&self, edit: &Edit) -> bool {
        match edit {
            Edit::Test(id, kind) => {
                kind.contains(Kind::VAR) && !self.language.clauses[self.clause].strict.contains(id)
            }
            Edit::All(edits) => edits.iter().all(|edit| self.is_about_variables(edit)),
            _ => false,
        }
    }

    /// A call is made before any argument is evaluated, so it cannot hold the parts of a value.
    fn without_values(&self, term: &Tree) -> Tree {
        let mut change = |tree: &Tree| match tree {
            Tree::Meta(meta) if self.is_open(meta) => None,
            Tree::Meta(_) | Tree::Rust(..) => Some(vec![Tree::Const(Const::Void)]),
            Tree::Repeat(repeat) => {
                let items = self.without_values(&Tree::list(repeat.items.clone()));
                Some(self.over_open(repeat, items.children().cloned().collect()))
            }
            _ => None,
        };
        term.splice_children(&mut change).unwrap_or_else(|| term.clone())
    }
}

/// Gives every item the same role.
pub(super) fn each<'a>(mark: Mark, items: impl Iterator<Item = &'a Tree>) -> Vec<Tree> {
    let mut change = |tree: &Tree| tree.repeat().is_none().then(|| vec![mark.on(tree.clone())]);
    items.flat_map(|item| item.splice(&mut change)).collect()
}

fn binds(tree: &Tree) -> bool {
    matches!(tree, Tree::Mark(Mark::Bind, _))
        || tree.repeat().is_some_and(|repeat| repeat.items.iter().any(binds))
}

/// Drops repeats, so that layers of sugars do not multiply roles. Binding twice is not binding once.
fn distinct(marks: impl Iterator<Item = Tree>) -> Vec<Tree> {
    let mut kept: Vec<Tree> = Vec::new();
    for mark in marks {
        if kept.iter().filter(|other| other.same(&mark)).count() <= usize::from(binds(&mark)) {
            kept.push(mark);
        }
    }
    kept
}

fn has_flat_shape(shape: &Tree) -> bool {
    shape.group().is_some_and(|group| group.tail.is_none())
        && shape.nodes().skip(2).all(Tree::is_plain)
}

fn is_flat(role: &Tree) -> bool {
    role.nodes()
        .all(|tree| matches!(tree, Tree::Repeat(_) | Tree::Meta(_) | Tree::Mark(Mark::Expr, _)))
}

//! Templates and roles, with all that the analysis says about each of their nodes looked up beforehand.

use super::matching::Found;
use super::statics;
use crate::rules::{Stepper, build};
use crate::scope::Roles;
use crate::term::flag::{HIDES, INTRODUCED, MUTED, OPAQUE, SPENT, TESTED};
use crate::term::{Name, Repr, Sort, Term, Variable, fresh_ids};
use resugar_analysis::model::errors::Site;
use resugar_analysis::model::flags::Visibility;
use resugar_analysis::model::judgments::{asked_of, is_inferred};
use resugar_analysis::model::kind::Kind;
use resugar_analysis::model::language::{Clause, Language};
use resugar_analysis::model::tree::{Const, Group, Id, Local, Mark, Tree, ellipses_over};

pub(super) struct Template {
    /// The variables that it binds, the innermost first.
    locals: Vec<Variable>,
    nodes: Vec<Node>,
    has_types: bool,
}

enum Node {
    Fixed(Term),
    Argument(Id),
    Local(usize),
    /// A variable of the program that defines the macro.
    Global(Name),
    TypeOf(Id),
    Group(Box<Shape>),
    Repeat(Vec<Id>, Vec<Node>),
    Role(Mark, Vec<Node>),
}

struct Shape {
    items: Vec<Node>,
    tail: Option<Node>,
    /// The pattern's ellipsis whose items the last one only puts back as they were.
    shared: Option<Id>,
    flags: u16,
    /// Whether a metavariable stands for its operator, which may be that of any form.
    is_classified: bool,
    /// For a call of a sugar in roles: whether it is `SPENT` if its ellipses and tails are all empty.
    may_be_spent: bool,
}

impl Template {
    pub(super) fn of_clause(language: &Language, clause: &Clause) -> Template {
        let tree = &clause.template.tree;
        let has_types = language.judgments.typing().is_some() && tree.nodes().any(is_inferred);
        Template {
            has_types,
            ..Preparation::run(language, clause, std::slice::from_ref(tree), Purpose::Expansion)
        }
    }

    pub(super) fn of_part(language: &Language, clause: &Clause, part: &Tree) -> Template {
        Preparation::run(language, clause, std::slice::from_ref(part), Purpose::Look)
    }

    pub(super) fn of_roles(language: &Language, clause: &Clause, roles: &[Tree]) -> Template {
        Preparation::run(language, clause, roles, Purpose::Sketch)
    }

    fn fresh(&self) -> Vec<Term> {
        // A sketch gives a variable of the program no id.
        let id = |local: &Variable| if local.id == 0 { 0 } else { fresh_ids(1) };
        let fresh =
            |local: &Variable| Variable { name: local.name.clone(), id: id(local), ..*local };
        self.locals.iter().map(|local| Term(Repr::Var(fresh(local).into()))).collect()
    }

    /// `None` means that a fault was recorded.
    pub(super) fn build(&self, found: &mut Found, stepper: &mut Stepper) -> Option<Term> {
        let term =
            Builder { locals: self.fresh(), stepper: Some(stepper) }.term(&self.nodes[0], found)?;
        Some(if self.has_types { stepper.with_types(term) } else { term })
    }

    pub(super) fn tell(&self, found: &mut Found, roles: &mut Roles) {
        Builder { locals: self.fresh(), stepper: None }.tell(&self.nodes, found, roles);
    }
}

struct Builder<'a> {
    locals: Vec<Term>,
    /// A sketch has none.
    stepper: Option<&'a mut Stepper>,
}

impl Builder<'_> {
    fn term(&mut self, node: &Node, found: &mut Found) -> Option<Term> {
        Some(match node {
            Node::Fixed(term) => term.clone(),
            Node::Argument(id) => found.term(id).clone(),
            Node::Local(index) => self.locals[*index].clone(),
            Node::Global(name) => {
                let mut free = self.stepper.iter().flat_map(|stepper| stepper.layer.free.iter());
                free.find(|it| it.as_symbol() == Some(name.text()))
                    .cloned()
                    .unwrap_or_else(|| Term::named(name))
            }
            Node::TypeOf(id) => self.stepper.as_mut()?.type_of(found.term(id)),
            Node::Group(shape) => self.group(shape, found)?,
            Node::Repeat(..) | Node::Role(..) => ().into(),
        })
    }

    fn group(&mut self, shape: &Shape, found: &mut Found) -> Option<Term> {
        let is_spent = shape.may_be_spent && is_spent(shape, found);
        let (mut group, flags) =
            (build::Group::start(), shape.flags | if is_spent { SPENT } else { 0 });
        let shared = shape.shared.as_ref().map(|driver| found.run(driver).clone());
        self.items(
            &shape.items[..shape.items.len() - usize::from(shared.is_some())],
            &mut group,
            found,
        )?;
        let group = match (shared, &shape.tail) {
            (Some(run), _) => group.end_with(run.items(), flags),
            (_, Some(tail)) => group.end_dotted(self.term(tail, found)?, flags),
            _ => group.end(flags),
        };
        Some(match &self.stepper {
            Some(stepper) if shape.is_classified => stepper.core.classify(group),
            Some(stepper) if flags & TESTED != 0 => stepper.core.test(group),
            _ => group,
        })
    }

    fn items(&mut self, nodes: &[Node], group: &mut build::Group, found: &mut Found) -> Option<()> {
        for node in nodes {
            let Node::Repeat(drivers, items) = node else {
                group.push(self.term(node, found)?);
                continue;
            };
            if let Some(stepper) = &mut self.stepper {
                stepper.same_lengths(&Vec::from_iter(
                    drivers.iter().map(|driver| found.run(driver).len),
                ))?;
            }
            let failure = found.find_map(drivers, 0, |found| {
                self.items(items, group, found).is_none().then_some(())
            });
            failure.is_none().then_some(())?;
        }
        Some(())
    }

    fn tell(&mut self, nodes: &[Node], found: &mut Found, roles: &mut Roles) {
        for node in nodes {
            match node {
                Node::Repeat(drivers, items) => {
                    found.find_map::<()>(drivers, 0, |found| {
                        self.tell(items, found, roles);
                        None
                    });
                }
                Node::Role(scope @ (Mark::Scope | Mark::Body), items) => {
                    roles.open(*scope);
                    self.tell(items, found, roles);
                    roles.close();
                }
                Node::Role(role, items) => {
                    roles.part(*role, &self.term(&items[0], found).unwrap_or_default())
                }
                _ => {}
            }
        }
    }
}

/// Whether the template has run out of arguments to pass on.
fn is_spent(shape: &Shape, found: &Found) -> bool {
    fn are_empty(shape: &Shape, found: &Found, all: &mut Vec<bool>) {
        for node in &shape.items {
            match node {
                Node::Repeat(drivers, _) => {
                    all.extend(drivers.iter().map(|driver| found.run(driver).len == 0))
                }
                Node::Group(inner) => are_empty(inner, found, all),
                _ => {}
            }
        }
        if let Some(Node::Argument(tail)) = &shape.tail {
            all.push(matches!(found.term(tail).0, Repr::Nil));
        }
    }
    let mut all = Vec::new();
    are_empty(shape, found, &mut all);
    !all.is_empty() && !all.contains(&false)
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Expansion,
    /// To ask where it steps.
    Look,
    /// To ask for its roles.
    Sketch,
}

struct Preparation<'a> {
    language: &'a Language,
    clause: &'a Clause,
    purpose: Purpose,
    locals: Vec<&'a Local>,
}

impl<'a> Preparation<'a> {
    fn run(
        language: &'a Language,
        clause: &'a Clause,
        trees: &'a [Tree],
        purpose: Purpose,
    ) -> Template {
        let nodes = trees.iter().flat_map(Tree::nodes);
        let mut locals: Vec<_> = nodes
            .filter_map(|tree| if let Tree::Local(local) = tree { Some(local) } else { None })
            .collect();
        locals.retain(|local| local.binder != Site::default() || purpose == Purpose::Sketch);
        // An outer variable is made last: substitution skips what holds only older ones.
        locals.sort_by_key(|local| std::cmp::Reverse(local.binder));
        locals.dedup();
        let variable = |local: &&Local| {
            let value = language.open
                && !local.assigned
                && language.is_value(&Tree::Local((*local).clone())).is_yes();
            Variable {
                name: Name::new(&local.name),
                id: u64::from(local.binder != Site::default()),
                assigned: local.assigned,
                rebound: local.rebound,
                value,
            }
        };
        let variables = locals.iter().map(variable).collect();
        Template {
            locals: variables,
            nodes: Preparation { language, clause, purpose, locals }.all(trees),
            has_types: false,
        }
    }

    fn all(&self, trees: &[Tree]) -> Vec<Node> {
        trees.iter().map(|tree| self.node(tree, false)).collect()
    }

    fn node(&self, tree: &Tree, is_applied: bool) -> Node {
        let language = self.language;
        match tree {
            Tree::Meta(meta) => Node::Argument(meta.id.clone()),
            Tree::Local(local) => self
                .locals
                .iter()
                .position(|it| *it == local)
                .map_or_else(|| Node::Global(Name::new(&local.name)), Node::Local),
            Tree::Const(Const::Bool(value)) => Node::Fixed((*value).into()),
            Tree::Const(Const::Int(value)) => Node::Fixed((*value).into()),
            Tree::Const(Const::String(text)) => Node::Fixed((&**text).into()),
            Tree::Const(Const::Number(text)) => Node::Fixed(build::number(text)),
            Tree::Const(Const::Void) | Tree::Rust(..) => Node::Fixed(().into()),
            Tree::Word(word) => {
                let hides =
                    self.purpose != Purpose::Sketch && language.visibility(tree, false).hides();
                Node::Fixed(build::word(statics::word(language, word.index, hides)))
            }
            Tree::Name(name, _) | Tree::Symbol(name) => {
                let asked = asked_of(tree).filter(|_| {
                    self.purpose == Purpose::Expansion && language.judgments.typing().is_some()
                });
                let meta = asked
                    .and_then(|name| self.clause.pattern.metas().find(|meta| *meta.name == *name));
                meta.map_or_else(
                    || Node::Fixed(Term::named(&Name::new(name))),
                    |meta| Node::TypeOf(meta.id.clone()),
                )
            }
            Tree::Group(group) => Node::Group(Box::new(self.group(tree, group, is_applied))),
            Tree::Repeat(repeat) => Node::Repeat(repeat.drivers.clone(), self.all(&repeat.items)),
            Tree::Mark(mark, items) => Node::Role(*mark, self.all(items)),
        }
    }

    fn is_expression(&self, tree: &Tree) -> bool {
        self.purpose != Purpose::Sketch && self.clause.template.expressions.contains(&tree.site())
    }

    /// A word is left out, since that of a macro's template may mean something else than the one that it has matched.
    fn unchanged(&self, tree: &Tree) -> Option<Id> {
        let repeat = tree.repeat()?;
        let ([driver], [item]) = (&repeat.drivers[..], &repeat.items[..]) else { return None };
        let (pattern, shape) = (&self.clause.pattern, &self.clause.shape);
        let original =
            ellipses_over(if self.purpose == Purpose::Sketch { shape } else { pattern }, driver)
                .pop()?;
        let is_argument =
            item.meta().zip(original.items[0].meta()).is_some_and(|(a, b)| a.id == b.id);
        let is_kept = |part: &Tree| {
            !matches!(part, Tree::Word(_)) && (part.group().is_none() || !self.is_expression(part))
        };
        (is_argument || original.items[0].same(item) && item.nodes().all(is_kept))
            .then(|| driver.clone())
    }

    fn group(&self, tree: &Tree, group: &Group, is_applied: bool) -> Shape {
        let language = self.language;
        let is_expression = self.is_expression(tree);
        let item = |(index, item): (usize, &Tree)| match item {
            Tree::Word(word)
                if index == 0
                    && (!language.may_apply(tree) || !language.clauses_for(tree).is_empty()) =>
            {
                Node::Fixed(build::word(statics::word(language, word.index, false)))
            }
            _ => self.node(item, index == 0),
        };
        let flags = match is_expression.then(|| language.visibility(tree, is_applied)) {
            None => 0,
            Some(Visibility::Shown) => INTRODUCED,
            Some(Visibility::Hidden) => INTRODUCED | HIDES,
            Some(Visibility::Muted) => INTRODUCED | HIDES | MUTED,
            Some(Visibility::Opaque) => INTRODUCED | OPAQUE,
        };
        Shape {
            items: group.items.iter().enumerate().map(item).collect(),
            tail: group.tail.as_ref().map(|tail| self.node(tail, false)),
            shared: group
                .items
                .last()
                .filter(|_| group.tail.is_none())
                .and_then(|last| self.unchanged(last)),
            flags: flags | if is_expression && language.may_be_value(tree) { TESTED } else { 0 },
            is_classified: is_expression
                && group
                    .items
                    .first()
                    .and_then(Tree::meta)
                    .is_some_and(|head| head.kind.contains(Kind::SYMBOL)),
            may_be_spent: self.purpose == Purpose::Sketch
                && tree.head().is_some_and(|word| language.sort(word) == Sort::Sugar),
        }
    }
}

//! What a core defines beside its forms and rules, and what the left of a rule may ask beyond a plain pattern.

use super::errors::Site;
use super::kind::Kind;
use super::language::{Language, Rule, Template};
use super::tree::{Greed, Id, Meta, Repeat, Tree};
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Definitions {
    pub classes: Vec<Class>,
    pub contexts: Vec<Context>,
    pub functions: Vec<Function>,
    /// The rules that have an evaluation context in their pattern, and apply when evaluation reaches its hole.
    pub outer: Vec<Rule>,
    /// The rules whose pattern is `E[…]`, for a whole program.
    pub root: Vec<Rule>,
    /// How many `language!`s there are in the chain. Each part tells which one it is from, counted from 1.
    pub layer: usize,
    /// The first form and the first value of the last of them.
    pub first_form: usize,
    pub first_value: usize,
    /// Whether it is what makes the core open.
    pub opens: bool,
    /// Whether it is the invocation at hand, with no sugars on top.
    pub is_on_top: bool,
}

#[derive(Clone)]
pub struct Class {
    pub name: Rc<str>,
    /// What all its terms have in common.
    pub kind: Kind,
    /// Its names, if it has nothing else: it is then a family of operators.
    pub members: Option<Vec<Rc<str>>>,
    pub alternatives: Vec<(usize, Guard)>,
}

#[derive(Clone)]
pub struct Context {
    pub name: Rc<str>,
    /// Whether it is all that `context` rules reach, in which case `frames` are those that it leaves out.
    pub evaluates: bool,
    pub frames: Vec<Frame>,
}

#[derive(Clone)]
pub struct Frame {
    pub layer: usize,
    pub guard: Guard,
    /// Where the context goes on, and as which, unless that is the hole.
    pub place: Id,
    pub next: Option<usize>,
}

/// A metafunction. The pattern of a clause is for the group of its arguments.
#[derive(Clone)]
pub struct Function {
    pub name: Rc<str>,
    pub clauses: Vec<Rule>,
}

/// All that a term must meet. The analyses see a wider pattern, and that there is a guard.
#[derive(Clone)]
pub struct Guard {
    /// As written, with a metavariable for each `E[…]`. A group may have several ellipses that take leftovers.
    pub pattern: Tree,
    pub conditions: Vec<Condition>,
}

#[derive(Clone)]
pub enum Condition {
    Rust(Tree),
    Class(Meta, usize),
    /// A repeated metavariable, and its first occurrence.
    Same(Meta, Meta),
    /// The head of `(t1 t2)`, which is no form's name.
    Operator(Meta),
    /// `E[filler]`. It is `reached` if evaluation leads the machine to it, rather than a search.
    Plug {
        context: Meta,
        index: usize,
        filler: Guard,
        reached: bool,
    },
    /// `where PATTERN = TEMPLATE`, or `!=`.
    Where {
        guard: Guard,
        subject: Template,
        negated: bool,
    },
    /// Of a normal form: that none of these match.
    Unless(Vec<Guard>),
}

/// What generated code must do for a rule beyond matching it.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub layer: usize,
    pub is_choice: bool,
    /// Of a context: a step inside it may change which rule applies to the term.
    pub is_watched: bool,
    /// It substitutes a term that may be open.
    pub is_open: bool,
    /// It moves a term under a binder of the redex, so the redex needs variables of its own first.
    pub freshens: bool,
    /// It copies a binder into its own scope.
    pub rebinds: bool,
}

impl Guard {
    pub fn plain(pattern: &Tree) -> Guard {
        Guard { pattern: pattern.clone(), conditions: Vec::new() }
    }

    /// The conditions that hold together with the pattern, those of fillers and side conditions too.
    pub fn all(&self) -> Vec<&Condition> {
        let inner = |condition| match condition {
            &Condition::Plug { filler: ref guard, .. }
            | &Condition::Where { ref guard, negated: false, .. } => guard.all(),
            _ => Vec::new(),
        };
        self.conditions.iter().flat_map(|it| [vec![it], inner(it)].concat()).collect()
    }

    /// One pattern with every metavariable that this binds.
    pub fn scope(&self) -> Tree {
        let inner = self.all().into_iter().filter_map(|condition| match condition {
            Condition::Plug { filler: guard, .. }
            | Condition::Where { guard, negated: false, .. } => Some(guard.pattern.clone()),
            _ => None,
        });
        let inner: Vec<_> = inner.collect();
        if inner.is_empty() {
            return self.pattern.clone();
        }
        Tree::list([vec![self.pattern.clone()], inner].concat())
    }

    /// Whether it can be tested without the machine.
    pub fn is_pure(&self) -> bool {
        self.conditions.iter().all(|condition| {
            !matches!(
                condition,
                Condition::Same(..) | Condition::Plug { .. } | Condition::Where { .. }
            )
        })
    }

    /// A pattern without a search, which all its terms match.
    pub fn widened(&self) -> Tree {
        widen(&self.pattern)
    }

    /// A pattern without a search for some of its terms, in which each metavariable has its role.
    pub fn sample(&self) -> Tree {
        sample(&self.pattern)
    }

    /// `None` if the pattern says it all.
    pub fn beyond_pattern(self) -> Option<Guard> {
        Some(self).filter(|it| !it.conditions.is_empty() || it.pattern.nodes().any(is_search))
    }
}

impl Rule {
    pub fn left(&self) -> Guard {
        self.guard.clone().unwrap_or_else(|| Guard::plain(&self.pattern))
    }

    /// Whether evaluation leads to the hole of one of its contexts.
    pub fn is_reached(&self) -> bool {
        let mut conditions = self.guard.iter().flat_map(|guard| &guard.conditions);
        conditions.any(|it| matches!(it, Condition::Plug { reached: true, .. }))
    }
}

impl Language {
    /// The contexts and reductions, wherever they are tried.
    pub fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().chain(&self.defined.outer).chain(&self.defined.root)
    }

    pub fn chooses(&self) -> bool {
        self.all_rules().any(|rule| rule.facts.is_choice)
    }
}

pub fn takes_leftovers(tree: &Tree) -> bool {
    tree.repeat().is_some_and(|repeat| repeat.greed == Greed::Leftovers)
}

/// Whether this is a group that can match in several ways.
pub fn is_search(tree: &Tree) -> bool {
    tree.group().is_some() && tree.children().filter(|item| takes_leftovers(item)).count() > 1
}

/// `_`, at this place.
pub fn anything(id: Id, site: Site) -> Tree {
    Tree::Meta(Meta { origin: id.clone(), id, name: "_".into(), kind: Kind::empty(), site })
}

/// `_ ...`, at this place.
pub fn any_items(id: Id, site: Site) -> Tree {
    let items = vec![anything(id.child(0), site)];
    Tree::Repeat(Rc::new(Repeat { items, drivers: vec![id], greed: Greed::Leftovers, site }))
}

fn widen(pattern: &Tree) -> Tree {
    pattern.replace(|tree| {
        let group = tree.group().filter(|_| is_search(tree))?;
        let mut items: Vec<_> =
            group.items.iter().take_while(|item| item.repeat().is_none()).map(widen).collect();
        items.push(any_items(group.id.child(items.len()), group.site));
        Some(group.with(items, group.tail.clone()))
    })
}

fn sample(pattern: &Tree) -> Tree {
    pattern.replace(|tree| {
        let group = tree.group().filter(|_| is_search(tree))?;
        let items = group.items.iter().map(|item| item.repeat().map_or(item, |it| &it.items[0]));
        Some(group.with(items.map(sample).collect(), group.tail.clone()))
    })
}

/// Whether `name` is `stem`, then digits or `_…`, as a metavariable of a class or a context is.
fn has_stem(name: &str, stem: &str) -> bool {
    name.strip_prefix(stem)
        .is_some_and(|end| end.starts_with('_') || end.bytes().all(|byte| byte.is_ascii_digit()))
}

impl Definitions {
    pub fn class(&self, metavariable: &str) -> Option<usize> {
        let exact = self.classes.iter().position(|class| *class.name == *metavariable);
        exact.or_else(|| self.classes.iter().position(|class| has_stem(metavariable, &class.name)))
    }

    pub fn context(&self, metavariable: &str) -> Option<usize> {
        let exact = self.contexts.iter().position(|context| *context.name == *metavariable);
        exact.or_else(|| self.contexts.iter().position(|it| has_stem(metavariable, &it.name)))
    }

    pub fn function(&self, name: &str) -> Option<usize> {
        self.functions.iter().position(|function| *function.name == *name)
    }

    pub fn owns(&self, rule: &Rule) -> bool {
        rule.facts.layer == self.layer
    }
}

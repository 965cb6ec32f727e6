//! Patterns, templates and the symbolic terms between them, as one type.

use crate::model::errors::Site;
use crate::model::kind::Kind;
use crate::model::language::BARE;
use crate::s1_syntax::Rust;
use std::rc::Rc;

/// A place in a pattern, as the path to it. So clauses of one shape agree on their ids, and
/// whatever an ellipsis repeats has the ellipsis's id as a prefix.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(Rc<[usize]>);

impl Id {
    pub fn child(&self, index: usize) -> Id {
        Id(self.0.iter().copied().chain([index]).collect())
    }

    pub fn sibling(&self, index: usize) -> Id {
        Id(self.0[..self.0.len().saturating_sub(1)].into()).child(index)
    }

    /// Such as `_2_0`. The indices that `Language::fresh` gives read `e1`, `e2`, …
    pub fn suffix(&self) -> String {
        let part = |&index: &usize| {
            if index > !index { format!("_e{}", !index) } else { format!("_{index}") }
        };
        self.0.iter().map(part).collect()
    }

    pub fn depth(&self) -> usize {
        self.0.len()
    }

    pub fn is_within(&self, outer: &Id) -> bool {
        self.0.starts_with(&outer.0)
    }

    pub fn moved(&self, from: &Id, to: &Id) -> Id {
        match self.0.strip_prefix(&*from.0) {
            Some(below) => Id(to.0.iter().chain(below).copied().collect()),
            None => self.clone(),
        }
    }
}

#[derive(Clone)]
pub enum Tree {
    Meta(Meta),
    Const(Const),
    Word(Word),
    /// A name in a template, until scope inference finds it to be one of the next two, or a primitive.
    Name(Rc<str>, Site),
    Local(Local),
    Symbol(Rc<str>),
    /// Rust code, with the metavariables that it mentions.
    Rust(Rc<Rust>, Rc<[Meta]>, Site),
    Group(Rc<Group>),
    /// Only among the items of a group, another ellipsis or a mark.
    Repeat(Rc<Repeat>),
    Mark(Mark, Rc<[Tree]>),
}

#[derive(Clone)]
pub struct Meta {
    pub id: Id,
    /// The metavariable of the written pattern that this is, or is a part or an element of.
    pub origin: Id,
    pub name: Rc<str>,
    pub kind: Kind,
    pub site: Site,
}

#[derive(Clone, PartialEq)]
pub enum Const {
    Bool(bool),
    Int(i64),
    /// Any other number, as written.
    Number(Rc<str>),
    String(Rc<str>),
    Void,
}

/// A use of a name that the language defines.
#[derive(Clone)]
pub struct Word {
    /// Into the language's words. An alias has its own.
    pub index: usize,
    /// The index of the word that this is an alias of, or its own.
    pub tag: usize,
    pub text: Rc<str>,
    pub site: Site,
}

/// A variable that a template binds.
#[derive(Clone, PartialEq)]
pub struct Local {
    pub binder: Site,
    pub name: Rc<str>,
    pub assigned: bool,
    pub rebound: bool,
}

#[derive(Clone, Default)]
pub struct Group {
    pub id: Id,
    pub items: Vec<Tree>,
    /// What follows a dot. Never a group: those are spliced.
    pub tail: Option<Tree>,
    /// What is known of the group besides its items.
    pub kind: Kind,
    pub site: Site,
}

#[derive(Clone)]
pub struct Repeat {
    /// In a pattern, exactly one.
    pub items: Vec<Tree>,
    /// The pattern's ellipses that this one follows. In a pattern, itself.
    pub drivers: Vec<Id>,
    pub greed: Greed,
    pub site: Site,
}

/// Which items an ellipsis takes. The `v ...` of `(v ... C t ...)` takes all that it can from the left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Greed {
    Leftovers,
    FromLeft,
    FromRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `t[x := v, …]`: the body, then a group of two for each binding.
    Substitute,
    /// A call of the metafunction with this index, on the trees inside.
    Function(usize, Site),
    /// `E[t]`: the context's metavariable, then what fills its hole.
    Plug,
    /// A group that need be no expression, such as a type or an environment.
    Tuple,
    /// The roles inside, where each `Bind` holds up to the end.
    Scope,
    /// The same, where each `Define`, and each one in an `Item`, holds throughout.
    Body,
    // The rest give the role of the one tree inside.
    Expr,
    /// An expression, or definitions for the body around it.
    Item,
    /// An argument that is dropped. It is an expression if it can be one and has no other role.
    Unused,
    /// Beside `Expr`: it heads an application, so the name of a form or sugar would change the shape.
    Applied,
    /// Beside `Expr`: it is in a sequence that is no item, so a definition in it would reach its neighbours.
    Spliced,
    /// Beside any other role: the choice of a clause looks at it, so it must not step.
    Inspected,
    Data,
    Bind,
    Assign,
    Define,
    /// While scopes are inferred: the role of a group whose shape depends on the arguments.
    Call,
}

impl Mark {
    pub fn on(self, tree: Tree) -> Tree {
        Tree::Mark(self, [tree].into())
    }
}

impl Repeat {
    /// In a pattern: how many levels of an item it looks into.
    pub fn levels(&self) -> usize {
        fn levels(tree: &Tree) -> usize {
            let looks = matches!(tree, Tree::Group(_) | Tree::Const(Const::String(_)));
            usize::from(looks) + tree.children().map(levels).max().unwrap_or(0)
        }
        levels(&self.items[0])
    }

    pub fn with(&self, items: Vec<Tree>) -> Tree {
        Tree::Repeat(Rc::new(Repeat { items, drivers: self.drivers.clone(), ..*self }))
    }
}

impl Group {
    pub fn with(&self, mut items: Vec<Tree>, mut tail: Option<Tree>) -> Tree {
        if let Some(Tree::Group(group)) = tail.clone() {
            items.extend(group.items.iter().cloned());
            tail.clone_from(&group.tail);
        }
        match tail {
            Some(tail) if items.is_empty() => tail,
            tail => Tree::Group(Rc::new(Group { id: self.id.clone(), items, tail, ..*self })),
        }
    }
}

impl Tree {
    pub fn list(items: Vec<Tree>) -> Tree {
        Group::default().with(items, None)
    }

    pub fn site(&self) -> Site {
        match self {
            Tree::Meta(Meta { site, .. }) | Tree::Word(Word { site, .. }) => *site,
            Tree::Name(_, site) | Tree::Rust(_, _, site) => *site,
            Tree::Group(group) => group.site,
            Tree::Repeat(repeat) => repeat.site,
            _ => Site::default(),
        }
    }

    pub fn meta(&self) -> Option<&Meta> {
        if let Tree::Meta(meta) = self { Some(meta) } else { None }
    }

    pub fn group(&self) -> Option<&Group> {
        if let Tree::Group(group) = self { Some(group) } else { None }
    }

    pub fn repeat(&self) -> Option<&Repeat> {
        if let Tree::Repeat(repeat) = self { Some(repeat) } else { None }
    }

    /// The word itself, or the one that heads the group.
    pub fn head(&self) -> Option<&Word> {
        match self.group().map_or(Some(self), |group| group.items.first())? {
            Tree::Word(word) => Some(word),
            _ => None,
        }
    }

    /// What rules are looked up by: the tag of the head, plus `BARE` if it stands alone.
    pub fn key(&self) -> Option<u32> {
        Some(self.head()?.tag as u32 + if self.group().is_some() { 0 } else { BARE })
    }

    /// Whether `head` is the word with this tag, or an alias of it.
    pub fn has_head(&self, tag: usize) -> bool {
        self.head().is_some_and(|word| word.tag == tag)
    }

    /// Whether this node of a pattern asks nothing itself: an ellipsis, or a metavariable of no kind.
    pub fn is_plain(&self) -> bool {
        self.repeat().is_some() || self.meta().is_some_and(|meta| meta.kind.is_empty())
    }

    /// This tree inside each of the ellipses, of which the first is the outermost.
    pub fn under(self, ellipses: &[&Repeat]) -> Tree {
        ellipses.iter().rev().fold(self, |tree, repeat| repeat.with(vec![tree]))
    }

    pub fn children(&self) -> impl Iterator<Item = &Tree> {
        let (items, tail): (&[Tree], _) = match self {
            Tree::Group(group) => (&group.items, group.tail.as_ref()),
            Tree::Repeat(repeat) => (&repeat.items, None),
            Tree::Mark(_, items) => (items, None),
            _ => (&[], None),
        };
        items.iter().chain(tail)
    }

    /// This tree and all in it, in the order written.
    pub fn nodes(&self) -> impl Iterator<Item = &Tree> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let (tree, start) = (waiting.pop()?, waiting.len());
            waiting.extend(tree.children());
            waiting[start..].reverse();
            Some(tree)
        })
    }

    pub fn metas(&self) -> impl Iterator<Item = &Meta> {
        self.nodes().filter_map(Tree::meta)
    }

    /// The metavariables after a dot. Each stands for the rest of a group, which no path leads to.
    pub fn tails(&self) -> impl Iterator<Item = &Meta> {
        self.nodes().filter_map(|tree| tree.group()?.tail.as_ref()?.meta())
    }

    /// Replaces each outermost node for which `change` has an answer by the trees of that answer.
    pub fn splice(&self, change: &mut dyn FnMut(&Tree) -> Option<Vec<Tree>>) -> Vec<Tree> {
        change(self).unwrap_or_else(|| self.splice_children(change).into_iter().collect())
    }

    /// `None` for an ellipsis that is left with nothing to repeat.
    pub fn splice_children(
        &self,
        change: &mut dyn FnMut(&Tree) -> Option<Vec<Tree>>,
    ) -> Option<Tree> {
        let mut all =
            |trees: &[Tree]| trees.iter().flat_map(|tree| tree.splice(change)).collect::<Vec<_>>();
        Some(match self {
            Tree::Group(group) => group.with(all(&group.items), all(group.tail.as_slice()).pop()),
            Tree::Repeat(repeat) => {
                repeat.with(Some(all(&repeat.items)).filter(|items| !items.is_empty())?)
            }
            Tree::Mark(mark, items) => Tree::Mark(*mark, all(items).into()),
            leaf => leaf.clone(),
        })
    }

    /// Replaces each outermost node for which `change` has an answer.
    pub fn replace(&self, mut change: impl FnMut(&Tree) -> Option<Tree>) -> Tree {
        let mut trees = self.splice(&mut |tree| Some(vec![change(tree)?]));
        trees.pop().unwrap_or_else(|| self.clone())
    }

    /// Equality, but for names of metavariables, spellings of aliases and sites.
    pub fn same(&self, other: &Tree) -> bool {
        let alike = match (self, other) {
            (Tree::Meta(a), Tree::Meta(b)) => a.id == b.id && a.kind == b.kind,
            (Tree::Const(a), Tree::Const(b)) => a == b,
            (Tree::Word(a), Tree::Word(b)) => a.tag == b.tag,
            (Tree::Name(a, _), Tree::Name(b, _)) | (Tree::Symbol(a), Tree::Symbol(b)) => a == b,
            (Tree::Local(a), Tree::Local(b)) => a == b,
            (Tree::Rust(_, _, a), Tree::Rust(_, _, b)) => a == b,
            (Tree::Group(a), Tree::Group(b)) => a.items.len() == b.items.len() && a.kind == b.kind,
            (Tree::Repeat(a), Tree::Repeat(b)) => a.drivers == b.drivers && a.greed == b.greed,
            (Tree::Mark(a, _), Tree::Mark(b, _)) => a == b,
            _ => false,
        };
        alike
            && self.children().count() == other.children().count()
            && self.children().zip(other.children()).all(|(a, b)| a.same(b))
    }
}

/// The ellipses of a pattern that a place is under, outermost first.
pub fn ellipses_over<'a>(pattern: &'a Tree, id: &Id) -> Vec<&'a Repeat> {
    let repeats = pattern.nodes().filter_map(Tree::repeat);
    repeats.filter(|repeat| id.is_within(&repeat.drivers[0])).collect()
}

/// Each `x := v` of a template, as a group of two.
pub fn bindings(template: &Tree) -> impl Iterator<Item = &Group> {
    let substitutions =
        template.nodes().filter(|tree| matches!(tree, Tree::Mark(Mark::Substitute, _)));
    let bindings = substitutions.flat_map(|tree| tree.children().skip(1));
    bindings.filter_map(|binding| binding.nodes().find_map(Tree::group))
}

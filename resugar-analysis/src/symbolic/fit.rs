//! Whether a symbolic term fits a pattern, or what must be known to tell.

use super::{Bindings, Edit, moved};
use crate::model::kind::{Classes, Kind};
use crate::model::language::{Language, Sort};
use crate::model::tree::{Const, Group, Meta, Tree};
use std::rc::Rc;

pub enum Fit {
    Yes,
    No,
    Ask(Box<Question>),
    /// It depends on something that no pattern can say.
    Unknown,
}

pub struct Question {
    pub yes: Edit,
    /// The opposite case, if a pattern can say it.
    pub no: Option<Edit>,
    /// Whether the term fits in no other case than `yes`. True wherever `no` is missing.
    pub necessary: bool,
}

impl Fit {
    pub(super) fn needs(yes: Edit, no: Option<Edit>) -> Fit {
        Fit::Ask(Box::new(Question { yes, no, necessary: true }))
    }

    fn from(holds: bool) -> Fit {
        if holds { Fit::Yes } else { Fit::No }
    }

    pub fn is_yes(&self) -> bool {
        matches!(self, Fit::Yes)
    }

    pub fn is_no(&self) -> bool {
        matches!(self, Fit::No)
    }

    /// Both. Questions are asked from left to right.
    pub(super) fn and(self, other: Fit) -> Fit {
        if self.is_yes() || other.is_no() { other } else { self }
    }

    /// The same question, where either answer could lead to a fit.
    pub(super) fn either_way(self) -> Fit {
        match self {
            Fit::Ask(question) if question.no.is_none() => Fit::Unknown,
            Fit::Ask(question) => Fit::Ask(Box::new(Question { necessary: false, ..*question })),
            fit => fit,
        }
    }
}

impl Language {
    pub fn fit(&self, pattern: &Tree, term: &Tree) -> Fit {
        self.bind(pattern, term, &mut Bindings::default())
    }

    /// Like `fit`. The bindings are complete only after a yes.
    pub fn bind(&self, pattern: &Tree, term: &Tree, bindings: &mut Bindings) -> Fit {
        match (pattern, term) {
            (Tree::Meta(meta), _) => {
                bindings.metas.push((meta.id.clone(), term.clone()));
                self.is_of_kind(term, meta.kind)
            }
            (_, Tree::Rust(..) | Tree::Mark(..)) => {
                if self.classes(pattern).intersects(self.classes(term)) {
                    Fit::Unknown
                } else {
                    Fit::No
                }
            }
            (_, Tree::Meta(meta)) if pattern.group().is_none() || self.is_open(term) => {
                self.refine(meta, pattern)
            }
            (Tree::Group(group), _) => {
                let fit = self.bind_group(group, term, bindings);
                if fit.is_no() { fit } else { fit.and(self.is_of_kind(term, group.kind)) }
            }
            (Tree::Const(a), Tree::Const(b)) => Fit::from(a == b),
            (Tree::Word(a), Tree::Word(b)) => Fit::from(a.tag == b.tag),
            (Tree::Word(word), Tree::Name(name, _)) => Fit::from(word.text == *name),
            _ => Fit::No,
        }
    }

    /// Whether this is a metavariable that could be a group with items.
    pub(super) fn is_open(&self, term: &Tree) -> bool {
        term.meta().is_some_and(|meta| meta.kind.classes().intersects(Classes::GROUPS))
    }

    fn refine(&self, meta: &Meta, pattern: &Tree) -> Fit {
        // A group whose head is a metavariable can match any form.
        let is_known = pattern.group().is_none() || pattern.head().is_some();
        if is_known && self.is_of_kind(pattern, meta.kind).is_no() {
            return Fit::No;
        }
        let mut structure = pattern.clone();
        if let Tree::Group(group) = pattern {
            let kind = group.kind | meta.kind & (Kind::VALUE | Kind::PENDING | Kind::EXPR);
            structure =
                Tree::Group(Rc::new(Group { kind, site: meta.site, ..Group::clone(group) }));
            structure = moved(&structure, &group.id, &meta.id).replace(|tree| {
                let part = tree.meta()?;
                let kind = part.kind | meta.kind & Kind::DATA;
                Some(Tree::Meta(Meta {
                    origin: meta.origin.clone(),
                    site: meta.site,
                    kind,
                    ..part.clone()
                }))
            });
        }
        let other = match pattern {
            Tree::Const(Const::Bool(value)) if meta.kind.implies(Kind::BOOL) => {
                Some(Edit::Refine(meta.id.clone(), Tree::Const(Const::Bool(!value))))
            }
            _ => None,
        };
        Fit::needs(Edit::Refine(meta.id.clone(), structure), other)
    }

    pub fn is_of_kind(&self, term: &Tree, kind: Kind) -> Fit {
        let (classes, wanted) = (self.classes(term), kind.classes());
        if wanted.contains(classes) || !wanted.intersects(classes) {
            return Fit::from(wanted.contains(classes));
        }
        match term {
            Tree::Meta(meta) => {
                let test = |kind| Edit::Test(meta.id.clone(), kind);
                let is_value = || Fit::needs(test(Kind::VALUE), Some(test(Kind::PENDING)));
                match kind.beyond(meta.kind)[..] {
                    [Kind::VALUE, ..] => is_value(),
                    [Kind::PENDING, ..] => is_value().either_way(),
                    _ => Fit::needs(test(kind - Kind::DATA), None),
                }
            }
            Tree::Name(..) => Fit::Yes,
            // In an eager sugar, Rust code may make a name.
            Tree::Rust(..) if kind == Kind::VAR => Fit::Yes,
            Tree::Group(group) if classes.contains(Classes::NIL) => match &group.items[..] {
                [Tree::Repeat(repeat), ..] if group.tail.is_none() => self.peel(repeat, false),
                _ => Fit::Unknown,
            },
            // A sequence is an expression if all its items are.
            Tree::Group(group)
                if kind.contains(Kind::EXPR) && classes.contains(Classes::DEFINITION) =>
            {
                let mut items = group.items.iter().flat_map(|item| {
                    item.repeat().map_or(std::slice::from_ref(item), |it| &it.items)
                });
                if items.all(|item| self.is_of_kind(item, Kind::EXPR).is_yes()) {
                    self.is_of_kind(term, kind - Kind::EXPR)
                } else {
                    Fit::Unknown
                }
            }
            Tree::Group(_) if kind.contains(Kind::VALUE) => self.is_value(term),
            Tree::Group(_) if kind.contains(Kind::PENDING) => match self.is_value(term) {
                Fit::Yes => Fit::No,
                Fit::No => Fit::Yes,
                unsure => unsure.either_way(),
            },
            _ => Fit::Unknown,
        }
    }

    /// By the core's `value` rules.
    pub fn is_value(&self, term: &Tree) -> Fit {
        let mut answer = Fit::No;
        for value in self.values.iter().filter(|value| self.is_for(&value.pattern, term)) {
            answer = match (self.fit(&value.pattern, term), answer) {
                (Fit::Yes, _) if value.guard.is_none() => return Fit::Yes,
                (Fit::No, answer) => answer,
                (Fit::Yes, Fit::No) => Fit::Unknown,
                (fit, Fit::No) => fit,
                (_, answer) => answer.either_way(),
            };
        }
        answer
    }

    /// The classes that a term could be of, going by its outermost node.
    pub fn classes(&self, term: &Tree) -> Classes {
        match term {
            Tree::Meta(meta) => meta.kind.classes(),
            Tree::Const(Const::Bool(_)) => Classes::BOOL,
            Tree::Const(Const::Int(_)) => Classes::INT,
            Tree::Const(Const::Number(_)) => Classes::OTHER_NUMBER,
            Tree::Const(Const::String(_)) => Classes::STRING,
            Tree::Const(Const::Void) => Classes::VOID,
            Tree::Word(word) => match self.sort(word) {
                Sort::Primitive => Classes::PRIMITIVE,
                Sort::Shared => Classes::VARS,
                Sort::Keyword => Classes::KEYWORD,
                _ if self.words[word.tag].value => Classes::VALUE_WORD,
                _ => Classes::PENDING_WORD,
            },
            Tree::Name(name, _) if self.names.contains_key(name) => {
                Classes::VARS | Classes::PRIMITIVE
            }
            Tree::Name(..) | Tree::Local(_) | Tree::Symbol(_) => Classes::VARS,
            Tree::Rust(..) => Classes::VALUES,
            Tree::Group(group) => {
                let can_be_empty = group.items.iter().all(|item| item.repeat().is_some());
                let classes = match term.head() {
                    Some(word) if self.sort(word) == Sort::Definition => Classes::DEFINITION,
                    Some(word) if self.sort(word) == Sort::Sequence => Classes::GROUPS,
                    _ if group.items.is_empty() => Classes::NIL,
                    _ if can_be_empty && group.tail.is_some() => Classes::all(),
                    _ if can_be_empty => {
                        Classes::VALUE_GROUP | Classes::PENDING_GROUP | Classes::NIL
                    }
                    _ => Classes::VALUE_GROUP | Classes::PENDING_GROUP,
                };
                classes & group.kind.classes()
            }
            Tree::Repeat(_) | Tree::Mark(..) => Classes::all(),
        }
    }
}

//! A language as the stages see it: a core, and the sugars of each invocation on top of it.

use crate::model::definitions::{Definitions, Facts, Guard};
use crate::model::errors::Site;
use crate::model::tree::{self, Id, Tree};
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Added to a word's tag to tell its bare use from a group that it heads.
pub const BARE: u32 = 1 << 30;

#[derive(Clone, Default)]
pub struct Language {
    pub words: Vec<Word>,
    /// What each name means to the invocation at hand.
    pub names: BTreeMap<Rc<str>, usize>,
    pub forms: Vec<Form>,
    pub values: Vec<Value>,
    pub rules: Vec<Rule>,
    pub black_box: Option<BlackBox>,
    /// The Rust code of the `notation` that the invocation at hand declares.
    pub notation: Option<Tree>,
    pub clauses: Vec<Clause>,
    pub judgments: super::judgments::Judgments,
    /// The first word and the first clause of the invocation at hand.
    pub first_word: usize,
    pub first_clause: usize,
    /// Whether a redex may be open, as it is under `context (λ x C)`.
    pub open: bool,
    pub defined: Definitions,
    last_fresh: Cell<usize>,
}

#[derive(Clone)]
pub struct Word {
    pub text: Rc<str>,
    pub tag: usize,
    pub sort: Sort,
    /// Whether the bare word is a value.
    pub value: bool,
    /// Its clauses as a sugar. A form can have some too.
    pub clauses: Vec<usize>,
    /// Whether it is a `#[hidden]` sugar.
    pub hidden: bool,
    /// Whether it is a recursive sugar whose arguments are all plain expressions.
    pub flat: bool,
    /// Whether one of its rules had an error, so that its uses cannot be judged.
    pub broken: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Form,
    /// A form that defines a variable, and so is no expression.
    Definition,
    /// A form whose values print as their name once they have one.
    Function,
    Sugar,
    Keyword,
    Primitive,
}

impl Sort {
    pub fn noun(self) -> &'static str {
        match self {
            Sort::Form | Sort::Definition | Sort::Function => "form",
            Sort::Sugar => "sugar",
            Sort::Keyword => "keyword",
            Sort::Primitive => "primitive",
        }
    }

    pub fn is_form(self) -> bool {
        self.noun() == "form"
    }
}

#[derive(Clone)]
pub struct Form {
    pub shape: Tree,
    /// The classes of its parts.
    pub guard: Option<Guard>,
    /// Marks that give each metavariable's role.
    pub roles: Rc<[Tree]>,
    pub shown: bool,
}

#[derive(Clone)]
pub struct Value {
    pub pattern: Tree,
    pub guard: Option<Guard>,
}

/// A `context`, a `reduce`, or a clause of a `function`.
#[derive(Clone)]
pub struct Rule {
    pub pattern: Tree,
    pub guard: Option<Guard>,
    pub action: Action,
    pub name: Rc<str>,
    pub quiet: bool,
    pub facts: Facts,
}

#[derive(Clone)]
pub enum Action {
    /// The id of the hole.
    Context(Id),
    Reduce(Template),
    /// The parts of the message: strings and metavariables.
    Stuck(Vec<Tree>),
    /// A rule for a term around this one may apply, as one does around `(raise v)`.
    Outer,
}

#[derive(Clone)]
pub struct BlackBox {
    pub stepper: Tree,
    pub probe: Template,
}

#[derive(Clone)]
pub struct Template {
    pub tree: Tree,
    /// Where it was written, which a constant does not know.
    pub site: Site,
    /// The groups in it that are expressions.
    pub expressions: BTreeSet<Site>,
}

#[derive(Clone)]
pub struct Clause {
    pub tag: usize,
    pub pattern: Tree,
    pub guard: Option<Tree>,
    pub template: Template,
    /// The pattern with a plain metavariable for each value pattern.
    pub shape: Tree,
    /// The places of those value patterns.
    pub strict: Vec<Id>,
    /// The first clause of the same shape.
    pub leader: usize,
    /// The later clauses that take, unevaluated, what this one asks a value for.
    pub rivals: Vec<usize>,
    /// Of a leader: marks that give the roles of its arguments, once inferred.
    pub roles: Option<Rc<[Tree]>>,
    /// The metavariables that are surely expressions, and those that are data.
    pub expressions: BTreeSet<Id>,
    pub data: BTreeSet<Id>,
}

impl Clause {
    /// Whether a place is evaluated before the clause is chosen, and so is closed.
    pub fn is_closed(&self, id: &Id) -> bool {
        self.strict.iter().any(|place| id.is_within(place))
    }
}

impl Language {
    pub fn declare(&mut self, text: &str, sort: Sort) -> usize {
        let (tag, text) = (self.words.len(), Rc::<str>::from(text));
        self.names.insert(text.clone(), tag);
        let (value, clauses) = (sort == Sort::Primitive, Vec::new());
        let [hidden, flat, broken] = [false; 3];
        self.words.push(Word { text, tag, sort, value, clauses, hidden, flat, broken });
        tag
    }

    pub fn lookup(&self, name: &str, site: Site) -> Option<tree::Word> {
        let index = *self.names.get(name)?;
        let word = &self.words[index];
        Some(tree::Word { index, tag: word.tag, text: word.text.clone(), site })
    }

    pub fn sort(&self, word: &tree::Word) -> Sort {
        self.words[word.tag].sort
    }

    /// The tag of the core form that a term's head names.
    pub fn form_tag(&self, term: &Tree) -> Option<usize> {
        let tag = term.head().filter(|word| self.sort(word).is_form())?.tag;
        let named = |form: &Form| form.shape.has_head(tag);
        let has_group =
            || self.forms.iter().any(|form| named(form) && form.shape.group().is_some());
        (term.group().is_none() || has_group()).then_some(tag)
    }

    /// The clauses that a term's head names.
    pub fn clauses_for(&self, term: &Tree) -> Vec<usize> {
        let all = term.head().map_or(&[][..], |word| &self.words[word.tag].clauses);
        let is_alike = |index: &usize| {
            self.clauses[*index].pattern.group().is_some() == term.group().is_some()
        };
        all.iter().copied().filter(is_alike).collect()
    }

    /// Whether a term is an application, unless it fits a clause.
    pub fn may_apply(&self, term: &Tree) -> bool {
        let is_bare = |word| {
            self.sort(word) != Sort::Sugar
                || !self.clauses_for(&Tree::Word(tree::Word::clone(word))).is_empty()
        };
        term.group().is_some() && self.form_tag(term).is_none() && term.head().is_none_or(is_bare)
    }

    /// Whether a pattern of the core is one for terms like this: of the same form, or applications.
    pub fn is_for(&self, pattern: &Tree, term: &Tree) -> bool {
        let tag = self.form_tag(term);
        self.form_tag(pattern) == tag
            && (tag.is_some() || self.may_apply(term) || term.group().is_none())
    }

    /// An index that no written pattern has.
    pub fn fresh(&self) -> usize {
        self.last_fresh.set(self.last_fresh.get() + 1);
        usize::MAX - self.last_fresh.get()
    }

    pub fn own_clauses(&self) -> std::ops::Range<usize> {
        self.first_clause..self.clauses.len()
    }
}

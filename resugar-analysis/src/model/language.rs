//! A language as the stages see it: a core, and the sugars of each invocation on top of it.

use crate::model::definitions::{Definitions, Facts, Guard};
use crate::model::errors::Site;
use crate::model::sorted::{SortedMap, SortedSet};
use crate::model::tree::{self, Id, Mark, Tree};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Added to a word's tag to tell its bare use from a group that it heads.
pub const BARE: u32 = 1 << 30;

#[derive(Clone, Default)]
pub struct Language {
    pub words: Vec<Word>,
    /// What each name means to the invocation at hand.
    pub names: SortedMap<Rc<str>, usize>,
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
    /// Whether the invocation at hand says `library;`.
    pub library: bool,
    /// The variables of a program that its own macros use.
    pub free: SortedSet<Rc<str>>,
    /// Whether the invocation at hand is those macros, in which a metavariable follows the innermost ellipses around it.
    pub is_syntax_rules: bool,
    /// The parts of the templates of `#[opaque]` clauses, but for those that are `#[shown]`.
    pub muted: SortedSet<Site>,
    /// Whether a redex may be open, as it is under `context (λ x C)`.
    pub open: bool,
    pub defined: Definitions,
    /// The answers of `are_disjoint`, while a stage runs that adds no word, form or value.
    pub(crate) disjoint: Option<RefCell<FxHashMap<Vec<usize>, bool>>>,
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
    /// Of a recursive sugar whose arguments all have one role under no binder: that role.
    pub flat: Option<Mark>,
    /// Whether a `library;` declares it.
    pub library: bool,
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
    /// A form that hands the definitions in it on to the body around it.
    Sequence,
    Sugar,
    Keyword,
    Primitive,
    /// A variable that templates share on purpose.
    Shared,
}

impl Sort {
    pub fn noun(self) -> &'static str {
        match self {
            Sort::Form | Sort::Definition | Sort::Function | Sort::Sequence => "form",
            Sort::Shared => "shared name",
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
    pub expressions: SortedSet<Site>,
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
    pub expressions: SortedSet<Id>,
    pub data: SortedSet<Id>,
    /// Whether it is a special case of a later clause, whose roles it takes.
    pub is_special: bool,
    /// Set on all of a sugar's clauses, if it expands when a program is read.
    pub eager: Option<Eager>,
}

#[derive(Clone)]
pub struct Eager {
    /// It completes "the sugar is eager, because …".
    pub why: Rc<str>,
    /// Whether `#[eager]` asks for it.
    pub is_chosen: bool,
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
        let (hidden, flat, library, broken) = (false, None, self.library, false);
        self.words.push(Word { text, tag, sort, value, clauses, hidden, flat, library, broken });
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

    /// Whether a rule may give this name a meaning of its own. A library can grow, so its names are never in the way.
    pub fn gives_way(&self, word: &tree::Word) -> bool {
        let word = &self.words[word.tag];
        matches!(word.sort, Sort::Primitive | Sort::Shared) || word.library && !self.library
    }

    /// The clauses of one shape.
    pub fn class(&self, leader: usize) -> Vec<usize> {
        let clauses = self.words[self.clauses[leader].tag].clauses.iter().copied();
        clauses.filter(|&index| self.clauses[index].leader == leader).collect()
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

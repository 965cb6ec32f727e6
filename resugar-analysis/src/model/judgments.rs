//! Judgments and their inference rules.

use super::definitions::Guard;
use super::errors::Site;
use super::kind::Kind;
use super::tree::Tree;
use crate::s1_syntax::{Node, Sexp};
use std::fmt::{self, Display};
use std::rc::Rc;

/// The name of the judgment that gives a program's type.
pub const TYPING: &str = "type";

/// A type that is left to be inferred.
pub const HOLE: &str = "_";

#[derive(Clone, Default)]
pub struct Judgments {
    pub declared: Vec<Judgment>,
    pub rules: Vec<Inference>,
    /// The typing rules of sugars, each with its clause.
    pub derived: Vec<(usize, Written)>,
    /// The first judgment and the first rule of the invocation at hand.
    pub first_declared: usize,
    pub first_rule: usize,
}

#[derive(Clone)]
pub struct Judgment {
    pub name: Rc<str>,
    pub notation: Vec<Piece>,
    /// The names of the inputs and of the outputs.
    pub inputs: Vec<Rc<str>>,
    pub outputs: Vec<Rc<str>>,
    /// The input that is a term of the program.
    pub subject: Option<usize>,
}

#[derive(Clone)]
pub enum Piece {
    Text(Rc<str>),
    Input(usize),
    Output(usize),
}

/// What a premise states: a judgment of the language, or one that every language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Judgment(usize),
    Lookup,
    Equation,
    Differ,
    Holds,
    Fresh,
    Generalize,
    Instantiate,
}

/// The premises that every language has. Digits are inputs, and `P` is the pattern of the output.
pub const BUILT_IN: [(Relation, &str); 7] = [
    (Relation::Lookup, "0 : P in 1"),
    (Relation::Generalize, "P = generalize 0 in 1"),
    (Relation::Instantiate, "P = instantiate 0"),
    (Relation::Equation, "P = 0"),
    (Relation::Differ, "0 != 1"),
    (Relation::Holds, "if 0"),
    (Relation::Fresh, "fresh P"),
];

pub fn notation(judgments: &Judgments, relation: Relation) -> Vec<Piece> {
    let piece = |text: &str| match text.parse() {
        Ok(index) => Piece::Input(index),
        _ if text == "P" => Piece::Output(0),
        _ => Piece::Text(text.into()),
    };
    match relation {
        Relation::Judgment(index) => judgments.declared[index].notation.clone(),
        _ => BUILT_IN
            .iter()
            .filter(|it| it.0 == relation)
            .flat_map(|it| it.1.split(' '))
            .map(piece)
            .collect(),
    }
}

#[derive(Clone)]
pub struct Inference {
    pub judgment: usize,
    pub inputs: Vec<Match>,
    pub premises: Vec<Premise>,
    /// A group for each: a term, then the entries that extend it if it is an environment.
    pub outputs: Vec<Tree>,
    /// A group of all the rule's patterns.
    pub scope: Tree,
    pub written: Written,
    /// Whether it was derived for a sugar that never stops expanding.
    pub is_derived: bool,
}

#[derive(Clone)]
pub struct Match {
    /// Has `_` where a metavariable comes again.
    pub guard: Guard,
    /// The pattern as a template, with a symbol that starts with `?` for each part that is not known yet.
    pub shape: Tree,
    pub text: String,
}

#[derive(Clone)]
pub struct Premise {
    pub relation: Relation,
    /// A group, perhaps under an ellipsis, of the inputs as in `Inference::outputs`, then the outputs' shapes.
    pub row: Tree,
    pub inputs: usize,
    /// With an ellipsis, each matches the group of what all the rows gave.
    pub outputs: Vec<Match>,
    pub text: String,
}

/// A rule as it is printed.
#[derive(Clone)]
pub struct Written {
    pub name: Rc<str>,
    pub site: Site,
    pub premises: Vec<Statement>,
    pub conclusion: Statement,
}

/// A premise or a conclusion.
#[derive(Clone)]
pub struct Statement(pub Vec<Sexp>);

impl Judgments {
    pub fn begin_layer(&mut self) {
        (self.first_declared, self.first_rule) = (self.declared.len(), self.rules.len());
    }

    pub fn typing(&self) -> Option<usize> {
        self.declared.iter().position(|judgment| &*judgment.name == TYPING)
    }

    /// Whether some rule extends this input, or looks a key up in it.
    pub fn is_environment(&self, judgment: usize, input: usize) -> bool {
        self.rules.iter().any(|rule| {
            let own = rule.inputs.get(input).filter(|_| rule.judgment == judgment);
            let is_own = |tree: &Tree| own.is_some_and(|own| own.guard.pattern.same(tree));
            rule.premises.iter().any(|premise| match premise.relation {
                Relation::Lookup => premise.cells()[1].children().any(is_own),
                Relation::Judgment(other) => {
                    other == judgment && premise.cells()[input].children().count() > 1
                }
                _ => false,
            })
        })
    }
}

impl Match {
    /// Whether it takes any term.
    pub fn is_plain(&self) -> bool {
        self.guard.conditions.is_empty()
            && self.guard.pattern.meta().is_some_and(|meta| (meta.kind - Kind::DATA).is_empty())
    }
}

impl Premise {
    /// The items of its row.
    pub fn cells(&self) -> Vec<&Tree> {
        self.row.repeat().map_or(&self.row, |repeat| &repeat.items[0]).children().collect()
    }
}

/// The name in a template's `(typeof name)`, which is a symbol with this very text.
pub fn asked_of(tree: &Tree) -> Option<&str> {
    let Tree::Symbol(text) = tree else { return None };
    text.strip_prefix("(typeof ")?.strip_suffix(')')
}

/// Whether this stands for a type that is yet to be found.
pub fn is_inferred(tree: &Tree) -> bool {
    matches!(tree, Tree::Symbol(name) | Tree::Name(name, _) if &**name == HOLE)
        || asked_of(tree).is_some()
}

/// How a paper sets the ASCII that Rust's lexer forces on a judgment.
pub fn symbol(text: &str) -> &str {
    match text {
        "|-" => "⊢",
        "-|" => "⊣",
        "!=" => "≠",
        "in" => "∈",
        other => other,
    }
}

fn write(sexps: &[Sexp], spelling: fn(&str) -> &str) -> String {
    let mut text = String::new();
    for sexp in sexps {
        let part = match &sexp.node {
            Node::Atom(atom) => spelling(atom).into(),
            Node::String(string) => format!("{string:?}"),
            Node::Group(items) if items.iter().any(|item| item.is(":=")) => {
                format!("[{}]", write(items, |it| it))
            }
            Node::Group(items) | Node::Attribute(items) => format!("({})", write(items, |it| it)),
            Node::Rust(rust) => format!("{{ {} }}", rust.text),
        };
        text += if text.is_empty() || part == "," || part.starts_with('[') { "" } else { " " };
        text += &part;
    }
    text
}

impl Statement {
    /// Any part of an item, with its signs as they were typed.
    pub fn as_written(sexps: &[Sexp]) -> String {
        write(sexps, |it| it)
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&write(&self.0, symbol))
    }
}

impl Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let premises: Vec<_> = self.premises.iter().map(Statement::to_string).collect();
        if !premises.is_empty() {
            write!(f, "if {}, then ", premises.join(" and "))?;
        }
        self.conclusion.fmt(f)
    }
}

//! Rules as S-expressions, grouped into items. They come from a macro's tokens, from a rule file
//! (`text`), or from the language that is extended (`carry`).

pub mod carry;
pub mod text;

use crate::model::errors::Site;
use crate::model::sorted::SortedSet;
use std::rc::Rc;

/// Every later stage recurses over the nesting of a rule.
pub const MAX_DEPTH: usize = 128;

/// Atoms that need no space around them.
pub const SEPARATE: [&str; 3] = ["...", ":=", ","];

/// What the analysis knows of Rust code in a rule. The macro keeps its tokens, by its site.
#[derive(Clone, Default)]
pub struct Rust {
    /// On one line.
    pub text: String,
    /// Every name that could be a metavariable.
    pub mentions: SortedSet<String>,
    /// Those that surely are no variables of the code's own.
    pub free: SortedSet<String>,
    /// Whether it is `|effects| …`.
    pub has_effects: bool,
    /// In a rule for a family of operators: its metavariable, and the name that it stands for.
    pub member: Option<(String, String)>,
}

/// What is wrong with the text of an atom, and the mend.
pub fn misspelt(text: &str) -> Option<(String, &'static str)> {
    Some(match text {
        _ if text.contains('\'') => ("a rule cannot hold `'`".into(), "write `(quote a)` for `'a`"),
        _ if text.contains(';') => {
            ("`;` inside brackets".into(), "close them first, or comment with `//`")
        }
        _ if text.ends_with("..") && text != "..." => {
            (format!("`{text}` is no ellipsis"), "write `...`")
        }
        _ => return None,
    })
}

/// The fault and the mend for a rule that is nested too deeply.
pub fn too_deep() -> (String, &'static str) {
    (
        format!("this is nested more than {MAX_DEPTH} deep"),
        "move a part of it into a sugar of its own",
    )
}

#[derive(Clone)]
pub struct Sexp {
    pub node: Node,
    pub site: Site,
}

#[derive(Clone)]
pub enum Node {
    /// A name, a number, `#t`, or punctuation such as `...`.
    Atom(Rc<str>),
    String(Rc<str>),
    Group(Vec<Sexp>),
    /// `#[…]`, before an item.
    Attribute(Vec<Sexp>),
    /// `{ … }`, or a guard after its `if`.
    Rust(Rc<Rust>),
}

/// What stands between two semicolons. Never empty.
pub type Item = Vec<Sexp>;

impl Sexp {
    pub fn atom(&self) -> Option<&str> {
        if let Node::Atom(text) = &self.node { Some(text) } else { None }
    }

    pub fn is(&self, text: &str) -> bool {
        self.atom() == Some(text)
    }

    pub fn group(&self) -> Option<&[Sexp]> {
        if let Node::Group(items) = &self.node { Some(items) } else { None }
    }

    /// The atom itself, or the one that heads the group.
    pub fn head(&self) -> Option<&Sexp> {
        let head = self.group().map_or(Some(self), <[Sexp]>::first)?;
        head.atom().map(|_| head)
    }
}

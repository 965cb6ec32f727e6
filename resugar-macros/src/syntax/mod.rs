//! From Rust tokens to S-expressions, grouped into the items of an invocation.

pub mod carry;
mod header;
mod lex;
mod rust;

pub use header::Header;
pub use lex::Lexer;
pub use rust::Rust;

use crate::errors::Site;
use std::rc::Rc;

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

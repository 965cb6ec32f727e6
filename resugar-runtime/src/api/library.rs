//! What the Rust code of a core needs for a library of procedures: values that need no check, and code of its own.

use crate::term::flag::{HIDES, INTRODUCED, MUTED, OPAQUE, RAW, VALUE};
use crate::term::{Buffer, Core, Node, Repr, Sort};
use crate::{Halt, Language, Program, Term, deep};

impl Term {
    /// The same group, at the [place](crate::Place) in the text where `other` is written.
    #[must_use]
    pub fn in_place_of(self, other: &Term) -> Term {
        self.marked(other.mark())
    }

    /// The group of these items, if it is a value of the language. Unlike one from [`group`](Self::group) it
    /// can be the field of an object. Its head must come from a program, and its names must be data.
    ///
    /// ```
    /// # use resugar::{Language, Term};
    /// fn symbol<L: Language>(name: &str) -> Option<Term> {
    ///     let quote = L::parse("(quote a)").ok()?.terms()[0].at(&[0])?.clone();
    ///     Term::value_of::<L>([quote, Term::symbol(name)])
    /// }
    /// ```
    pub fn value_of<L: Language>(items: impl IntoIterator<Item = Term>) -> Option<Term> {
        let group = Term::of(Node::chain(items.into_iter().collect(), None, 0));
        Some(L::LAYER.core.classify(group)).filter(|it| it.is_value() && !it.is(RAW))
    }
}

impl Program {
    /// The last form, desugared, as a term for a rule's Rust code to return. No surface trace shows it or its
    /// steps, so a procedure of a language's library can be written in the language itself.
    ///
    /// # Errors
    /// As for [`desugar`](Self::desugar).
    pub fn to_hidden(&self) -> Result<Term, Halt> {
        let last = self.desugar()?.resolved.forms.pop().unwrap_or_else(|| ().into());
        let term = hidden(&last, self.layer.core);
        self.layer.core.seal(&term);
        Ok(term)
    }
}

fn hidden(term: &Term, core: &Core) -> Term {
    let Some(node) = term.node() else { return term.clone() };
    let own = match term.head() {
        Some(word) if word.sort == Sort::Function => INTRODUCED | OPAQUE,
        _ if node.is(VALUE) => INTRODUCED,
        // It may end up in the result, and is muted only until it is a value.
        Some(word) if core.value_heads.contains(&word.tag) => INTRODUCED | HIDES | MUTED,
        _ => INTRODUCED | HIDES,
    };
    let items: Buffer = deep(|| term.children().map(|item| hidden(item, core)).collect());
    let mut copy = Term::of(Node::chain(items, None, node.flags & !HIDES | own));
    if let Repr::Group(copy) = &mut copy.0 {
        Node::own(copy).flags |= node.flags & VALUE;
    }
    copy
}

//! Terms: S-expressions with cheap sharing.

mod boxed;
mod closure;
mod core;
mod equal;
mod fields;
pub(crate) mod fitting;
mod identifier;
mod mark;
pub(crate) mod matching;
mod mute;
mod name;
mod node;
mod object;
mod print;
mod printer;
pub(crate) mod probe;
mod slot;
mod spare;
mod spelling;
mod splits;
mod stack;
mod title;
mod unfold;
mod view;

pub(crate) use boxed::{Boxed, Location};
pub(crate) use closure::{Closure, Mould};
pub use core::Core;
pub(crate) use equal::{Comparison, MOST_UNFOLDED};
pub(crate) use fields::{Fields, collect_fields};
pub(crate) use identifier::{Binding, Identifier, Occurrence};
pub(crate) use mark::Mark;
pub(crate) use name::{Name, Text, Variable, fresh_ids};
pub use name::{Sort, Word};
pub(crate) use node::{Buffer, NODE_BYTES, Node, SHALLOW, WIDTH};
pub use node::{Items, flag};
pub use object::Class;
pub(crate) use object::Object;
pub(crate) use print::closers;
pub use printer::Doc;
pub(crate) use printer::{Printer, Quoting};
pub(crate) use slot::{Known, Slot};
pub(crate) use spare::Spare;
pub(crate) use spelling::{CHARACTERS, ESCAPES, is_blank, is_delimiter, number};
pub use splits::Splits;
pub(crate) use stack::{Frozen, Stack};
pub(crate) use title::{Title, Titles};
pub(crate) use unfold::{Earlier, Inside};

use crate::meter::Charge;
use crate::number::{Big, Kind, Number};
use flag::*;
use std::rc::Rc;

/// A constant, a name or a bracketed group of terms. Cloning takes constant time.
///
/// `Display` prints one line with single spaces and round brackets. The default is `()`.
///
/// ```
/// use resugar::Term;
///
/// let term = Term::group([Term::symbol("+"), 1.into(), "(* 2 3)".parse()?]);
/// assert_eq!(term.to_string(), "(+ 1 (* 2 3))");
/// assert_eq!(term.at(&[2, 1]).and_then(Term::as_int), Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct Term(pub(crate) Repr);

impl Clone for Term {
    #[inline(always)]
    fn clone(&self) -> Term {
        #[inline(never)]
        fn rarer(term: &Term) -> Term {
            Term(term.0.clone())
        }
        match &self.0 {
            Repr::Nil => Term(Repr::Nil),
            Repr::Group(node) => Term(Repr::Group(node.clone())),
            Repr::Int(n) => Term(Repr::Int(*n)),
            Repr::Word(word) => Term(Repr::Word(word)),
            Repr::Boxed(boxed) => Term(Repr::Boxed(boxed.clone())),
            _ => rarer(self),
        }
    }
}

/// Every variant holds at most one word, so that a term travels in two registers.
#[derive(Clone, Default)]
pub(crate) enum Repr {
    #[default]
    Nil,
    Void,
    False,
    True,
    Int(i64),
    Float(u64),
    /// A free variable in a language where those are values.
    Free(Rc<Text>),
    /// Any other free variable, or a symbol in data.
    Name(Rc<Text>),
    Word(&'static Word),
    Group(Rc<Node>),
    Var(Rc<Variable>),
    Big(Rc<Big>),
    Boxed(Rc<Boxed>),
}

impl Term {
    /// The name `text`.
    pub fn symbol(text: &str) -> Term {
        Term::named(&Name::new(text))
    }

    pub(crate) fn named(name: &Name) -> Term {
        Term(Repr::Name(name.counted()))
    }

    /// The group `(item ...)`.
    pub fn group(items: impl IntoIterator<Item = Term>) -> Term {
        fn group(items: &mut dyn Iterator<Item = Term>) -> Term {
            match items.size_hint() {
                (1.., Some(..=WIDTH)) => Term(Repr::Group(Node::of(items.fuse(), None, UNCHECKED))),
                _ => Term::of(Node::chain(items.collect(), None, UNCHECKED)),
            }
        }
        group(&mut items.into_iter())
    }

    /// The group `(item ... . tail)`. A tail that is a group is spliced in, in constant time.
    pub fn dotted(items: impl IntoIterator<Item = Term>, tail: Term) -> Term {
        Term::join(items.into_iter().collect(), tail, UNCHECKED)
    }

    pub(crate) fn join(mut items: Buffer, tail: Term, own: u16) -> Term {
        match &tail.0 {
            _ if items.is_empty() => tail,
            Repr::Nil => Term::of(Node::chain(items, None, own)),
            Repr::Group(node) => {
                items.extend(node.own_items().iter().cloned());
                Term::of(Node::chain(items, node.next.clone(), own | node.flags & DOTTED))
            }
            _ => {
                items.push(tail);
                Term::of(Node::chain(items, None, own | DOTTED))
            }
        }
    }

    #[inline]
    pub(crate) fn of(node: Option<Rc<Node>>) -> Term {
        Term(node.map_or(Repr::Nil, Repr::Group))
    }

    /// The integer, if this is one that fits an `i64`.
    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        if let Repr::Int(n) = self.0 { Some(n) } else { None }
    }

    /// The boolean, if this is `#t` or `#f`.
    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        match self.0 {
            Repr::True => Some(true),
            Repr::False => Some(false),
            _ => None,
        }
    }

    /// The number, if this is one.
    #[inline]
    pub fn as_number(&self) -> Option<Number> {
        match &self.0 {
            Repr::Int(n) => Some(Number(Kind::Small(*n))),
            Repr::Float(bits) => Some(Number(Kind::Float(*bits))),
            Repr::Big(big) => Some(Number(Kind::Big(big.clone()))),
            _ => None,
        }
    }

    /// The contents, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        match self.boxed()? {
            Boxed::Str(text, _) => Some(text),
            Boxed::Object(object) if object.is_text() => self.view()?.as_str(),
            _ => None,
        }
    }

    /// The character, if this is one.
    pub fn as_char(&self) -> Option<char> {
        if let Boxed::Char(c) = self.boxed()? { Some(*c) } else { None }
    }

    /// The text, if this is a name: a variable, a keyword, or the name of a form or sugar.
    pub fn as_symbol(&self) -> Option<&str> {
        match &self.0 {
            Repr::Name(name) | Repr::Free(name) => Some(&name.text),
            Repr::Word(word) => Some(word.text),
            Repr::Var(variable) => Some(variable.name.text()),
            Repr::Boxed(boxed) => boxed.name().map(Name::text),
            _ => None,
        }
    }

    /// Whether this is the value of something that is done for its effect alone.
    pub fn is_void(&self) -> bool {
        matches!(self.0, Repr::Void)
    }

    /// Whether this is a context that [`Effects::capture`](crate::Effects::capture) took.
    pub fn is_continuation(&self) -> bool {
        matches!(self.boxed(), Some(Boxed::Continuation(..)))
    }

    /// Whether this is a bracketed group, `()` included.
    #[inline]
    pub fn is_group(&self) -> bool {
        matches!(self.0, Repr::Nil | Repr::Group(_)) || self.boxed().is_some_and(Boxed::is_group)
    }

    /// The text of the name that a group starts with. An [object](Self::object) has none, whatever it shows as.
    #[inline]
    pub fn head_symbol(&self) -> Option<&str> {
        let head = &self.outline()?.items[0];
        if let Repr::Word(word) = head.0 { Some(word.text) } else { head.as_symbol() }
    }

    /// The items of a group, up to its dot if it has one. Other terms have none.
    /// The iterator knows its length.
    #[inline]
    pub fn items(&self) -> Items<'_> {
        let mut items = self.seen().children();
        items.left -= usize::from(self.is(DOTTED));
        items
    }

    /// What follows the dot, if this is a dotted group.
    pub fn tail(&self) -> Option<&Term> {
        if self.is(DOTTED) { self.children().last() } else { None }
    }

    /// The subterm that `path` leads to. Each index counts a group's items from 0, its head included.
    #[inline]
    pub fn at(&self, path: &[usize]) -> Option<&Term> {
        path.iter().try_fold(self, |term, &index| term.seen().children().nth(index))
    }

    pub(crate) fn sugar_name(&self) -> &'static str {
        self.head().or(self.word()).map_or("", |word| word.text)
    }

    /// The items and the dotted tail.
    #[inline]
    pub(crate) fn children(&self) -> Items<'_> {
        self.node().map_or(Items::EMPTY, |node| Items::of(node))
    }

    #[inline]
    pub(crate) fn node(&self) -> Option<&Rc<Node>> {
        if let Repr::Group(node) = &self.0 { Some(node) } else { None }
    }

    #[inline]
    pub(crate) fn boxed(&self) -> Option<&Boxed> {
        if let Repr::Boxed(boxed) = &self.0 { Some(boxed) } else { None }
    }

    pub(crate) fn name(&self) -> Option<Name> {
        match &self.0 {
            Repr::Name(name) | Repr::Free(name) => Some(Name::Made(name.clone())),
            Repr::Word(word) => Some(Name::Fixed(&word.text)),
            Repr::Var(variable) => Some(variable.name.clone()),
            Repr::Boxed(boxed) => boxed.name().cloned(),
            _ => None,
        }
    }

    /// The language's word, if this is one. A primitive that a binder may yet capture is none.
    #[inline(always)]
    pub(crate) fn word(&self) -> Option<&'static Word> {
        match &self.0 {
            Repr::Word(word) => Some(word),
            Repr::Boxed(boxed) => boxed.word(self),
            _ => None,
        }
    }

    /// The word at the head of a group.
    #[inline(always)]
    pub(crate) fn head(&self) -> Option<&'static Word> {
        self.outline()?.items[0].word()
    }

    /// A copy of this group with new items and the flags `own`. It keeps its place.
    pub(crate) fn try_map<E>(
        &self,
        own: u16,
        map: impl FnMut(&Term) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let items = crate::deep(|| self.children().map(map).collect::<Result<Buffer, E>>())?;
        Ok(Term::of(Node::chain(items, None, own | self.summary().0 & DOTTED)).marked(self.mark()))
    }

    /// Whether this is a group with the flag.
    #[inline]
    pub(crate) fn is(&self, flag: u16) -> bool {
        self.node().is_some_and(|node| node.is(flag))
    }

    /// The flags, the size and the greatest variable id.
    #[inline(always)]
    pub(crate) fn summary(&self) -> (u16, u32, u64) {
        // With more arms this becomes a jump table, which is slower than three tests.
        match &self.0 {
            Repr::Group(node) => (node.flags, node.size, node.newest.get()),
            Repr::Word(word) => {
                let defines = u16::from(word.sort == Sort::Definition) * DEFINITIONS;
                ((u16::from(word.value) * VALUE) | (u16::from(word.hides) * HIDDEN) | defines, 1, 0)
            }
            Repr::Void
            | Repr::False
            | Repr::True
            | Repr::Int(_)
            | Repr::Float(_)
            | Repr::Free(_) => (VALUE, 1, 0),
            _ => {
                let (flags, rest) = self.summary_of_rarer();
                if flags & OBJECTS == 0 { (flags, 1, rest) } else { (flags, rest as u32, 0) }
            }
        }
    }

    /// The size alone.
    #[inline(always)]
    pub(crate) fn size(&self) -> u32 {
        match self.boxed() {
            Some(Boxed::Object(Object { size, .. }) | Boxed::Closure(Closure { size, .. })) => {
                *size
            }
            _ => self.node().map_or(1, |node| node.size),
        }
    }

    /// The flags, and a variable's id or an object's size.
    #[inline(never)]
    fn summary_of_rarer(&self) -> (u16, u64) {
        match &self.0 {
            Repr::Var(variable) => (u16::from(variable.value) * VALUE, variable.id),
            Repr::Boxed(boxed) => match &**boxed {
                Boxed::Object(Object { size, .. }) | Boxed::Closure(Closure { size, .. }) => {
                    (VALUE | CELLS | OBJECTS, u64::from(*size))
                }
                other => (other.flags(), 0),
            },
            Repr::Big(_) => (VALUE, 0),
            _ => (0, 0),
        }
    }

    #[inline(always)]
    pub(crate) fn is_value(&self) -> bool {
        self.summary().0 & VALUE != 0
    }

    #[inline(always)]
    pub(crate) fn is_hidden(&self) -> bool {
        self.summary().0 & HIDDEN != 0
    }
}

impl From<i64> for Term {
    #[inline]
    fn from(n: i64) -> Term {
        Term(Repr::Int(n))
    }
}

impl From<i32> for Term {
    #[inline]
    fn from(n: i32) -> Term {
        Term(Repr::Int(n.into()))
    }
}

impl From<usize> for Term {
    fn from(n: usize) -> Term {
        Number::from(n).into()
    }
}

impl From<f64> for Term {
    fn from(x: f64) -> Term {
        Number::from(x).into()
    }
}

impl From<bool> for Term {
    #[inline]
    fn from(b: bool) -> Term {
        Term(if b { Repr::True } else { Repr::False })
    }
}

impl From<Number> for Term {
    #[inline]
    fn from(number: Number) -> Term {
        Term(match number.0 {
            Kind::Small(n) => Repr::Int(n),
            Kind::Float(bits) => Repr::Float(bits),
            Kind::Big(big) => Repr::Big(big),
        })
    }
}

impl From<String> for Term {
    fn from(text: String) -> Term {
        let charge = Charge::new(text.len() + 64);
        Boxed::Str(text.into(), charge).into()
    }
}

/// A string. For a name, use [`Term::symbol`].
impl From<&str> for Term {
    fn from(text: &str) -> Term {
        text.to_owned().into()
    }
}

impl From<char> for Term {
    fn from(c: char) -> Term {
        Boxed::Char(c).into()
    }
}

/// The void value.
impl From<()> for Term {
    #[inline]
    fn from((): ()) -> Term {
        Term(Repr::Void)
    }
}

impl From<&Term> for Term {
    #[inline]
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

//! Tells the machine's states apart, up to the renaming of variables and cells.

use crate::meter::Charge;
use crate::rules::Rules;
use crate::term::{Boxed, Repr, SHALLOW, Stack, Term};
use crate::{Limit, deep};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};
use std::ptr;

pub(crate) struct Key {
    /// All but which variable is which.
    shape: Vec<u8>,
    /// The variables, numbered as they come.
    variables: Numbering,
    /// The terms that hold them.
    terms: SmallVec<[Term; 1]>,
    layer: Rules,
    _charge: Charge,
}

impl PartialEq for Key {
    /// Copies of a binder share their variable, and must not be told from two binders. That takes a walk
    /// through the scopes, which is left for last.
    fn eq(&self, other: &Key) -> bool {
        self.shape == other.shape
            && (self.variables.numbers == other.variables.numbers
                || self.distinct() == other.distinct())
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write(&self.shape);
    }
}

impl Key {
    fn distinct(&self) -> Vec<u32> {
        fn add(term: &Term, variables: &mut Numbering) {
            if let Repr::Var(variable) = &term.0 {
                variables.add(variable.id);
            }
            deep(|| term.children().for_each(|item| add(item, variables)));
        }
        let mut variables = Numbering::default();
        self.terms.iter().for_each(|term| add(&self.layer.freshen(term), &mut variables));
        variables.numbers.into_vec()
    }
}

#[derive(Default)]
struct Numbering {
    numbers: SmallVec<[u32; 8]>,
    /// The first few are quicker to search than to hash.
    first: SmallVec<[u64; 8]>,
    others: FxHashMap<u64, u32>,
}

impl Numbering {
    /// Tells whether the thing is new.
    fn add(&mut self, thing: u64) -> bool {
        let next = (self.first.len() + self.others.len()) as u32;
        let number = match self.first.iter().position(|known| *known == thing) {
            Some(index) => index as u32,
            None if self.first.len() < self.first.inline_size() => {
                self.first.push(thing);
                next
            }
            None => *self.others.entry(thing).or_insert(next),
        };
        self.numbers.push(number);
        number == next
    }
}

/// Spells a state, one part after another.
pub(super) struct Writer {
    key: Key,
    addresses: Numbering,
    /// The cells and objects that have been met, whose contents belong to the state too.
    pub(super) cells: SmallVec<[Term; 4]>,
    room: usize,
    most: usize,
}

impl Writer {
    /// `most` is the limit on size.
    pub(super) fn new(layer: &Rules, most: usize) -> Writer {
        let (variables, terms, addresses, cells) = Default::default();
        let (shape, layer, _charge) = (Vec::with_capacity(256), layer.clone(), Charge::new(0));
        Writer {
            key: Key { shape, variables, terms, layer, _charge },
            addresses,
            cells,
            room: most,
            most,
        }
    }

    pub(super) fn finish(self) -> Key {
        Key { _charge: Charge::new(self.key.shape.capacity() + size_of::<Key>()), ..self.key }
    }

    #[inline]
    pub(super) fn number(&mut self, tag: u8, number: u64) {
        if let Ok(small) = u8::try_from(number) {
            self.key.shape.extend_from_slice(&[tag, small]);
        } else {
            self.key.shape.push(tag | 128);
            self.key.shape.extend_from_slice(&number.to_le_bytes());
        }
    }

    pub(super) fn text(&mut self, tag: u8, text: &str) {
        self.number(tag, text.len() as u64);
        self.key.shape.extend_from_slice(text.as_bytes());
    }

    pub(super) fn term(&mut self, term: &Term) -> Result<(), Limit> {
        let (size, before) = (term.summary().1 as usize, self.key.variables.numbers.len());
        self.room = self.room.checked_sub(size).ok_or(Limit::Size(self.most))?;
        self.part(term)?;
        if self.key.variables.numbers.len() > before {
            self.key.terms.push(term.clone());
        }
        Ok(())
    }

    #[inline(always)]
    fn part(&mut self, term: &Term) -> Result<(), Limit> {
        match &term.0 {
            Repr::Group(node) if node.size <= SHALLOW => return self.group(term),
            Repr::Group(_) => return deep(|| self.group(term)),
            Repr::Int(n) => self.number(b'i', n.cast_unsigned()),
            Repr::Word(word) => self.number(b'w', word.tag.into()),
            _ => return self.atom(term),
        }
        Ok(())
    }

    fn group(&mut self, term: &Term) -> Result<(), Limit> {
        let items = term.children();
        self.number(
            if items.len() == term.items().len() { b'(' } else { b'.' },
            items.len() as u64,
        );
        for item in items {
            self.part(item)?;
        }
        Ok(())
    }

    fn atom(&mut self, term: &Term) -> Result<(), Limit> {
        match (&term.0, term.boxed()) {
            (Repr::True | Repr::False, _) => {
                self.number(b'#', (term.as_bool() == Some(true)).into())
            }
            (Repr::Var(variable), _) => {
                self.key.shape.push(b'x');
                self.key.variables.add(variable.id);
            }
            (_, Some(cell @ Boxed::Cell(_))) => self.cell(term, ptr::from_ref(cell).addr()),
            (_, Some(Boxed::Continuation(context, _))) => {
                self.key.shape.push(b'k');
                let whole = Stack::from(context.clone())
                    .around(Term::symbol("the hole"), self.key.layer.core);
                deep(|| self.term(&whole))?;
            }
            _ if let Some(object) = term.as_object() => {
                self.number(b':', ptr::from_ref(object.class).addr() as u64);
                self.cell(term, ptr::from_ref(object).addr());
            }
            _ => self.text(b'a', &term.to_string()),
        }
        Ok(())
    }

    fn cell(&mut self, term: &Term, address: usize) {
        if self.addresses.add(address as u64) {
            self.cells.push(term.clone());
        }
        let number = self.addresses.numbers.pop().unwrap_or_default();
        self.number(b'c', number.into());
    }
}

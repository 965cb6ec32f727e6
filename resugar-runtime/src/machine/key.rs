//! Tells the machine's states apart, up to the renaming of variables and cells.

use crate::meter::Charge;
use crate::rules::Rules;
use crate::term::{Boxed, Repr, SHALLOW, Stack, Term};
use crate::{Limit, deep};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::{BuildHasher, Hash, Hasher};
use std::{mem, ptr};

pub(crate) struct Key {
    /// All but which variable is which, and the hash of that.
    shape: Box<[u8]>,
    hash: u64,
    /// The variables, numbered as they come.
    variables: SmallVec<[u32; 8]>,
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
            && (self.variables == other.variables || self.distinct() == other.distinct())
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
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
pub(super) struct Writer<'a> {
    layer: &'a Rules,
    shape: &'a mut Vec<u8>,
    variables: Numbering,
    terms: SmallVec<[Term; 1]>,
    addresses: Numbering,
    /// The cells and objects that have been met, whose contents belong to the state too.
    pub(super) cells: SmallVec<[Term; 4]>,
    room: usize,
    most: usize,
}

impl<'a> Writer<'a> {
    /// `shape` is a buffer to use again, and `most` the limit on size.
    pub(super) fn new(layer: &'a Rules, shape: &'a mut Vec<u8>, most: usize) -> Writer<'a> {
        let (variables, terms, addresses, cells) = Default::default();
        shape.clear();
        Writer { layer, shape, variables, terms, addresses, cells, room: most, most }
    }

    pub(super) fn finish(&mut self) -> Key {
        Key {
            shape: self.shape[..].into(),
            hash: FxBuildHasher.hash_one(&self.shape[..]),
            variables: mem::take(&mut self.variables.numbers),
            terms: mem::take(&mut self.terms),
            layer: self.layer.clone(),
            _charge: Charge::new(self.shape.len() + size_of::<Key>()),
        }
    }

    #[inline]
    pub(super) fn number(&mut self, tag: u8, number: u64) {
        if let Ok(small) = u8::try_from(number) {
            self.shape.extend([tag, small]);
        } else {
            self.shape.push(tag | 128);
            self.shape.extend_from_slice(&number.to_le_bytes());
        }
    }

    pub(super) fn text(&mut self, tag: u8, text: &str) {
        self.number(tag, text.len() as u64);
        self.shape.extend_from_slice(text.as_bytes());
    }

    pub(super) fn term(&mut self, term: &Term) -> Result<(), Limit> {
        let (size, before) = (term.summary().1 as usize, self.variables.numbers.len());
        self.room = self.room.checked_sub(size).ok_or(Limit::Size(self.most))?;
        self.part(term)?;
        if self.variables.numbers.len() > before {
            self.terms.push(term.clone());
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
                self.shape.push(b'x');
                self.variables.add(variable.id);
            }
            (_, Some(cell @ Boxed::Cell(_))) => self.cell(term, ptr::from_ref(cell).addr()),
            (_, Some(Boxed::Continuation(context, _))) => {
                self.shape.push(b'k');
                let whole =
                    Stack::from(context.clone()).around(Term::symbol("the hole"), self.layer.core);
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

//! The conversions and standard traits that need no serde.

use super::DataError;
use crate::term::{Inside, MOST_UNFOLDED};
use crate::{Items, Number, Term, deep};
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};

macro_rules! from_integers {
    ($($type:ty)*) => {$(
        impl From<$type> for Number {
            #[inline]
            fn from(n: $type) -> Number {
                i64::try_from(i128::try_from(n).unwrap_or(i128::MAX))
                    .map_or_else(|_| Number::of_integer(n), Number::from)
            }
        }

        impl From<$type> for Term {
            #[inline]
            fn from(n: $type) -> Term {
                Number::from(n).into()
            }
        }
    )*};
}
from_integers!(i8 i16 i128 isize u8 u16 u32 u64 u128);

macro_rules! to_integers {
    ($($type:ty)*) => {$(
        impl TryFrom<&Term> for $type {
            type Error = DataError;

            fn try_from(term: &Term) -> Result<$type, DataError> {
                let (least, most) = (<$type>::MIN, <$type>::MAX);
                term.as_number()
                    .and_then(|number| number.to_integer())
                    .ok_or_else(|| DataError::expected(format_args!("an integer from {least} to {most}"), term))
            }
        }
    )*};
}
to_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! to_others {
    ($($type:ty, $noun:literal, $get:expr;)*) => {$(
        impl<'a> TryFrom<&'a Term> for $type {
            type Error = DataError;

            fn try_from(term: &'a Term) -> Result<$type, DataError> {
                $get(term).ok_or_else(|| DataError::expected($noun, term))
            }
        }
    )*};
}
to_others! {
    bool, "a boolean", Term::as_bool;
    char, "a character", Term::as_char;
    Number, "a number", Term::as_number;
    f64, "a number", |term: &Term| term.as_number().map(|number| number.to_f64());
    &'a str, "a string", Term::as_str;
    String, "a string", |term: &Term| term.as_str().map(str::to_owned);
}

impl From<f32> for Term {
    fn from(x: f32) -> Term {
        f64::from(x).into()
    }
}

impl From<&String> for Term {
    fn from(text: &String) -> Term {
        text.as_str().into()
    }
}

/// The group of the items.
///
/// ```
/// # use resugar::Term;
/// assert_eq!((1..4).collect::<Term>().to_string(), "(1 2 3)");
/// ```
impl<T: Into<Term>> FromIterator<T> for Term {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Term {
        Term::group(items.into_iter().map(Into::into))
    }
}

/// The [`items`](Term::items).
impl<'a> IntoIterator for &'a Term {
    type Item = &'a Term;
    type IntoIter = Items<'a>;

    fn into_iter(self) -> Items<'a> {
        self.items()
    }
}

/// Like `==`, it sees an object as what stands for it, so a key must hold none that will change.
impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let (term, _) = self.unfolded(Inside::All, None, MOST_UNFOLDED);
        feed(&term, hasher, &mut FxHashMap::default());
    }
}

/// A group of this many parts is hashed once however often it is shared.
const LARGE: u32 = 64;

/// A group goes by a digest of its own, which `known` keeps by its address.
fn feed(term: &Term, hasher: &mut impl Hasher, known: &mut FxHashMap<usize, u64>) {
    if term.node().is_none() {
        let number = term.as_number().map(|number| number.to_f64().to_bits());
        let constant = (term.as_int(), number, term.as_bool(), term.as_char(), term.as_str());
        return (constant, term.as_symbol()).hash(hasher);
    }
    let address = term.address().filter(|_| term.summary().1 >= LARGE);
    let digest = address.and_then(|it| known.get(&it).copied()).unwrap_or_else(|| {
        let mut own = FxHasher::with_seed(term.items().len());
        deep(|| term.children().for_each(|item| feed(item, &mut own, known)));
        known.extend(address.map(|it| (it, own.finish())));
        own.finish()
    });
    hasher.write_u64(digest);
}

impl std::fmt::Debug for Items<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(*self).finish()
    }
}

//! In serde's formats, such as JSON, a term is a string that holds its S-expression.

use super::names::TERM;
use super::{DataError, Portable};
use crate::{Limits, Notation, Term, reader};
use serde::de::{Error as _, Visitor};
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

pub(super) fn read(text: &str) -> Result<Term, DataError> {
    let notation = Notation { characters: true, ..Notation::default() };
    let forms = reader::read(text, &notation, Limits::default().depth);
    match <[Term; 1]>::try_from(forms.map_err(|error| DataError(error.to_string()))?) {
        Ok([term]) => Ok(term),
        Err(forms) => Err(DataError(format!("expected one term, but found {}", forms.len()))),
    }
}

/// The S-expression of a term, if that reads back.
pub(super) fn write(term: &Term) -> Result<String, DataError> {
    super::check_size(term)?;
    let text = term.to_string();
    let fault = |_| DataError(format!("{} has no text that can be read back", term.brief()));
    read(&text).map_err(fault).map(|_| text)
}

/// A string of the S-expression. It fails for a term that cannot be read back, such as a continuation.
impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(TERM, &write(self).map_err(S::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Term, D::Error> {
        deserializer.deserialize_newtype_struct(TERM, Text)
    }
}

struct Text;

impl<'de> Visitor<'de> for Text {
    type Value = Term;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an S-expression in a string")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Term, D::Error> {
        read(&String::deserialize(inner)?).map_err(D::Error::custom)
    }
}

impl Serialize for Portable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_term().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Portable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Portable, D::Error> {
        Term::deserialize(deserializer)?.to_portable().map_err(D::Error::custom)
    }
}

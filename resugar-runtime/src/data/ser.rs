//! From Rust data to a term, through serde.

use super::DataError;
use super::names::*;
use crate::{Term, deep};
use serde::ser::{self, Serialize};
use std::fmt;

type Result<T = Term> = std::result::Result<T, DataError>;

impl Term {
    /// The term of some Rust data, with the feature `serde`. A struct or a variant is a group of its name and its
    /// fields, and a sequence is `(list ...)`. `docs/data.md` has the whole table.
    ///
    /// ```
    /// # use resugar::Term;
    /// let data = vec![Ok(1), Err("none")];
    /// let term = Term::from_data(&data)?;
    /// assert_eq!(term.to_string(), r#"(list (Ok 1) (Err "none"))"#);
    /// assert_eq!(term.to_data::<Vec<Result<u8, String>>>()?, [Ok(1), Err("none".into())]);
    /// # Ok::<(), resugar::DataError>(())
    /// ```
    ///
    /// # Errors
    /// If the data's `Serialize` fails, or leaves out a field now and then.
    pub fn from_data<T: Serialize + ?Sized>(data: &T) -> Result {
        deep(|| data.serialize(Writer))
    }
}

impl ser::Error for DataError {
    fn custom<T: fmt::Display>(message: T) -> DataError {
        DataError(message.to_string())
    }
}

struct Writer;

/// The items of a group so far.
struct Group(Vec<Term>);

impl Group {
    fn of(name: &str) -> Result<Group> {
        Ok(Group(Vec::from_iter((name != GROUP).then(|| Term::symbol(name)))))
    }

    fn add<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
        Term::from_data(item).map(|item| self.0.push(item))
    }
}

/// The term of a value under one of the names that mean no group.
fn bare(name: &str, term: &Term) -> Option<Result> {
    let checked = |fits: bool, what| {
        fits.then(|| term.clone()).ok_or_else(|| DataError::expected(what, term))
    };
    Some(match name {
        SYMBOL => <&str>::try_from(term).map(Term::symbol),
        TERM => <&str>::try_from(term).and_then(super::text::read),
        NUMBER => checked(term.as_number().is_some(), "a number"),
        BOOL => checked(term.as_bool().is_some(), "a boolean"),
        STRING => checked(term.as_str().is_some(), "a string"),
        _ => return None,
    })
}

macro_rules! constants {
    ($($method:ident $type:ty),*) => {$(
        fn $method(self, constant: $type) -> Result {
            Ok(constant.into())
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Term;
    type Error = DataError;
    type SerializeSeq = Group;
    type SerializeTuple = Group;
    type SerializeTupleStruct = Group;
    type SerializeTupleVariant = Group;
    type SerializeMap = Group;
    type SerializeStruct = Group;
    type SerializeStructVariant = Group;

    constants! {
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128,
        serialize_f32 f32, serialize_f64 f64, serialize_bool bool, serialize_char char, serialize_str &str
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result {
        Ok(Term::symbol(NONE))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result {
        self.serialize_newtype_variant("", 0, SOME, value)
    }

    fn serialize_unit(self) -> Result {
        Ok(().into())
    }

    fn serialize_unit_struct(self, name: &str) -> Result {
        Ok(Term::symbol(name))
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Result {
        Ok(Term::symbol(name))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, value: &T) -> Result {
        let term = Term::from_data(value)?;
        bare(name, &term).unwrap_or(Ok(term))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        name: &str,
        value: &T,
    ) -> Result {
        let (term, Group(head)) = (Term::from_data(value)?, Group::of(name)?);
        bare(name, &term).unwrap_or_else(|| Ok(head.into_iter().chain([term]).collect()))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Group> {
        Group::of(LIST)
    }

    fn serialize_tuple(self, _: usize) -> Result<Group> {
        Group::of(LIST)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Group> {
        Group::of(MAP)
    }

    fn serialize_tuple_struct(self, name: &str, _: usize) -> Result<Group> {
        Group::of(name)
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<Group> {
        Group::of(name)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, name: &str, _: usize) -> Result<Group> {
        Group::of(name)
    }

    fn serialize_struct_variant(self, _: &str, _: u32, name: &str, _: usize) -> Result<Group> {
        Group::of(name)
    }
}

/// Each trait with its method for one more item. One that has fields by name cannot skip any.
macro_rules! groups {
    ($($trait:ident $method:ident $(($key:ty))?,)*) => {$(
        impl ser::$trait for Group {
            type Ok = Term;
            type Error = DataError;

            fn $method<T: Serialize + ?Sized>(&mut self, $(_: $key,)? item: &T) -> Result<()> {
                self.add(item)
            }

            $(fn skip_field(&mut self, name: $key) -> Result<()> {
                Err(DataError(format!("the field `{name}` cannot be skipped, since fields go by position")))
            })?

            fn end(self) -> Result {
                Ok(Term::group(self.0))
            }
        }
    )*};
}
groups! {
    SerializeSeq serialize_element,
    SerializeTuple serialize_element,
    SerializeTupleStruct serialize_field,
    SerializeTupleVariant serialize_field,
    SerializeStruct serialize_field (&'static str),
    SerializeStructVariant serialize_field (&'static str),
}

impl ser::SerializeMap for Group {
    type Ok = Term;
    type Error = DataError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.add(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let entry = Term::group(self.0.pop().into_iter().chain([Term::from_data(value)?]));
        self.0.push(entry);
        Ok(())
    }

    fn end(self) -> Result {
        Ok(Term::group(self.0))
    }
}

//! From a term to Rust data, through serde.

use super::names::*;
use super::{DataError, check_size, without_objects};
use crate::{Term, deep};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;
use std::fmt;

type Result<T> = std::result::Result<T, DataError>;

impl Term {
    /// The Rust data that this term stands for, with the feature `serde`. It undoes [`from_data`](Self::from_data).
    ///
    /// # Errors
    /// If the term does not have the shape of a `T`.
    pub fn to_data<T: DeserializeOwned>(&self) -> Result<T> {
        let term = without_objects(self)?;
        check_size(&term)?;
        T::deserialize(Reader(&term))
    }
}

impl de::Error for DataError {
    fn custom<T: fmt::Display>(message: T) -> DataError {
        DataError(message.to_string())
    }

    fn invalid_type(found: de::Unexpected<'_>, expected: &dyn de::Expected) -> DataError {
        DataError(format!("expected {expected}, but found {found}"))
    }

    fn invalid_value(found: de::Unexpected<'_>, expected: &dyn de::Expected) -> DataError {
        Self::invalid_type(found, expected)
    }
}

#[derive(Clone, Copy)]
struct Reader<'a>(&'a Term);

impl<'a> IntoDeserializer<'a, DataError> for Reader<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'a> Reader<'a> {
    /// The fields, if this is a group under `name`.
    fn fields(self, name: &str) -> Option<Vec<&'a Term>> {
        match self.0.as_form() {
            _ if name == GROUP => {
                (self.0.is_group() && self.0.tail().is_none()).then(|| self.0.items().collect())
            }
            Some((head, fields)) if head == name => Some(fields),
            _ => None,
        }
    }

    fn visit_fields<V: Visitor<'a>>(self, name: &str, visitor: V) -> Result<V::Value> {
        let what = || if name == GROUP { "a group".into() } else { format!("({name} ...)") };
        let fields = self.fields(name).ok_or_else(|| DataError::expected(what(), self.0))?;
        let fields = SeqDeserializer::new(fields.into_iter().map(Reader));
        deep(|| de::Deserializer::deserialize_any(fields, visitor))
    }

    /// The one field of a group under `name`.
    fn field(self, name: &str) -> Result<Reader<'a>> {
        match self.fields(name).as_deref() {
            Some(&[field]) => Ok(Reader(field)),
            _ => Err(DataError::expected(format_args!("`{name}` with one field"), self.0)),
        }
    }

    fn name(self) -> Result<&'a str> {
        self.0.as_symbol().ok_or_else(|| DataError::expected("a name", self.0))
    }

    fn unexpected<T>(self, what: &dyn de::Expected) -> Result<T> {
        Err(DataError::expected(what, self.0))
    }
}

impl<'a> de::Deserializer<'a> for Reader<'a> {
    type Error = DataError;

    forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char bytes byte_buf unit identifier
    }

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let (term, number) = (self.0, self.0.as_number());
        match term.as_form().map(|form| form.0) {
            _ if term.is_void() => visitor.visit_unit(),
            _ if let Some(b) = term.as_bool() => visitor.visit_bool(b),
            _ if let Some(c) = term.as_char() => visitor.visit_char(c),
            _ if let Some(text) = term.as_str() => visitor.visit_borrowed_str(text),
            _ if let Some(n) = &number => match n {
                _ if let Some(n) = n.to_integer() => visitor.visit_u64(n),
                _ if let Some(n) = n.to_integer() => visitor.visit_i64(n),
                _ if let Some(n) = n.to_integer() => visitor.visit_u128(n),
                _ if let Some(n) = n.to_integer() => visitor.visit_i128(n),
                _ if n.is_exact() => self.unexpected(&visitor),
                _ => visitor.visit_f64(n.to_f64()),
            },
            _ if term.as_symbol() == Some(NONE) => visitor.visit_none(),
            _ if let Some(name) = term.as_symbol() => visitor.visit_borrowed_str(name),
            Some(SOME) => self.deserialize_option(visitor),
            Some(LIST) => self.deserialize_seq(visitor),
            Some(MAP) => self.deserialize_map(visitor),
            _ => self.unexpected(&visitor),
        }
    }

    fn deserialize_f32<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(self.0.try_into()?)
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(self.0.try_into()?)
    }

    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match self.field(SOME) {
            Ok(field) => deep(|| visitor.visit_some(field)),
            Err(_) if self.0.as_symbol() == Some(NONE) => visitor.visit_none(),
            Err(_) => self.unexpected(&"`None` or (Some _)"),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'a>>(self, name: &str, visitor: V) -> Result<V::Value> {
        if self.0.as_symbol() == Some(name) { visitor.visit_unit() } else { self.unexpected(&name) }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            SYMBOL => visitor.visit_newtype_struct(self.name()?.into_deserializer()),
            TERM => visitor.visit_newtype_struct(super::text::write(self.0)?.into_deserializer()),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.visit_fields(LIST, visitor)
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.visit_fields(LIST, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(
        self,
        name: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_fields(name, visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        name: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_fields(name, visitor)
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let entry = |entry| match Reader(entry).fields(GROUP)?[..] {
            [key, value] => Some((Reader(key), Reader(value))),
            _ => None,
        };
        match self
            .fields(MAP)
            .and_then(|all| all.into_iter().map(entry).collect::<Option<Vec<_>>>())
        {
            Some(all) => deep(|| MapDeserializer::new(all.into_iter()).deserialize_any(visitor)),
            None => self.unexpected(&"(map (key value) ...)"),
        }
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &str,
        names: &[&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let term = self.0;
        let kind = match term {
            _ if term.is_group() => GROUP,
            _ if term.as_symbol().is_some() => SYMBOL,
            _ if term.as_number().is_some() => NUMBER,
            _ if term.as_bool().is_some() => BOOL,
            _ => STRING,
        };
        let head = term.items().next().unwrap_or(term).as_symbol();
        match head.into_iter().chain([kind]).find_map(|name| names.iter().find(|it| **it == name)) {
            Some(name) => deep(|| visitor.visit_enum(Variant(name, self))),
            None => self.unexpected(&format!("one of `{}`", names.join("`, `")).as_str()),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

struct Variant<'a>(&'static str, Reader<'a>);

impl<'a> de::EnumAccess<'a> for Variant<'a> {
    type Error = DataError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<(S::Value, Self)> {
        seed.deserialize(self.0.into_deserializer()).map(|variant| (variant, self))
    }
}

impl<'a> de::VariantAccess<'a> for Variant<'a> {
    type Error = DataError;

    fn unit_variant(self) -> Result<()> {
        self.1.name().map(drop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value> {
        match self.0 {
            SYMBOL => seed.deserialize(self.1.name()?.into_deserializer()),
            NUMBER | BOOL | STRING => seed.deserialize(self.1),
            name => seed.deserialize(self.1.field(name)?),
        }
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.1.visit_fields(self.0, visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        self.1.visit_fields(self.0, visitor)
    }
}

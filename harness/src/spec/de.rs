//! Filling the spec's types from the tree: forgiving about spelling, strict about all else.
//!
//! The generic functions here are compiled once for every type of the spec, so all that does not
//! depend on the type stands in plain functions.

use std::collections::HashSet;
use std::fmt::Display;

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{self, Deserializer, Expected, IntoDeserializer, Unexpected, Visitor};
use serde::forward_to_deserialize_any;

use super::located::LOCATED;
use super::value::LITERAL;
use super::yaml::{Kind, Node};
use super::{Fault, Place};
use crate::text::choose;

impl de::Error for Fault {
    fn custom<T: Display>(message: T) -> Self {
        Place::default().fault(message)
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Seq => "a list".into(),
            Unexpected::Map => "a mapping".into(),
            Unexpected::Unit => "nothing".into(),
            other => other.to_string(),
        };
        Self::custom(format!(
            "expected {}, found {found}",
            expected.to_string().replace("sequence", "list")
        ))
    }

    fn missing_field(field: &'static str) -> Self {
        Self::custom(format!("the key `{field}` is missing"))
    }
}

impl IntoDeserializer<'_, Fault> for &Node {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl Node {
    fn located<T>(&self, result: Result<T, Fault>) -> Result<T, Fault> {
        match result {
            Err(fault) => Err(fault.or_at(self.place)),
            value => value,
        }
    }

    /// The entries of a mapping, each key once and with a value. `spell` gives a key its right name.
    fn entries(
        &self,
        spell: &dyn Fn(&str) -> Result<String, String>,
    ) -> Result<Vec<(String, &Node)>, Fault> {
        let Kind::Map(entries) = &self.kind else {
            return Err(self.place.fault("expected a mapping of keys to values"));
        };
        let mut seen = HashSet::new();
        let mut checked = Vec::new();
        for (key, value) in entries {
            let text = key.text().ok_or_else(|| key.place.fault("a key must be a name"))?;
            let is_empty = matches!(value.kind, Kind::Nothing);
            key.place.require(
                !(is_empty && text.starts_with(|c: char| c.is_ascii_digit())),
                format_args!(
                    "a comma splits a value before `{text}`; write decimals with a point, as in 0.1"
                ),
            )?;
            let name = spell(&text).map_err(|message| key.place.fault(message))?;
            key.place.require(
                seen.insert(name.clone()),
                format_args!("the key `{name}` is given twice"),
            )?;
            key.place.require(!is_empty, format_args!("the key `{name}` has no value"))?;
            checked.push((name, value));
        }
        Ok(checked)
    }

    /// The entries of a mapping with any keys.
    fn free_entries(&self) -> Result<Vec<(String, &Node)>, Fault> {
        self.entries(&|key| Ok(key.to_owned()))
    }

    /// The entries of a struct. A scalar stands for `{name: scalar}` where it has that key.
    fn fields(&self, keys: &[&str]) -> Result<Vec<(String, &Node)>, Fault> {
        match self.kind {
            Kind::Text(_) if keys.contains(&"name") => Ok(vec![("name".to_owned(), self)]),
            _ => self.entries(&|key| choose("key", key, keys).map(str::to_owned)),
        }
    }

    /// Which of `variants` this is, and its value unless it is a bare name.
    fn variant(&self, variants: &[&str]) -> Result<(String, Option<&Node>), Fault> {
        if variants == ["One", "Many"] {
            let is_list = matches!(self.kind, Kind::List(_));
            return Ok((variants[usize::from(is_list)].to_owned(), Some(self)));
        }
        let spell = |name: &str| choose("choice", name, variants).map(str::to_owned);
        if let Some(name) = self.text() {
            return Ok((spell(&name).map_err(|message| self.place.fault(message))?, None));
        }
        match self.entries(&spell)?.as_slice() {
            [(name, value)] => Ok((name.clone(), Some(value))),
            _ => Err(self.place.fault(format!("give exactly one of: {}", variants.join(", ")))),
        }
    }

    /// The items of a list that must have this `length`.
    fn tuple(&self, length: usize) -> Result<Vec<&Node>, Fault> {
        let hint = "write decimals with a point, and put an expression that has a comma in quotes";
        match &self.kind {
            Kind::List(items) if items.len() == length => Ok(items.iter().collect()),
            _ => Err(self.place.fault(format!("expected a list of {length} values; {hint}"))),
        }
    }

    /// A node that holds the number of this one's place.
    fn number_of_place(&self) -> Node {
        let number = self.place.0.map_or(-1.0, |number| number as f64);
        Node { place: self.place, kind: Kind::Number(number, String::new()) }
    }

    /// The parts of the tuple struct `name`.
    fn parts<'a>(
        &'a self,
        name: &str,
        length: usize,
        number_of_place: &'a Node,
    ) -> Result<Vec<&'a Node>, Fault> {
        match (name, &self.kind) {
            (LOCATED, _) => Ok(vec![number_of_place, self]),
            (LITERAL, Kind::Number(..)) => Ok(vec![self, self]),
            (LITERAL, Kind::Text(_) | Kind::Bool(..)) => Ok(vec![self]),
            (LITERAL, _) => Err(self.place.fault("expected a number, an expression or a word")),
            _ => self.tuple(length),
        }
    }
}

impl<'de> Deserializer<'de> for &Node {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.located(match &self.kind {
            Kind::Nothing => visitor.visit_unit(),
            Kind::Bool(value, _) => visitor.visit_bool(*value),
            Kind::Number(value, _) => visitor.visit_f64(*value),
            Kind::Text(text) => visitor.visit_str(text),
            Kind::List(items) => {
                visitor.visit_seq(SeqDeserializer::new(Vec::from_iter(items).into_iter()))
            }
            Kind::Map(_) => {
                visitor.visit_map(MapDeserializer::new(self.free_entries()?.into_iter()))
            }
        })
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.text() {
            Some(text) => self.located(visitor.visit_string(text)),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.located(visitor.visit_some(self))
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.located(visitor.visit_seq(SeqDeserializer::new(self.tuple(length)?.into_iter())))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let number_of_place = self.number_of_place();
        let parts = self.parts(name, length, &number_of_place)?;
        self.located(visitor.visit_seq(SeqDeserializer::new(parts.into_iter())))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.located(visitor.visit_map(MapDeserializer::new(self.fields(keys)?.into_iter())))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let nothing = Node { place: self.place, kind: Kind::Nothing };
        let (name, value) = self.variant(variants)?;
        let entry = MapDeserializer::new(vec![(name, value.unwrap_or(&nothing))].into_iter());
        self.located(visitor.visit_enum(MapAccessDeserializer::new(entry)))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str bytes byte_buf unit unit_struct
        newtype_struct seq map identifier ignored_any
    }
}

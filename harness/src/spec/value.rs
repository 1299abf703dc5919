//! The values of parameters: numbers and words.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Deref, DerefMut};
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize, Serializer};

use super::At;
use crate::expr::{Expr, UNKNOWN_UNIT, json_number};

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged, expecting = "expected a number or a word")]
pub(crate) enum Value {
    Number(f64),
    Word(String),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = *self { Some(number) } else { None }
    }

    pub fn json(&self) -> serde_json::Value {
        match self {
            Self::Number(number) => json_number(*number),
            Self::Word(word) => word.as_str().into(),
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

/// A number reads back to the same bits, and a whole one has no fraction.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => f.write_str(format!("{number:?}").trim_end_matches(".0")),
            Self::Word(word) => f.write_str(word),
        }
    }
}

impl FromStr for Value {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Literal(text.to_owned(), None).value(&Bindings::new())
    }
}

/// Parameters and their values.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(transparent)]
pub(crate) struct Bindings(BTreeMap<String, Value>);

impl Bindings {
    pub fn new() -> Self {
        Self::default()
    }

    /// None for a word too.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.number()
    }

    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.insert(name.to_owned(), value.into());
    }

    /// These and `more`, which win.
    pub fn with(mut self, more: &Self) -> Self {
        self.extend(more.0.clone());
        self
    }

    pub fn json(&self) -> serde_json::Map<String, serde_json::Value> {
        self.iter().map(|(name, value)| (name.clone(), value.json())).collect()
    }
}

impl Deref for Bindings {
    type Target = BTreeMap<String, Value>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Bindings {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<V: Into<Value>> FromIterator<(String, V)> for Bindings {
    fn from_iter<I: IntoIterator<Item = (String, V)>>(pairs: I) -> Self {
        // Collecting into the map would compile a sort for every kind of iterator.
        let mut bindings = Self::new();
        for (name, value) in pairs {
            bindings.insert(name, value.into());
        }
        bindings
    }
}

/// Parameters as they were typed.
pub(crate) type ParametersSpec = BTreeMap<String, At<Literal>>;

/// The tuple struct that our deserializer answers with a scalar as typed, and its number.
pub(super) const LITERAL: &str = "Literal";

/// A parameter's value as it was typed, and the number that YAML reads there, if any.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Literal(String, #[serde(default)] Option<f64>);

impl Literal {
    pub fn text(&self) -> &str {
        &self.0
    }

    /// The names in it, if it is a formula.
    pub fn names(&self) -> Vec<String> {
        let formula = self.0.parse::<Expr>().ok();
        formula.iter().flat_map(Expr::names).map(str::to_owned).collect()
    }

    /// A number if the text evaluates with the numbers in `known`, and else a word.
    pub fn value(&self, known: &Bindings) -> Result<Value, String> {
        let Self(text, number) = self;
        let formula = number.map(Expr::Number).or_else(|| text.parse().ok());
        match formula.map(|f| f.substituted(&|name| known.number(name).map(Expr::Number))) {
            Some(Expr::Number(number)) if number.is_finite() => Ok(Value::Number(number)),
            Some(Expr::Number(_)) => Err(format!("`{text}` is not a finite number")),
            Some(angle) if angle.has_degrees() => Err(UNKNOWN_UNIT.into()),
            _ if text.chars().count() > 4000 || text.contains('\0') => {
                Err("a word has at most 4000 characters, and no NUL".into())
            }
            _ => Ok(Value::Word(text.clone())),
        }
    }
}

impl From<f64> for Literal {
    fn from(number: f64) -> Self {
        Self(Value::Number(number).to_string(), Some(number))
    }
}

impl Serialize for Literal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.1
            .map_or_else(|| Value::Word(self.0.clone()), Value::Number)
            .json()
            .serialize(serializer)
    }
}

impl JsonSchema for Literal {
    fn schema_name() -> Cow<'static, str> {
        "Value".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "A number, an arithmetic expression or a word.",
            "type": ["number", "string", "boolean"],
        })
    }
}

//! One case and what was measured of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::expr::{Interval, Number};

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Point {
    /// `cells` and the claim's parameters; in a sweep also `interface`.
    pub parameters: serde_json::Map<String, serde_json::Value>,
    /// 0 if the case has no mesh size.
    #[serde(skip_serializing_if = "is_default")]
    pub h: f64,
    /// Why the mesh size is in doubt, and what to add to the spec. No trend is then taken against h.
    #[serde(skip_serializing_if = "is_default")]
    pub h_doubt: Option<String>,
    #[serde(flatten)]
    pub readings: Readings,
    /// The readings of the cases that checks divide by, under each `relative_to`.
    #[serde(skip_serializing_if = "is_default")]
    pub relative_to: BTreeMap<String, Readings>,
    /// Those cases themselves, under the same keys.
    #[serde(skip_serializing_if = "is_default")]
    pub other_cases: BTreeMap<String, OtherCase>,
    /// The number of its draw.
    #[serde(skip_serializing_if = "is_default")]
    pub draw: Option<u64>,
    /// Under `of: median`, how well the draws fix the step from the point before.
    #[serde(skip_serializing_if = "is_default")]
    pub scatter: Option<Scatter>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Scatter {
    pub draws: usize,
    /// The standard error of log₂ of the median's ratio to the one before.
    pub error: f64,
}

/// The case that a check divides by.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct OtherCase {
    pub parameters: serde_json::Map<String, serde_json::Value>,
    /// 0 if the case has no mesh size.
    pub h: f64,
    /// It is the point's own case, so the comparison says nothing.
    #[serde(skip_serializing_if = "is_default")]
    pub is_same: bool,
}

/// Each quantity stands in exactly one of `values`, `missing`, `errors` and `unstable`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Readings {
    /// Always finite.
    pub values: BTreeMap<String, f64>,
    /// The values that are only bounds.
    #[serde(skip_serializing_if = "is_default")]
    pub bounds: BTreeMap<String, Bound>,
    /// Why a value is only a bound, where that is known.
    #[serde(skip_serializing_if = "is_default")]
    pub limits: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "is_default")]
    pub missing: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "is_default")]
    pub errors: BTreeMap<String, String>,
    /// The quantities that an unstable method lacks, which refutes a claim on them.
    #[serde(skip_serializing_if = "is_default")]
    pub unstable: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "is_default")]
    pub notes: Vec<String>,
    /// The notes that bear on a verdict; they join the claim's warnings.
    #[serde(skip_serializing_if = "is_default")]
    pub warnings: Vec<String>,
    /// The solver's relative residual after each iteration.
    #[serde(skip_serializing_if = "is_default")]
    pub history: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Bound {
    AtLeast,
    AtMost,
}

impl Point {
    /// The value of `h`, `cells` or a parameter; None for a word.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        parameter(&self.parameters, self.h, name)
    }

    /// The same for people to read, words included.
    pub fn shown(&self, name: &str) -> Option<String> {
        let word = self.parameters.get(name).and_then(serde_json::Value::as_str);
        word.map(str::to_owned).or_else(|| self.parameter(name).map(crate::text::show))
    }
}

impl OtherCase {
    pub fn parameter(&self, name: &str) -> Option<f64> {
        parameter(&self.parameters, self.h, name)
    }
}

fn parameter(
    given: &serde_json::Map<String, serde_json::Value>,
    h: f64,
    name: &str,
) -> Option<f64> {
    match (given.get(name), name) {
        (Some(value), _) => value.as_f64(),
        (None, "h") if h > 0.0 => Some(h),
        (None, "cells") if h > 0.0 => Some(1.0 / h),
        _ => None,
    }
}

impl Readings {
    /// Every one of `names` failed for the same `reason`.
    pub fn failed(names: &[String], reason: &str) -> Self {
        Self {
            errors: names.iter().map(|name| (name.clone(), reason.to_owned())).collect(),
            ..Self::default()
        }
    }

    /// Stores `value`, or an error if it is not finite or is a negative norm.
    pub fn set(&mut self, name: &str, value: f64) {
        if value < 0.0 && matches!(name, "energy_error" | "l2_error" | "h1_error") {
            let cause =
                format!("the value is {value}, and a norm is never negative; is it a logarithm?");
            self.errors.insert(name.to_owned(), cause);
        } else if value.is_finite() {
            self.values.insert(name.to_owned(), value);
        } else {
            self.errors.insert(name.to_owned(), format!("the value is {value}"));
        }
    }

    pub fn add(&mut self, measurement: gfem::Measurement) {
        for (quantity, value) in measurement.values {
            let name = quantity.name().to_owned();
            let (number, bound) = match value {
                gfem::Value::Number(number) => (number, None),
                gfem::Value::AtLeast(number) => (number, Some(Bound::AtLeast)),
                gfem::Value::AtMost(number) => (number, Some(Bound::AtMost)),
                gfem::Value::Missing(reason) => {
                    self.missing.insert(name, reason);
                    continue;
                }
                gfem::Value::Failed(reason) => {
                    self.errors.insert(name, reason);
                    continue;
                }
                gfem::Value::Unstable(reason) => {
                    self.unstable.insert(name, reason);
                    continue;
                }
                other => unreachable!("{other:?} has no place in a record"),
            };
            self.set(&name, number);
            self.bounds.extend(bound.map(|bound| (name, bound)));
        }
        let limits = measurement.limits.into_iter();
        self.limits.extend(limits.map(|(quantity, why)| (quantity.name().to_owned(), why)));
        self.notes.extend(measurement.notes);
        self.warnings.extend(measurement.warnings);
        self.history = measurement.history;
    }

    /// All that the quantity might be. Of those that come as bounds, only `coercivity` can be
    /// negative without saying so.
    pub fn interval(&self, name: &str) -> Option<Interval> {
        let value = *self.values.get(name)?;
        Some(match self.bounds.get(name) {
            None => Interval::constant(value),
            Some(Bound::AtLeast) => Interval { low: value, high: f64::INFINITY },
            Some(Bound::AtMost) if name == "coercivity" || value < 0.0 => {
                Interval { low: f64::NEG_INFINITY, high: value }
            }
            Some(Bound::AtMost) => Interval { low: 0.0, high: value },
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.values
            .keys()
            .chain(self.missing.keys())
            .chain(self.errors.keys())
            .chain(self.unstable.keys())
    }

    /// The readings of `names` alone. The history stays where one of them is about the solver.
    pub fn restricted(mut self, names: &[String]) -> Self {
        self.values.retain(|name, _| names.contains(name));
        self.bounds.retain(|name, _| names.contains(name));
        self.limits.retain(|name, _| names.contains(name));
        self.missing.retain(|name, _| names.contains(name));
        self.errors.retain(|name, _| names.contains(name));
        self.unstable.retain(|name, _| names.contains(name));
        if !names.iter().any(|name| name.ends_with("_iterations") || name == "residual") {
            self.history.clear();
        }
        self
    }
}

impl From<gfem::Measurement> for Readings {
    fn from(measurement: gfem::Measurement) -> Self {
        let mut readings = Self::default();
        readings.add(measurement);
        readings
    }
}

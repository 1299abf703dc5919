//! The keys of one entry of `expect`. Their comments are the JSON Schema's descriptions.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::case::{MeshSpec, MethodSpec, ProblemSpec, SolverSpec};
use super::value::ParametersSpec;
use super::{At, Formula, OneOrMany};
use crate::expr::{Expr, Scalar};

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Outcome {
    #[default]
    Holds,
    Refuted,
    Inconclusive,
    /// For a claim whose checks only measure.
    Measured,
}

/// The side on which a series must keep its distance: from 0 below, from infinity above.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Bounded {
    Below,
    Above,
}

/// Which of the draws at each point of a series stands for them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Of {
    Least,
    Greatest,
    Median,
}

/// What is expected of one quantity. With no rule it is only measured.
#[derive(Clone, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CheckSpec {
    /// An expression of quantities, `h`, `cells` and parameters.
    pub quantity: Formula,
    /// Under `for_all` with `vary`: the value over all placements at each point.
    pub of: Option<At<Of>>,
    /// Take the order of the differences between neighbouring points, where no exact value is known.
    pub differences: Option<At<bool>>,
    /// A lower bound at every point.
    pub at_least: Option<Formula>,
    /// An upper bound at every point.
    pub at_most: Option<Formula>,
    /// One value, or one for each point.
    pub equals: Option<At<OneOrMany<Formula>>>,
    /// The log-log slope against h, or against the varied parameter. Needs `tolerance`.
    pub order: Option<Formula>,
    pub order_at_least: Option<Formula>,
    /// The series stays away from 0 (`below`) or from infinity (`above`) as it goes to its limit.
    pub bounded: Option<Bounded>,
    /// What an order or `bounded` is taken against: an expression of quantities and parameters.
    pub against: Option<Formula>,
    /// Absolute, or relative as in `1%`.
    #[schemars(with = "Option<Expr>")]
    pub tolerance: Option<At<Tolerance>>,
    /// The points that an order is fitted on; 3 by default.
    pub fit_last: Option<Formula>,
    /// Divide by the same quantity of the same case with these keys replaced.
    pub relative_to: Option<At<Replacements>>,
    /// The verdict that this very check must get.
    pub outcome: Option<At<Outcome>>,
}

#[derive(Clone, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Replacements {
    pub method: Option<At<MethodSpec>>,
    pub cells: Option<Formula>,
    pub problem: Option<At<ProblemSpec>>,
    pub mesh: Option<At<MeshSpec>>,
    pub solver: Option<At<SolverSpec>>,
    /// Other values for some of the claim's parameters.
    pub parameters: Option<ParametersSpec>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tolerance {
    pub amount: Expr,
    pub is_percent: bool,
}

impl std::fmt::Display for Tolerance {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}{}", self.amount, if self.is_percent { "%" } else { "" })
    }
}

impl Serialize for Tolerance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.is_percent {
            serializer.collect_str(self)
        } else {
            self.amount.serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Tolerance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (amount, is_percent) = match Scalar::deserialize(deserializer)? {
            Scalar::Text(text) if text.trim_end().ends_with('%') => {
                (Scalar::Text(text.trim_end().trim_end_matches('%').to_owned()), true)
            }
            other => (other, false),
        };
        Ok(Self { amount: amount.into_expr().map_err(de::Error::custom)?, is_percent })
    }
}

//! One expectation, and what became of it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Point, Verdict, is_default};
use crate::expr::{ANGLES, Expr};
use crate::spec::check::{Bounded, Of, Outcome, Tolerance};
use crate::text::show;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Check {
    pub quantity: Expr,
    pub rule: Rule,
    /// Which of the draws at each point stands for them all.
    #[serde(default, skip_serializing_if = "is_default")]
    pub of: Option<Of>,
    /// Under `of`, the placement that gave that value at each point.
    #[serde(default, skip_serializing_if = "is_default")]
    pub series: Vec<Point>,
    /// The rule is about the differences between neighbouring points.
    #[serde(default, skip_serializing_if = "is_default")]
    pub differences: bool,
    /// The trend is also judged on the readings under [`SECOND_SOLUTION`].
    #[serde(default, skip_serializing_if = "is_default")]
    pub second_solution: Option<SecondSolution>,
    /// The replaced keys, as YAML.
    #[serde(default, skip_serializing_if = "is_default")]
    pub relative_to: Option<String>,
    /// What an order or a trend is taken against, in place of h or the varied parameter.
    #[serde(default, skip_serializing_if = "is_default")]
    pub against: Option<Expr>,
    /// The verdict that this very check must get.
    #[serde(default, skip_serializing_if = "is_default")]
    pub outcome: Option<Outcome>,
    /// It comes from the same entry of `expect` as the check before, and shares its `outcome`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub continues: bool,
    #[serde(default)]
    pub verdict: Verdict,
    /// What was measured, and why that gives the verdict.
    #[serde(default)]
    pub measured: String,
    /// The same in a few words: "falls like δ^0.50", "at least 16.9°".
    #[serde(default, skip_serializing_if = "is_default")]
    pub law: String,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    AtLeast(Expr),
    AtMost(Expr),
    Equals {
        values: Vec<Expr>,
        tolerance: Tolerance,
    },
    Order {
        order: Expr,
        tolerance: Tolerance,
        fit_last: usize,
    },
    OrderAtLeast {
        order: Expr,
        fit_last: usize,
    },
    Bounded(Bounded),
    /// No rule: the quantity is only measured.
    Measure,
}

/// The key in `Point::relative_to` of the same case with a solution whose kink matters.
pub(crate) const SECOND_SOLUTION: &str = "solution: kinked";

/// The most contrast that this case has. An order does not depend on the contrast, but a high one
/// delays it: methods lock, and Dirichlet data where Γ meets the boundary add a large term in h.
pub(crate) const SECOND_CONTRAST: f64 = 3.0;

/// The say that this solution has.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SecondSolution {
    /// It may settle what the default solution leaves open.
    Decides,
    /// It may only keep the check from holding.
    Doubts,
}

impl Rule {
    /// The names in its bounds and tolerance.
    pub fn names(&self) -> Vec<&str> {
        let exprs = match self {
            Self::AtLeast(bound) | Self::AtMost(bound) => vec![bound],
            Self::OrderAtLeast { order, .. } => vec![order],
            Self::Order { order, tolerance, .. } => vec![order, &tolerance.amount],
            Self::Equals { values, tolerance } => {
                values.iter().chain([&tolerance.amount]).collect()
            }
            Self::Bounded(_) | Self::Measure => Vec::new(),
        };
        exprs.into_iter().flat_map(Expr::names).collect()
    }
}

impl Check {
    /// A check that is not judged yet.
    pub fn new(quantity: Expr, rule: Rule) -> Self {
        Self {
            quantity,
            rule,
            of: None,
            series: Vec::new(),
            differences: false,
            second_solution: None,
            relative_to: None,
            against: None,
            outcome: None,
            continues: false,
            verdict: Verdict::default(),
            measured: String::new(),
            law: String::new(),
        }
    }

    /// The quantity in words.
    pub fn subject(&self) -> String {
        match &self.relative_to {
            Some(keys) => format!("{} relative to {keys}", self.quantity),
            None => self.quantity.to_string(),
        }
    }

    /// The same, with the draw that stands for all and with `differences`.
    fn full_subject(&self) -> String {
        let of = match self.of {
            Some(Of::Least) => "the least ",
            Some(Of::Greatest) => "the greatest ",
            Some(Of::Median) => "the median ",
            None => "",
        };
        let change = if self.differences { "the change in " } else { "" };
        format!("{change}{of}{}", self.subject())
    }

    pub fn only_measures(&self) -> bool {
        matches!(self.rule, Rule::Measure)
    }

    pub fn is_order(&self) -> bool {
        matches!(self.rule, Rule::Order { .. } | Rule::OrderAtLeast { .. })
    }

    /// Whether it is about the series as a whole, and not about each point.
    pub fn is_trend(&self) -> bool {
        self.is_order() || matches!(self.rule, Rule::Bounded(_))
    }

    /// The unit that follows its numbers.
    pub fn unit(&self) -> &'static str {
        let is_angle = self.relative_to.is_none()
            && matches!(&self.quantity, Expr::Name(name) if ANGLES.contains(&name.as_str()));
        if is_angle { "°" } else { "" }
    }
}

/// The expectation in words.
impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (subject, unit) = (self.full_subject(), self.unit());
        // Numbers are shown short unless that would change them noticeably.
        let short = |expr: &Expr| match *expr {
            Expr::Number(number) if expr.to_string().len() > 12 => show(number),
            _ => expr.to_string(),
        };
        match &self.rule {
            Rule::AtLeast(bound) => write!(f, "{subject} ≥ {}{unit}", short(bound)),
            Rule::AtMost(bound) => write!(f, "{subject} ≤ {}{unit}", short(bound)),
            Rule::Equals { values, tolerance } => {
                let values: Vec<String> = values.iter().map(short).collect();
                write!(f, "{subject} = {}{unit} ± {tolerance}", values.join(", "))
            }
            Rule::Order { order, tolerance, .. } => {
                let percent = if tolerance.is_percent { "%" } else { "" };
                write!(
                    f,
                    "{subject} has order {} ± {}{percent}",
                    short(order),
                    short(&tolerance.amount)
                )
            }
            Rule::OrderAtLeast { order, .. } => write!(f, "{subject} has order ≥ {}", short(order)),
            Rule::Bounded(Bounded::Below) => write!(f, "{subject} stays away from 0"),
            Rule::Bounded(Bounded::Above) => write!(f, "{subject} stays bounded"),
            Rule::Measure => write!(f, "{subject}"),
        }?;
        match &self.against {
            Some(against) if self.is_trend() => write!(f, " against {against}"),
            _ => Ok(()),
        }
    }
}

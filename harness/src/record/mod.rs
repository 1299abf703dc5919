//! The record: all that a run found. It is `results.json`, and it feeds every other output.
//!
//! Every later release must open what this one wrote, so a new field needs a default.

mod check;
mod explanation;
mod merge;
mod point;
mod proof;
mod sweep;

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

pub(crate) use check::{Check, Rule, SECOND_CONTRAST, SECOND_SOLUTION, SecondSolution};
pub(crate) use explanation::{Carrier, Cause, Explanation, ModePicture};
pub(crate) use merge::merge;
pub(crate) use point::{Bound, OtherCase, Point, Readings, Scatter};
pub(crate) use proof::{Proof, Unproved};
use serde::{Deserialize, Serialize};
pub(crate) use sweep::{Distribution, Finding, Sketch, Status, Sweep, View, Witness};

use crate::error::{Error, Result};
use crate::files::{self, MIB};
use crate::spec::check::Outcome;

pub(crate) const VERSION: u64 = 1;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Record {
    pub version: u64,
    pub seed: u64,
    /// The run was interrupted.
    #[serde(default)]
    pub partial: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    #[serde(default)]
    pub provenance: Provenance,
    pub claims: Vec<ClaimRecord>,
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Provenance {
    pub program: String,
    pub eigensolver: String,
    pub machine: String,
    pub seconds: f64,
    /// The SHA-256 of each spec, mesh and table.
    pub inputs: BTreeMap<String, String>,
    /// A digest of the inputs, the selection and the options. Shards of one run share it.
    pub plan: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Holds,
    Refuted,
    #[default]
    Inconclusive,
    Error,
    /// Its checks have no rule, and only measure.
    Measured,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["holds", "refuted", "inconclusive", "error", "measured"][*self as usize])
    }
}

impl From<Outcome> for Verdict {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Holds => Self::Holds,
            Outcome::Refuted => Self::Refuted,
            Outcome::Inconclusive => Self::Inconclusive,
            Outcome::Measured => Self::Measured,
        }
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct ClaimRecord {
    pub name: String,
    pub verdict: Verdict,
    pub passed: bool,
    #[serde(default)]
    pub reason: String,
    /// What a reader must know before trusting the verdict.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The verdict that the record had before it was judged again, if that changed it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub earlier_verdict: Option<Verdict>,
    /// Some of its points or draws were not run: another shard has them, or the run was interrupted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unfinished: bool,
    #[serde(flatten)]
    pub about: About,
    #[serde(default)]
    pub checks: Vec<Check>,
    /// A series in its order; of a sweep, the first draws.
    #[serde(default)]
    pub points: Vec<Point>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Sweep>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worst: Option<Witness>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Witness>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<Proof>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unproved: Option<Unproved>,
    /// The mesh at one point of a series.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sketch: Option<Sketch>,
}

/// What the spec says of a claim.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct About {
    /// The file's stem and the id, which the methods of one claim share.
    pub group: String,
    pub title: String,
    pub method: String,
    pub statement: String,
    pub source: String,
    #[serde(skip_serializing_if = "is_default")]
    pub tags: Vec<String>,
    pub outcome: Outcome,
    /// `gate: false`.
    #[serde(skip_serializing_if = "is_default")]
    pub advisory: bool,
    /// `prove`: it holds only with a proof.
    #[serde(skip_serializing_if = "is_default")]
    pub needs_proof: bool,
    /// The parameter of `vary`.
    #[serde(skip_serializing_if = "is_default")]
    pub varied: Option<String>,
    /// "auto" or "8 to 512" if the runner chose the values of `vary`; empty for a list.
    #[serde(skip_serializing_if = "is_default")]
    pub auto: String,
    pub rerun: String,
    /// Its column in the table of methods.
    #[serde(skip_serializing_if = "is_default")]
    pub property: String,
    /// The name under which it shares its draws with other claims.
    #[serde(skip_serializing_if = "is_default")]
    pub draws: Option<String>,
    /// The ranges of `for_all` or `prove` as text, by parameter.
    #[serde(skip_serializing_if = "is_default")]
    pub ranges: BTreeMap<String, String>,
    /// Its values of the `for_each` parameters, as in `p=2, scheme=ours`.
    #[serde(skip_serializing_if = "is_default")]
    pub variant: String,
    /// The warnings that reading the spec gave.
    #[serde(skip_serializing_if = "is_default")]
    pub cautions: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub setting: Setting,
}

/// The problem, mesh and method of a claim, in words. What a claim does not state is empty.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Setting {
    /// Claims of one class share a table of methods: "2-D diffusion, straight interface".
    pub class: String,
    pub equation: String,
    pub interface: String,
    pub coefficient: String,
    pub mesh: String,
    /// The method's definition, as YAML.
    pub method: String,
}

pub(crate) fn refines(parameter: &str) -> bool {
    matches!(parameter, "cells" | "refine")
}

impl ClaimRecord {
    pub fn is_proved(&self) -> bool {
        self.verdict == Verdict::Holds && self.proof.is_some()
    }

    /// Its counterexample, unless the worst case is one too and is as simple.
    pub fn simplest(&self) -> Option<&Witness> {
        let worst = self.worst.as_ref().filter(|worst| worst.finding.status == Status::Refuted);
        let is_simpler =
            |found: &&Witness| worst.is_none_or(|worst| found.complexity < worst.complexity);
        self.counterexample.as_ref().filter(is_simpler)
    }

    /// Whether it makes the run fail.
    pub fn fails(&self) -> bool {
        !self.passed && !self.about.advisory
    }
}

impl Record {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&files::read_text(path, 1024 * MIB)?)
            .map_err(|cause| Error::in_file(path, cause))
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            version: u64,
        }
        let complaint = |error: serde_json::Error| format!("not a results.json: {error}");
        match serde_json::from_str::<Header>(text).map_err(complaint)?.version {
            VERSION => serde_json::from_str(text).map_err(complaint),
            other => Err(format!(
                "the record has version {other}, and this program reads version {VERSION}"
            )),
        }
    }

    /// A shard passes unless what it ran already fails; only the merged record can show that all holds.
    pub fn has_passed(&self) -> bool {
        let is_open = |claim: &ClaimRecord| match (claim.verdict, claim.about.outcome) {
            (Verdict::Inconclusive, _) | (Verdict::Refuted, Outcome::Refuted) => claim.unfinished,
            _ => false,
        };
        !self.partial
            && self
                .claims
                .iter()
                .all(|claim| !claim.fails() || self.shard.is_some() && is_open(claim))
    }
}

impl Witness {
    /// Its series, or its one point.
    pub fn points(&self) -> &[Point] {
        if self.series.is_empty() { std::slice::from_ref(&self.point) } else { &self.series }
    }
}

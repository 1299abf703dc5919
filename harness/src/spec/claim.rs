//! The keys of a spec file and of its claims. Their comments are the JSON Schema's descriptions.

mod series;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) use self::series::SeriesSpec;
use super::case::{MeshSpec, MethodSpec, ProblemSpec, SolverSpec};
use super::check::{CheckSpec, Outcome};
pub use super::family::Family;
pub(crate) use super::value::ParametersSpec;
use super::{At, Formula, InOrder, Literal, OneOrMany};

/// A file of claims for gfem-verify.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct SpecFile {
    /// The version of the format: 1.
    pub version: Formula,
    pub title: Option<String>,
    /// Any claim key but `id`. A claim's own key replaces it whole.
    pub defaults: Option<ClaimSpec>,
    pub claims: At<Vec<At<ClaimSpec>>>,
}

#[derive(Clone, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ClaimSpec {
    /// Unique in the file.
    pub id: Option<At<String>>,
    /// The claim in words.
    pub statement: Option<String>,
    /// Where the claim is made.
    pub source: Option<String>,
    /// Its column in the report's table of methods.
    pub property: Option<String>,
    /// A list makes one claim for each method.
    pub method: Option<At<OneOrMany<At<MethodSpec>>>>,
    /// Squares along a side of the unit square; h = 1/cells.
    pub cells: Option<Formula>,
    pub problem: Option<At<ProblemSpec>>,
    pub mesh: Option<At<MeshSpec>>,
    pub solver: Option<At<SolverSpec>>,
    /// Named numbers or words for this claim.
    pub parameters: Option<ParametersSpec>,
    /// Parameters and their values; each combination makes one claim.
    pub for_each: Option<At<InOrder<Values>>>,
    /// One parameter and its values: `cells`, `refine`, `h`, `mesh_distance` or a name of your own.
    pub vary: Option<At<VarySpec>>,
    pub for_all: Option<At<ForAllSpec>>,
    /// Asks for a proof over every placement and mesh size.
    pub prove: Option<At<super::ProveSpec>>,
    pub expect: Option<At<Vec<At<CheckSpec>>>>,
    /// `slow` keeps a claim out of the default run.
    pub tags: Option<OneOrMany<String>>,
    /// The verdict with which the claim passes; `holds` by default.
    pub outcome: Option<Outcome>,
    /// With `false` the claim is reported but never changes the exit code.
    pub gate: Option<bool>,
}

pub(crate) type Values = At<Vec<At<Literal>>>;
pub(crate) type VarySpec = BTreeMap<String, At<SeriesSpec>>;

impl ClaimSpec {
    pub fn or(self, defaults: &Self) -> Self {
        let defaults = defaults.clone();
        Self {
            id: self.id,
            statement: self.statement.or(defaults.statement),
            source: self.source.or(defaults.source),
            property: self.property.or(defaults.property),
            method: self.method.or(defaults.method),
            cells: self.cells.or(defaults.cells),
            problem: self.problem.or(defaults.problem),
            mesh: self.mesh.or(defaults.mesh),
            solver: self.solver.or(defaults.solver),
            parameters: self.parameters.or(defaults.parameters),
            for_each: self.for_each.or(defaults.for_each),
            vary: self.vary.or(defaults.vary),
            for_all: self.for_all.or(defaults.for_all),
            prove: self.prove.or(defaults.prove),
            expect: self.expect.or(defaults.expect),
            tags: self.tags.or(defaults.tags),
            outcome: self.outcome.or(defaults.outcome),
            gate: self.gate.or(defaults.gate),
        }
    }
}

/// Random placements and parameters that attack the claim.
#[derive(Clone, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ForAllSpec {
    /// The number of draws; 200 by default, and 24 where `of` or `auto` refines.
    pub cases: Option<Formula>,
    /// Families of placements, which replace the problem's interface.
    pub interface: Option<At<OneOrMany<Family>>>,
    pub parameters: Option<BTreeMap<String, At<RangeSpec>>>,
    /// The probes of each local search, and of each shrinking; 120 by default, and 40 there.
    pub search: Option<Formula>,
    /// Claims that give the same name here get the same draws.
    pub draws: Option<At<String>>,
    /// Only placements in which each connected part of each side holds a whole element.
    pub resolved: Option<bool>,
}

#[derive(Clone, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RangeSpec {
    Uniform([Formula; 2]),
    LogUniform([Formula; 2]),
    /// Both ends are included.
    Integer([Formula; 2]),
    OneOf(Vec<At<Literal>>),
}

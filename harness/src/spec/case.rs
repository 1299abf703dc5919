//! The keys that define a case. With every formula reduced, the same types describe a resolved one.

use schemars::{JsonSchema, Schema, json_schema};
use serde::{Deserialize, Serialize};

use super::{At, Formula, flow};

/// All that defines a case, before or after its formulas are reduced.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct CaseSpec {
    pub method: At<MethodSpec>,
    pub cells: Option<Formula>,
    pub problem: At<ProblemSpec>,
    pub mesh: At<MeshSpec>,
    pub solver: At<SolverSpec>,
}

/// The boundary value problem.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProblemSpec {
    pub interface: Option<At<InterfaceSpec>>,
    /// a on side 0 (φ < 0) and on side 1; may depend on x, y and phi.
    pub coefficient: Option<[Formula; 2]>,
    /// α in the line benchmark's solution; 2 by default.
    pub exponent: Option<Formula>,
    pub boundary: Option<BoundarySpec>,
    /// The exact solution on side 0 and on side 1, in x, y and phi.
    pub solution: Option<[Formula; 2]>,
}

/// The interface Γ.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum InterfaceSpec {
    /// A position in the unit interval; makes the problem one-dimensional.
    Point(Formula),
    Line(LineSpec),
    Circle(CircleSpec),
    RoundedBox(BoxSpec),
    /// An expression of x and y that is negative on side 0.
    LevelSet(Formula),
}

/// φ = n·(x − through) − offset, with n = (−sin angle, cos angle).
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct LineSpec {
    pub through: [Formula; 2],
    /// In radians.
    pub angle: Formula,
    pub offset: Option<Formula>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CircleSpec {
    pub center: [Formula; 2],
    pub radius: Formula,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BoxSpec {
    pub center: [Formula; 2],
    /// One number for a square, or one for each axis.
    pub half_size: super::OneOrMany<Formula>,
    pub corner_radius: Formula,
}

impl Serialize for BoxSpec {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { center, corner_radius, .. } = self;
        serde_json::json!({"center": center, "half_size": self.half_sizes(), "corner_radius": corner_radius})
            .serialize(serializer)
    }
}

impl BoxSpec {
    /// The half size along x and along y; None unless one or two were given.
    pub fn half_sizes(&self) -> Option<[&Formula; 2]> {
        match self.half_size.as_slice() {
            [both] => Some([both; 2]),
            [x, y] => Some([x, y]),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum BoundarySpec {
    #[default]
    Neumann,
    Dirichlet,
}

/// The mesh; by default the uniform one of `cells` squares a side.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MeshSpec {
    pub diagonal: Option<DiagonalSpec>,
    /// Seeded node jitter, in units of h.
    pub perturb: Option<Formula>,
    /// A Gmsh file, relative to the spec.
    pub file: Option<At<String>>,
    /// How often every edge is halved.
    pub refine: Option<Formula>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DiagonalSpec {
    Falling,
    Rising,
}

/// A method's name, or exactly one of `name`, `enrichment`, `command` and `table`.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(transform = or_a_name)]
pub(crate) struct MethodSpec {
    pub name: Option<At<String>>,
    /// For `geometric`; 1/3 by default.
    pub radius: Option<Formula>,
    pub enrichment: Option<EnrichmentSpec>,
    /// A program and its arguments, run without a shell from the spec's folder.
    pub command: Option<Vec<String>>,
    /// The seconds that one run of `command` may take; 600 by default.
    pub timeout: Option<Formula>,
    /// A file of measured values, relative to the spec.
    pub table: Option<At<String>>,
    /// What claim names and reports call this method.
    pub label: Option<String>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct EnrichmentSpec {
    /// An expression of phi, x and y.
    pub function: Formula,
    pub modify: Option<ModifySpec>,
    pub nodes: Option<NodesSpec>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ModifySpec {
    None,
    Shift,
    Ramp,
    ShiftedRamp,
    CutOff,
    SubtractInterpolant,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum NodesSpec {
    Cut,
    Neighbours,
    Radius(Formula),
}

/// A solver's name, or its name and settings.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(transform = or_a_name)]
pub(crate) struct SolverSpec {
    pub name: SolverName,
    /// How far below the a priori error the paper's algorithms stop; 100 by default.
    pub k: Option<Formula>,
    /// How far below the outer estimate inner solves stop; 4 by default.
    pub k_inner: Option<Formula>,
    pub inner: Option<InnerSpec>,
    /// The relative residual at which `strip-cg` stops; 1e-8 by default.
    pub tolerance: Option<Formula>,
    /// 5000 by default.
    pub max_iterations: Option<Formula>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SolverName {
    #[default]
    Auto,
    Direct,
    FmgCg,
    BlockGaussSeidel,
    StripCg,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum InnerSpec {
    Inexact,
    Exact,
}

fn or_a_name(schema: &mut Schema) {
    let name = schema.pointer("/properties/name").cloned();
    *schema = json_schema!({"anyOf": [name, schema]});
}

/// The names that a formula may keep once the parameters are put in.
pub(crate) type Scope = &'static [&'static str];

impl CaseSpec {
    /// Its keys as a claim would give them, each as one line of YAML. Defaults are left out.
    pub fn keys(&self) -> Vec<(&'static str, String)> {
        let Self { method, cells, problem, mesh, solver } = self;
        let keys = [
            ("method", flow(method)),
            ("cells", flow(cells)),
            ("problem", flow(problem)),
            ("mesh", flow(mesh)),
            ("solver", flow(solver)),
        ];
        keys.into_iter()
            .filter(|(_, text)| !["null", "{}", "auto"].contains(&text.as_str()))
            .collect()
    }

    /// Every formula, with its scope.
    pub fn formulas(&mut self) -> Vec<(&mut Formula, Scope)> {
        let Self { method, cells, problem, mesh, solver } = self;
        let (method, problem, mesh, solver) =
            (&mut **method, &mut **problem, &mut **mesh, &mut **solver);
        let options = [
            cells,
            &mut problem.exponent,
            &mut mesh.perturb,
            &mut mesh.refine,
            &mut method.radius,
            &mut method.timeout,
            &mut solver.k,
            &mut solver.k_inner,
            &mut solver.tolerance,
            &mut solver.max_iterations,
        ];
        let mut numbers: Vec<&mut Formula> = options.into_iter().flatten().collect();
        let mut fields: Vec<(&mut Formula, Scope)> = Vec::new();
        let mut space: Scope = &["x", "y", "phi"];
        match problem.interface.as_deref_mut() {
            Some(InterfaceSpec::Point(position)) => {
                space = &["x", "phi"];
                numbers.push(position);
            }
            Some(InterfaceSpec::Line(line)) => {
                numbers.extend(
                    line.through.iter_mut().chain([&mut line.angle]).chain(&mut line.offset),
                );
            }
            Some(InterfaceSpec::Circle(circle)) => {
                numbers.extend(circle.center.iter_mut().chain([&mut circle.radius]))
            }
            Some(InterfaceSpec::RoundedBox(shape)) => {
                numbers.extend(shape.center.iter_mut().chain([&mut shape.corner_radius]));
                numbers.extend(shape.half_size.as_mut_slice());
            }
            Some(InterfaceSpec::LevelSet(phi)) => fields.push((phi, &["x", "y"])),
            None => {}
        }
        if let Some(enrichment) = &mut method.enrichment {
            fields.push((&mut enrichment.function, space));
            if let Some(NodesSpec::Radius(radius)) = &mut enrichment.nodes {
                numbers.push(radius);
            }
        }
        let pairs =
            [&mut problem.coefficient, &mut problem.solution].into_iter().flatten().flatten();
        fields.extend(pairs.map(|formula| (formula, space)));
        numbers.into_iter().map(|formula| (formula, &[] as Scope)).chain(fields).collect()
    }
}

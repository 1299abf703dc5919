//! Measuring a case. Each value depends on the case alone, not on what else was asked.
//!
//! [`measure`] cuts the mesh and builds the discrete problem. `conditioning` then takes the spectra
//! of its matrix, and `accuracy` solves it and integrates the errors. Both compute only on demand.

mod accuracy;
mod case;
mod conditioning;
mod discretisation;
mod element_angle;
mod energy_error;
mod exact_norm;
mod export;
mod l2_norms;
pub(crate) mod matrix;
mod placement;
mod quantity;
mod right_hand_side;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use accuracy::Accuracy;
pub use case::Case;
use conditioning::Conditioning;
pub use conditioning::mode::mode;
pub use export::{Layout, Solved, Tile, Unknown, layout, solve};
pub use placement::{Placement, placement};
pub use quantity::Quantity;

use crate::cut::{Cut, Cutting, Resolution, lens};
use crate::discrete::{Discrete, under_resolved};
use crate::error::{Error, require};
use crate::solve::contraction;
use crate::value::Value;

/// What was measured of one case.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// A value for each quantity that was asked for.
    pub values: BTreeMap<Quantity, Value>,
    /// Why a value is only a bound, where that is known.
    pub limits: BTreeMap<Quantity, String>,
    /// What a reader of these values should know.
    pub notes: Vec<String>,
    /// What makes these values weaker evidence than they seem.
    pub warnings: Vec<String>,
    /// The relative residual after each outer iteration of an iterative solver.
    pub history: Vec<f64>,
}

impl Measurement {
    /// The value of `quantity`, if it came out as a plain number.
    pub fn number(&self, quantity: Quantity) -> Option<f64> {
        if let Some(&Value::Number(number)) = self.values.get(&quantity) {
            Some(number)
        } else {
            None
        }
    }
}

/// Measures `quantities`. A quantity that does not exist or fails says so in its [`Value`], and an
/// error at round-off is a bound.
pub fn measure(case: &Case, quantities: &[Quantity]) -> Result<Measurement, Error> {
    case.validate()?;
    let cut = case.cut(&case.mesh)?;
    let mut measurement = Measurement::default();
    let resolution = cut.resolution();
    match resolution.clone() {
        Resolution::UnderResolved(reason) => return Ok(nothing(quantities, reason)),
        Resolution::Missed if case.problem.domain.side().is_some() => {
            measurement
                .notes
                .push("the interface misses the mesh, so the domain is all of it".into());
        }
        Resolution::Missed => measurement.notes.push("the interface misses the domain".into()),
        Resolution::Resolved { caps, saddles } => measurement.notes.extend(left_out(caps, saddles)),
    }
    let discrete = match Discrete::new(&cut, &case.method, &case.problem) {
        Ok(discrete) => discrete,
        Err(error) => {
            return under_resolved(&cut, &case.method)
                .map(|reason| nothing(quantities, reason))
                .ok_or(error);
        }
    };
    measurement.notes.extend(vanishing_functions(&discrete)?);
    if !case.method.enrichments.is_empty() && discrete.space.enriched_elements.is_empty() {
        measurement.warnings.push("nothing is enriched, so plain FEM was measured: the interface cuts no element, or no node is chosen".into());
    }

    let (system, exact) = (discrete.system(), case.exact());
    let count = |first: usize| Value::of(system.free(first..system.size()).count() as f64);
    let conditioning = Conditioning::new(&discrete, system, case.eigensolver);
    let accuracy = Accuracy::new(case, &discrete, exact.as_ref());
    let mass = OnceCell::new();
    let mass = || mass.get_or_init(|| discrete.mass()).as_ref().map_err(Error::clone);
    for &quantity in quantities {
        let value = match quantity {
            Quantity::Unknowns => Ok(count(0)),
            Quantity::EnrichedUnknowns => Ok(count(system.standard)),
            Quantity::MeshDistance => Ok(cut
                .mesh_distance()
                .map_or(Value::missing("every node is on the interface"), Value::of)),
            Quantity::AreaDefect => Ok(area_defect(&cut)),
            Quantity::Contraction if !system.is_enriched() => {
                Ok(Value::missing("nothing is enriched"))
            }
            Quantity::Contraction => contraction(system).map(Value::of),
            Quantity::Coercivity => discrete.coercivity_norm().and_then(|norm| match norm {
                Some(norm) => conditioning.coercivity(&norm),
                None => Ok(Value::of(1.0)),
            }),
            Quantity::InfSup => {
                discrete.inf_sup_norm().and_then(|norm| conditioning.inf_sup(&norm))
            }
            Quantity::ConditionMass => mass().and_then(|mass| conditioning.condition_mass(mass)),
            Quantity::TimeStep => mass().and_then(|mass| conditioning.time_step(mass)),
            Quantity::ElementAngle => element_angle::least(&discrete).map(|(value, note)| {
                measurement.notes.extend(note);
                value
            }),
            // The angle and the condition numbers.
            _ if conditioning::OF_STIFFNESS.contains(&quantity) => conditioning.value(quantity),
            // The errors, and the counts and the time of the solver.
            _ => Ok(accuracy.value(quantity)),
        };
        measurement.values.insert(quantity, value.unwrap_or_else(Value::from));
    }
    // It is about errors, so it says nothing of a spectrum.
    if accuracy.was_used() || quantities.is_empty() {
        measurement.warnings.extend(geometry_warning(case, &cut, &resolution));
    }
    accuracy.add_evidence(&mut measurement);
    conditioning.add_evidence(&mut measurement);
    Ok(measurement)
}

/// No quantity exists, for this `reason`.
fn nothing(quantities: &[Quantity], reason: String) -> Measurement {
    let values = quantities.iter().map(|&quantity| (quantity, Value::missing(&reason))).collect();
    Measurement { values, notes: vec![reason], ..Measurement::default() }
}

/// Notes on what the cut leaves out of Γ.
fn left_out(caps: usize, saddles: usize) -> impl Iterator<Item = String> {
    let on_caps =
        format!("the interface crosses {caps} edge(s) twice; the cut leaves those caps out");
    let on_saddles = format!(
        "φ alternates in sign round {saddles} box(es): the mesh does not resolve the interface there"
    );
    (caps > 0).then_some(on_caps).into_iter().chain((saddles > 0).then_some(on_saddles))
}

fn area_defect(cut: &Cut) -> Value {
    let mut area = 0.0;
    lens::for_each_point(cut, |point| area += point.weight);
    Value::of(area)
}

/// Flat pieces miss a curved Γ by h², and so do caps. That limits the energy error to order 1.5.
fn geometry_warning(case: &Case, cut: &Cut, resolution: &Resolution) -> Option<String> {
    /// Less than this share of an element between Γ and the cut is rounding: Γ is flat.
    const ROUNDING: f64 = 1e-12;
    if case.method.degree == 1 || cut.mesh.dimension() == 1 {
        return None;
    } else if cut.cutting == Cutting::Curved {
        let warning = "the interface crosses an edge twice, where no curved cut follows it; \
                       each such cap adds an energy error of order 1.5";
        return matches!(resolution, Resolution::Resolved { caps: 1.., .. })
            .then(|| warning.into());
    }
    let mut miss: f64 = 0.0;
    lens::for_each_point(cut, |point| miss = miss.max(point.weight));
    let remedy = if cut.mesh.dimension() == 2 { "; use `cut: curved`" } else { "" };
    (miss > ROUNDING * cut.mesh.h().powi(cut.mesh.dimension() as i32))
        .then(|| format!("flat pieces stand in for a curved interface, which limits the energy error to order 1.5 at any degree{remedy}"))
}

/// A note on enriched functions that are identically 0 and so are left out.
fn vanishing_functions(discrete: &Discrete) -> Result<Option<String>, Error> {
    let stiffness = discrete.stiffness();
    let enriched = stiffness.standard..stiffness.size();
    let vanishing =
        enriched.clone().filter(|&function| stiffness.diagonal(function) == 0.0).count();
    require(vanishing == 0 || vanishing < enriched.len(), || {
        "the space is linearly dependent: every enriched function is identically 0".into()
    })?;
    Ok((vanishing > 0)
        .then(|| format!("{vanishing} enriched function(s) are identically 0 and left out")))
}
